"""What a program can link to and include."""

import re

import pytest

from helpers import BUILD, ROOT, run

HEADERS = sorted((ROOT / "include/batten").glob("*.h"))
STRICT = ["-fsyntax-only", "-Wall", "-Wextra", "-Wpedantic", "-Werror", f"-I{ROOT}/include"]


@pytest.mark.parametrize("library", ["libbatten.so", "libbatten.a"])
def test_the_exports_are_the_committed_list(library):
    listed = set(re.findall(r"\b(batten_\w+)\(", (ROOT / "tests/interface.c").read_text()))
    table = run("nm", "--defined-only", "-D" if library.endswith("so") else "-g", BUILD / library).stdout
    assert set(re.findall(r"^\w+ \w (\S+)$", table, re.MULTILINE)) == listed


@pytest.mark.parametrize("header", HEADERS, ids=lambda path: path.name)
def test_a_header_compiles_alone(header):
    for language, standard in [("c", "c11"), ("c++", "c++11")]:
        run("cc", "-x", language, f"-std={standard}", *STRICT, "-", input=f"#include <batten/{header.name}>\n")


def test_the_library_needs_the_c_library_alone():
    needed = re.findall(r"NEEDED +(\S+)", run("objdump", "-p", BUILD / "libbatten.so").stdout)
    assert all(re.match(r"(libc|libm|libdl|libpthread|ld-linux.*)[.]so", name) for name in needed), needed


def test_only_the_platform_calls_the_system():
    system = r"#include <(sys/.*|unistd|fcntl|dirent|dlfcn|sched|spawn|poll|locale|windows|malloc)[.]h>"
    for folder in ["base", "geom", "compute", "engine", "formats", "apps/cli", "apps/viewer"]:
        for path in (ROOT / folder).rglob("*.[ch]"):
            assert "platform" in path.parts or not re.search(system, path.read_text()), path


def test_dependencies_point_one_way():
    tiers = ["base", "shaders", "geom", "compute", "engine", "formats"]
    for rank, tier in enumerate(tiers):
        for path in (ROOT / tier).rglob("*.[ch]"):
            assert set(re.findall(r'#include "(\w+)/', path.read_text())) <= set(tiers[: rank + 1]), path
    for path in [*ROOT.glob("apps/cli/*"), *ROOT.glob("apps/viewer/**/*.*"), *ROOT.glob("examples/*.c")]:
        included = re.findall(r'#include "(\w+/.*)"', path.read_text())
        assert all(name.startswith(("apps/", "base/platform/", "base/paths.h")) for name in included), path
