"""The command line's contract."""

import json
import math
import os
import pty
import re
import resource
import signal
import subprocess
import xml.etree.ElementTree as ET

import pytest

from helpers import (
    BATTEN,
    BUILD,
    DATA,
    DOME,
    EXAMPLES,
    NACA_0012_AREA,
    ROOT,
    VALIDATED,
    batten,
    needs,
    result,
    run,
)

VERBS = ["mesh", "loft", "fit", "check", "eval", "view", "render", "convert", "info", "devices"]


@pytest.mark.parametrize("device", ["cpu", "vulkan", "0"])
def test_mesh_reports_what_it_made(tmp_path, device):
    made = result("mesh", DOME, "-o", tmp_path / "a.stl", "--grid", "20x30", "--device", device, env=VALIDATED)
    assert (made["vertices"], made["triangles"], made["boundary_edges"]) == (600, 2 * 19 * 29, 2 * (19 + 29))
    assert made["backend"] == ("cpu" if device == "cpu" else "vulkan")
    assert set(made["seconds"]) == {"read", "start", "plan", "evaluate", "write"}
    assert (tmp_path / "a.stl").stat().st_size == 84 + 50 * made["triangles"]


def test_a_wing_in_one_command(tmp_path):
    made = result("loft", "NACA 0012", "--chord", 200, "--span", 500, "--tolerance", 0.005, "-o", tmp_path / "w.stl")
    assert made["boundary_edges"] == 0
    assert made["volume"] == pytest.approx(NACA_0012_AREA * 200 * 200 * 500, rel=1e-3)


def test_eval_gives_the_papers_dome():
    lines = batten("eval", DOME, "--surface", 0, input="0.25 0.125\n0 0.3\n").stdout.splitlines()
    u, w = 0.25, 0.75
    radius = 8 * u * u * w * 3 + u * u * (2 * u - 1) * 2
    height = w * (1 - 2 * u) * 8 + 8 * u * u * w * 3 + 3 * w * u * (1 - 2 * u) * 5
    point, cusp = ([float(word) for word in line.split()] for line in lines)
    assert point[:3] == pytest.approx([radius / math.sqrt(2), radius / math.sqrt(2), height], abs=1e-14)
    assert cusp == pytest.approx([0, 0, 8, math.cos(0.6 * math.pi), math.sin(0.6 * math.pi), 0], abs=1e-9)
    assert "standard input:2" in batten("eval", DOME, "--surface", 0, input="0 0\n0.5\n", status=1).stderr


def test_check_finds_and_fixes(tmp_path):
    assert "inflection at" in batten("check", EXAMPLES / "oscillating.json", status=3).stdout
    fixed = result("check", EXAMPLES / "oscillating.json", "--fix", "-o", tmp_path / "fair.json")
    assert fixed["surfaces"][0]["moved"] > 0
    for path in [tmp_path / "fair.json", EXAMPLES / "oscillating-fixed.json"]:
        assert result("check", path)["findings"] == 0


@pytest.mark.parametrize("method", ["fit", "cubic", "overhauser", "lagrange", "hermite"])
def test_fit_draws_and_saves(tmp_path, method):
    (tmp_path / "p.csv").write_text("x;y\n" + "".join(f"{i};{2 * i},5\n" for i in range(7)))
    batten("fit", tmp_path / "p.csv", "--method", method, "-o", tmp_path / "c.svg")
    assert ET.parse(tmp_path / "c.svg").getroot().tag.endswith("svg")
    batten("fit", tmp_path / "p.csv", "--method", method, "-o", tmp_path / "c.json")
    x, y = result("eval", tmp_path / "c.json", "--curve", 0, input="0.3\n")["results"][0][:2]
    assert y == pytest.approx(2 * x + 0.5)


@pytest.mark.parametrize(
    "line",
    [
        "",
        "mash a",
        "mesh -",
        "mesh a.json -o a.xyz",
        "mesh a -o a.stl --tolerance 0",
        "mesh a -o a.stl --grid 9",
        "mesh a -o a.stl --tol 1",
        "mesh a b -o a.stl",
        "eval a",
        "check a --fix",
        "mesh a -o - --format stl --json",
    ],
)
def test_wrong_usage(line):
    done = batten(*line.split(), status=2)
    assert "--help" in done.stderr and not done.stdout


def test_help_has_examples_and_the_manual_has_every_option():
    manual = (ROOT / "docs/command.md").read_text()
    assert re.fullmatch(r"batten \d+\.\d+\.\d+\n", batten("--version").stdout)
    for verb in VERBS:
        text = batten(verb, "--help").stdout
        assert "Examples:" in text
        assert [option for option in re.findall(r"--[a-z][a-z-]+", text) if option not in manual] == []


def test_standard_output(tmp_path):
    batten("mesh", DOME, "-o", tmp_path / "a.ply")
    assert batten("mesh", DOME, "-o", "-", "--format", "ply", text=False).stdout == (tmp_path / "a.ply").read_bytes()


def test_a_full_disk_leaves_the_old_file(tmp_path):
    (tmp_path / "a.stl").write_text("old")
    done = batten(
        "mesh",
        DOME,
        "-o",
        tmp_path / "a.stl",
        status=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000)),
    )
    assert "a.stl: cannot write" in done.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_ctrl_c_after_the_progress_bar_leaves_the_old_file(tmp_path):
    (tmp_path / "a.obj").write_text("old")
    terminal, inner = pty.openpty()
    with subprocess.Popen(
        [BATTEN, "mesh", DOME, "-o", tmp_path / "a.obj", "--grid", "9000x9000"],
        stderr=inner,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        os.close(inner)
        shown = b""
        while b"%" not in shown:
            shown += os.read(terminal, 100)
        child.send_signal(signal.SIGINT)
    assert b"writing" in shown and child.returncode == -signal.SIGINT
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_many_files_go_on_past_a_bad_one(tmp_path):
    (tmp_path / "bad.json").write_text("{")
    made = result(
        "mesh", DOME, tmp_path / "bad.json", DATA / "plate.obj", "-o", f"{tmp_path}/out/", "--format", "glb", status=1
    )
    assert (made["meshed"], made["failed"]) == (2, 1) and "bad.json:1" in made["files"][1]["error"]
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["onion-dome.glb", "plate.glb"]


def test_a_face_with_no_area_is_no_failure(tmp_path):
    model = json.loads(DOME.read_text())
    model["surfaces"].append({"type": "nurbs", "degree": [1, 1], "points": [[[0, 0], [1, 0]], [[2, 0], [3, 0]]]})
    (tmp_path / "a.json").write_text(json.dumps(model))
    report = json.loads(batten("mesh", tmp_path / "a.json", "-o", tmp_path / "a.stl", "--json").stdout)
    assert [report[key] for key in ("failed_faces", "unproven_faces", "boundary_edges", "nonmanifold_edges")] == [0] * 4
    assert report["proven_distance"] == report["tolerance"]


def test_an_unproven_face_is_named_and_gives_status_3(tmp_path):
    model = json.loads(DOME.read_text())
    torn = [[{"curve": {"type": "nurbs", "degree": 1, "points": [[0, 0], [1, 0], [1, 1]]}}]]
    square = [[[0, 0], [0, 4]], [[3, 0], [3, 4]]]
    model["surfaces"].append({"name": "torn", "type": "nurbs", "degree": [1, 1], "points": square, "loops": torn})
    (tmp_path / "a.json").write_text(json.dumps(model))
    done = batten("mesh", tmp_path / "a.json", "-o", tmp_path / "a.stl", "--json", status=3)
    report = json.loads(done.stdout)
    assert 'body "torn", surfaces[1]' in report["warnings"][0]
    assert (report["unproven_faces"], report["failed_faces"]) == (1, 0)
    assert report["proven_distance"] == pytest.approx(5, abs=0.02)


@pytest.mark.parametrize("lacking", ["driver", "loader"])
def test_without_vulkan(tmp_path, lacking):
    env = {"VK_ICD_FILENAMES": "/nonexistent", "VK_DRIVER_FILES": "/nonexistent"}
    if lacking == "loader":
        for name in ["libvulkan.so.1", "libvulkan.so"]:
            (tmp_path / name).write_text("not a library")
        env = {"LD_LIBRARY_PATH": str(tmp_path)}
    assert result("devices", env=env)["devices"] == []
    assert result("mesh", DOME, "-o", tmp_path / "a.stl", env=env)["backend"] == "cpu"
    for line in [["mesh", "--device", "vulkan", "-o", tmp_path / "b.stl"], ["render", "-o", tmp_path / "b.png"]]:
        assert "mesa-vulkan-drivers" in batten(*line, DOME, env=env, status=1).stderr


def test_the_benchmark_runs_and_its_contenders_agree():
    needs(BUILD / "batten-bench")
    cases = json.loads(run(BUILD / "batten-bench", "--quick", "--json", cwd=ROOT).stdout)
    assert {"vulkan", "cpu", "store-only", "memset"} <= set(cases["bicubic-grid"])
    assert cases["sphere-1e-3"]["cpu deviation / tolerance"] <= 1
