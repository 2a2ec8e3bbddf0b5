"""Memory: for a large mesh, and for a refusal."""

import json
import math
import os
import subprocess

import pytest

from helpers import BATTEN, DOME, ROOT, needs


def measured(*arguments):
    """The exit status, the messages, and the most megabytes that the command held."""

    needs("/usr/bin/time")
    command = ["/usr/bin/time", "-q", "-f", "%M", BATTEN, *map(str, arguments)]
    done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, check=False)
    *messages, kilobytes = done.stderr.splitlines()
    return done.returncode, "\n".join(messages), int(kilobytes) / 1000


def test_fifty_million_triangles_stream():
    sphere = ROOT / "tests/cases/surfaces/sphere.json"
    status, said, megabytes = measured("mesh", sphere, "--angle", 0.05, "-o", "-", "--format", "stl")
    assert status == 0 and "closed" in said
    assert int(said.split()[2]) > 50e6 and megabytes < 400


def test_fifty_million_triangles_of_a_large_net_stream(tmp_path):
    points = [[[i, j, round(math.sin(0.7 * i) * math.cos(0.5 * j), 6)] for j in range(600)] for i in range(600)]
    net = tmp_path / "net.json"
    net.write_text(json.dumps({"batten": 1, "surfaces": [{"type": "nurbs", "degree": [3, 3], "points": points}]}))
    status, said, megabytes = measured("mesh", net, "--tolerance", 0.0013, "-o", "-", "--format", "stl", "--threads", 2)
    assert status == 0 and int(said.split()[2]) > 50e6 and megabytes < 400


@pytest.mark.parametrize(
    ("name", "unit", "times"),
    [("deep.json", "[", 100_000), ("points.json", "[0,0],", 21_000_000), ("points.csv", "0 0\n", 21_000_000)],
)
def test_a_file_past_a_limit(tmp_path, name, unit, times):
    (tmp_path / name).write_text(unit * times)
    status, said, megabytes = measured("info", tmp_path / name)
    assert status == 1 and "limit" in said and megabytes < 256


def test_a_file_that_is_too_large(tmp_path):
    (tmp_path / "a.json").touch()
    os.truncate(tmp_path / "a.json", 1 << 32)
    status, said, megabytes = measured("info", tmp_path / "a.json")
    assert status == 1 and "limit of 256 MiB" in said and megabytes < 256


@pytest.mark.parametrize(
    ("option", "value", "words"),
    [("--grid", "900000x900000", "the limit is"), ("--tolerance", "1e-9", "the smallest is")],
)
def test_too_fine_a_mesh(option, value, words):
    status, said, megabytes = measured("mesh", DOME, option, value, "-o", "-", "--format", "stl")
    assert status == 1 and words in said and megabytes < 256


def test_too_many_triangles_names_a_tolerance_that_fits(tmp_path):
    model = json.loads(DOME.read_text())
    model["parts"] = [{"placements": [[1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0]] * 5000}]
    model["surfaces"][0]["part"] = 0
    (tmp_path / "a.json").write_text(json.dumps(model))
    status, said, megabytes = measured("mesh", tmp_path / "a.json", "--tolerance", 2e-5, "-o", "-", "--format", "stl")
    assert status == 1 and "would fit" in said and megabytes < 256
