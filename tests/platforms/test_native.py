"""Windows under Wine, ARM64 under QEMU, macOS as far as linking, and the wheels."""

import json
import math
import os
import shutil
import sys
import zipfile

import pytest

from helpers import EXAMPLES, STEP, run, solid

BALL = STEP / "sphere.step"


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


def test_arm_has_its_own_vectors(built, tmp_path):
    emulator = ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"]
    told = json.loads(run(*emulator, built / "arm64/batten", "mesh", BALL, "-o", tmp_path / "a.stl", "--json").stdout)
    assert told["device"] == "CPU (NEON)"
    assert told["area"] ** 1.5 / told["volume"] == pytest.approx(6 * math.sqrt(math.pi), rel=0.01)


@pytest.mark.parametrize("name", ["batten", "libbatten.dylib"])
def test_macos_links(built, name):
    assert (built / "macos" / name).read_bytes()[:8] == bytes.fromhex("cffaedfe0c000001")


def test_the_linux_wheel_needs_no_compiler(dist, tmp_path):
    run(sys.executable, "-m", "venv", tmp_path / "clean")
    tools = tmp_path / "clean/bin"
    run(tools / "pip", "install", "--only-binary=:all:", next(dist.glob("*manylinux*x86_64.whl")))

    bare = {"PATH": os.fspath(tools), "DISPLAY": "", "WAYLAND_DISPLAY": "none"}
    run(tools / "batten", "mesh", BALL, "-o", tmp_path / "a.stl", env=bare)
    solid(tmp_path / "a.stl")
    script = "import batten, sys; print(len(batten.read(sys.argv[1]).mesh().faces))"
    assert int(run(tools / "python", "-c", script, BALL, env=bare).stdout) > 100
    assert "no display" in run(tools / "batten", "view", env=bare, status=1).stderr


@pytest.mark.parametrize(
    ("tag", "files"),
    [("manylinux*aarch64", ["batten", "libbatten.so"]), ("win_amd64", ["batten.dll", "batten.exe"])],
)
def test_the_other_wheels_have_their_programs(dist, tag, files):
    names = zipfile.ZipFile(next(dist.glob(f"*{tag}.whl"))).namelist()
    assert all(f"batten/_native/{name}" in names for name in files)
