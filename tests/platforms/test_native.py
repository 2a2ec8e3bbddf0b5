"""Windows under Wine, ARM64 under QEMU, macOS as far as linking, and the wheels."""

import json
import math
import os
import shutil
import sys
from pathlib import Path

import pytest

from helpers import EXAMPLES, STEP, corpus, needs, run, solid

BALL = STEP / "sphere.step"
BALL_VOLUME = pytest.approx(32 * math.pi / 3, rel=0.01)
QEMU = ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"]
NUMPY = "numpy<2"  # later ones call a function that Wine 8 lacks
FLAGS = Path("/proc/cpuinfo").read_text().split()
WIDEST = next((name for flag, name in [("avx512dq", "AVX-512"), ("avx2", "AVX2")] if flag in FLAGS), "baseline")


def assert_is_ball(done, vectors):
    told = json.loads(done.stdout)
    assert told["device"] == f"CPU ({vectors})" and told["volume"] == BALL_VOLUME


def assert_reads_ball(*python, **options):
    script = "import batten, sys; m = batten.read(sys.argv[1]).mesh(); a, b, c = m.vertices[m.faces.T]; "
    script += "import numpy; print((numpy.cross(a, b) * c).sum() / 6)"
    assert float(run(*python, "-c", script, BALL, **options).stdout) == BALL_VOLUME


def on_windows(built, *arguments, **options):
    return run("wine", built / "windows/batten.exe", *arguments, **options)


def test_windows_takes_any_name_and_replaces_a_file(built, tmp_path):
    folder = tmp_path / "Größe 部品"
    folder.mkdir()
    shutil.copy(EXAMPLES / "pulley.step", folder / "шкив 🙂.step")
    (folder / "шкив 🙂.stl").write_text("old")

    told = on_windows(built, "mesh", "Größe 部品\\*.step", "-o", "Größe 部品\\", "--json", cwd=tmp_path)
    triangles = json.loads(told.stdout)["triangles"]
    assert (folder / "шкив 🙂.stl").stat().st_size == 84 + 50 * triangles
    assert sorted(path.suffix for path in folder.iterdir()) == [".step", ".stl"]


def test_windows_keeps_the_old_file_if_it_fails(built, tmp_path):
    (tmp_path / "a.stl").write_text("old")
    on_windows(built, "mesh", BALL, "-o", "a.stl", "--tolerance", "1e-12", cwd=tmp_path, status=1)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_windows_pipes_are_binary(built, tmp_path):
    on_windows(built, "mesh", BALL, "-o", "a.stl", cwd=tmp_path)
    piped = on_windows(built, "mesh", "-", "-o", "-", "--format", "stl", input=BALL.read_bytes(), text=False).stdout
    assert b"\n" in piped and piped == (tmp_path / "a.stl").read_bytes()
    solid(tmp_path / "a.stl")


def test_windows_recovers_from_failures_deep_in_a_reader(built, tmp_path):
    """Some faces of this file are tried one way, which fails, and then another."""
    path = corpus("../wild/step/freecad_rot-ec11e.stp.gz")
    told = json.loads(on_windows(built, "mesh", path, "-o", "a.stl", "--json", "--threads", 1, cwd=tmp_path).stdout)
    assert told["boundary_edges"] == told["failed_faces"] == 0


def test_arm_has_its_own_vectors(built, tmp_path):
    assert_is_ball(run(*QEMU, built / "arm64/batten", "mesh", BALL, "-o", tmp_path / "a.stl", "--json"), "NEON")
    solid(tmp_path / "a.stl")


@pytest.mark.parametrize("name", ["batten", "libbatten.dylib"])
def test_macos_links(built, name):
    assert (built / "macos" / name).read_bytes()[:8] == bytes.fromhex("cffaedfe0c000001")


@pytest.mark.parametrize(("tag", "viewing"), [("manylinux_2_3*", "no display"), ("manylinux_2_17", "without")])
def test_a_linux_wheel_needs_no_compiler(dist, tmp_path, tag, viewing):
    run(sys.executable, "-m", "venv", tmp_path / "clean")
    tools = tmp_path / "clean/bin"
    run(tools / "pip", "install", "--only-binary=:all:", next(dist.glob(f"*{tag}_x86_64*.whl")))

    bare = {"PATH": os.fspath(tools), "DISPLAY": "", "WAYLAND_DISPLAY": "none"}
    assert_is_ball(run(tools / "batten", "mesh", BALL, "-o", tmp_path / "a.stl", "--json", env=bare), WIDEST)
    assert_reads_ball(tools / "python", env=bare)
    assert viewing in run(tools / "batten", "view", env=bare, status=1).stderr


def foreign_python(built, platform):
    """A Python with no packages."""
    needs("micromamba")
    folder = built / f"python-{platform}"
    shutil.rmtree(folder, ignore_errors=True)
    run("micromamba", "create", "-y", "-p", folder, "--platform", platform, "-c", "conda-forge", "python=3.11")
    return folder


def gather_wheels(dist, folder, platform):
    """Downloads what installing batten's wheel needs, pip too. Returns Python's arguments for that."""
    options = ["--only-binary=:all:", "--python-version=3.11", f"--platform={platform}", "--dest", folder]
    run(sys.executable, "-m", "pip", "download", *options, next(dist.glob(f"*{platform}*.whl")), NUMPY, "pip")
    return [next(folder.glob("pip-*.whl")) / "pip", "install", "--no-index", "--find-links", folder, "batten"]


def test_the_windows_wheel(dist, built, tmp_path):
    python = ["wine", foreign_python(built, "win-64") / "python.exe"]
    run(*python, *gather_wheels(dist, tmp_path, "win_amd64"), input="")

    command = python[1].parent / "Scripts/batten.exe"
    assert_is_ball(run("wine", command, "mesh", BALL, "-o", "a.stl", "--json", cwd=tmp_path, input=""), WIDEST)
    assert_reads_ball(*python, input="")


def test_the_arm_wheel(dist, built, tmp_path):
    folder = foreign_python(built, "linux-aarch64")
    run(*QEMU, folder / "bin/python", *gather_wheels(dist, tmp_path, "manylinux2014_aarch64"))
    assert_reads_ball(*QEMU, folder / "bin/python")

    # The command's script hands over to this program, which the emulator cannot follow.
    assert (folder / "bin/batten").is_file()
    command = next(folder.glob("lib/python3.11/site-packages/batten/_native/batten"))
    assert_is_ball(run(*QEMU, command, "mesh", BALL, "-o", tmp_path / "a.stl", "--json"), "NEON")
