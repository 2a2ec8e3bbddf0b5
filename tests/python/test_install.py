"""Each way of getting the C library, from outside the checkout."""

import os
import shlex
import shutil
import subprocess

import pytest
import trimesh

from display import open_display, until
from helpers import BUILD, DATA, EXAMPLES, VALIDATED, corpus, needs, repository, run

FRUSTA_TABLE = DATA / "sections.csv"


def assert_meshes(folder, *command, **options):
    run(*command, cwd=folder, **options)
    assert trimesh.load_mesh(folder / "a.stl").is_volume


def build(source, folder, *options):
    run("cmake", "-S", source, "-B", folder, *options)
    run("cmake", "--build", folder, "--parallel", 2)


def assert_animates(program):
    def orange_pixels():
        picture = display.screen()
        return (picture[:, :, 2] > picture[:, :, 0] + 30).sum()

    with open_display(program.parent) as display:
        run(program, 5, env=display.env)
        with subprocess.Popen([program], env=os.environ | display.env) as process:
            try:
                first = until(orange_pixels)
                until(lambda: orange_pixels() > 10000 and abs(orange_pixels() - first) > 500)
            finally:
                process.kill()


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    run("cmake", "--install", BUILD, "--prefix", folder)
    return folder


@pytest.mark.parametrize("target", ["batten::batten", "batten::static"])
def test_find_package_builds_the_examples_and_they_run(prefix, tmp_path, target):
    build(
        prefix / "share/batten/examples", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}", f"-DBATTEN_EXAMPLES_LINK={target}"
    )
    assert ("libbatten" in run("ldd", tmp_path / "example_mesh_file").stdout) == (target == "batten::batten")
    assert_meshes(tmp_path, "./example_mesh_file", FRUSTA_TABLE, "a.stl")
    assert "heights 0.25 0.1875" in run(tmp_path / "example_arrays").stdout
    assert "6 triangles, 0 allocations left" in run(tmp_path / "example_chunks").stdout
    assert "frame 3: the middle is at height 0.75" in run(tmp_path / "example_own_device", env=VALIDATED).stdout
    assert_animates(tmp_path / "example_animate")


@pytest.mark.parametrize("static", [False, True])
def test_pkg_config(prefix, tmp_path, static):
    folder = next(prefix.rglob("batten.pc")).parent
    flags = run(
        "pkg-config", "--cflags", "--libs", "batten", *["--static"] * static, env={"PKG_CONFIG_PATH": str(folder)}
    ).stdout
    flags = flags.replace("-lbatten", "-l:libbatten.a") if static else flags
    run("cc", EXAMPLES / "mesh_file.c", *shlex.split(flags), cwd=tmp_path)
    assert_meshes(
        tmp_path, "./a.out", FRUSTA_TABLE, "a.stl", env={"LD_LIBRARY_PATH": "" if static else str(folder.parent)}
    )


def test_the_installed_command_finds_its_importer(prefix, tmp_path):
    needs(BUILD / "batten-import")
    assert_meshes(
        tmp_path, prefix / "bin/batten", "mesh", corpus("step/onshape_ap242_box.stp"), "-o", "a.stl", "--reader", "occt"
    )


def test_fetch_content_brings_the_library_alone_and_takes_a_users_flags(tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(
        f"""cmake_minimum_required(VERSION 3.21)
project(user C)
include(FetchContent)
FetchContent_Declare(batten GIT_REPOSITORY {repository(tmp_path / "origin")} GIT_TAG main)
FetchContent_MakeAvailable(batten)
add_executable(user mesh_file.c)
target_link_libraries(user PRIVATE batten::static)
"""
    )
    shutil.copy(EXAMPLES / "mesh_file.c", tmp_path)
    build(tmp_path, tmp_path / "build", "-DCMAKE_BUILD_TYPE=Unoptimised", "-DCMAKE_C_FLAGS=-march=native")
    assert_meshes(tmp_path, "build/user", FRUSTA_TABLE, "a.stl")
    made = {path.name for path in (tmp_path / "build/_deps/batten-build").iterdir()}
    assert "libbatten.a" in made and not made & {"batten", "batten-bench", "batten-view", "batten-import", "tests"}


def test_the_debian_package(tmp_path):
    needs("dpkg-shlibdeps")
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path)
    package = next(tmp_path.glob("*.deb"))
    depends = run("dpkg-deb", "--field", package, "Depends").stdout
    assert "libc6" in depends and "sisl" not in depends and "libosd" not in depends
    assert ("libocct" in depends) == (BUILD / "batten-import").exists()
    run("dpkg-deb", "--extract", package, tmp_path)
    share, command = tmp_path / "usr/share", tmp_path / "usr/bin/batten"
    assert_meshes(tmp_path, command, "mesh", share / "batten/examples/wing.csv", "-o", "a.stl")
    assert (share / "batten/model.schema.json").is_file()
    assert "\\-\\-tolerance" in (share / "man/man1/batten.1").read_text()
    script = f". {share}/bash-completion/completions/batten; COMP_WORDS=(batten mesh --tol) COMP_CWORD=2"
    script += f'; _batten {command}; echo "${{COMPREPLY[@]}}"'
    assert run("bash", "-c", script).stdout == "--tolerance\n"
