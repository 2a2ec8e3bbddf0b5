"""The window and `render`, on an assembly: a drum on the left, a ball on the right."""

import json
import math
import os
import subprocess

import numpy as np
import pytest
from PIL import Image

from display import until
from helpers import STEP, VALIDATED, batten, result
from window import HEIGHT, WIDTH, from_above, open_window

UNIT = WIDTH / 6 / 1.08  # in pixels, when it is fitted


def at(x):
    return [1, 0, 0, x, 0, 1, 0, 0, 0, 0, 1, 0]


HALF_CIRCLE = {"type": "ellipse", "center": [0, 0, 0], "a": [0, 0, -1], "b": [1, 0, 0], "angles": [0, 180]}
UPRIGHT = {"type": "nurbs", "degree": 1, "points": [[1, 0, -1], [1, 0, 1]]}
ASSEMBLY = {
    "batten": 1,
    "parts": [{"name": "drum", "placements": [at(-2)]}, {"name": "ball", "placements": [at(2)]}],
    "nodes": [
        {"name": "pair"},
        {"name": "left ##drum", "parent": 0, "part": 0, "transform": at(-2)},
        {"name": "right ball", "parent": 0, "part": 1, "transform": at(2)},
    ],
    "surfaces": [
        {"type": "revolution", "profile": UPRIGHT, "caps": True, "part": 0},
        {"type": "revolution", "profile": HALF_CIRCLE, "part": 1},
    ],
}


def place(x, y=0):
    return WIDTH / 2 + x * UNIT, HEIGHT / 2 - y * UNIT


@pytest.fixture
def model(tmp_path):
    (tmp_path / "pair.json").write_text(json.dumps(ASSEMBLY))
    return tmp_path / "pair.json"


@pytest.fixture
def window(tmp_path, model):
    with from_above(tmp_path, model) as own:
        until(lambda: own.size() == pytest.approx((4 * UNIT, 2 * UNIT), abs=5))
        yield own


def test_picking_and_measuring(window):
    window.click(*place(2.3))
    assert window.said("sphere of ball, ") == f"area {4 * math.pi:.5g} mm², radius 1 mm"
    until(lambda: np.diff(window.screen()[220, 730, ::2])[0] > 60)  # it turns orange
    window.click(*place(-2))
    assert float(window.said("plane of drum, area ").split()[0]) == pytest.approx(math.pi, rel=1e-4)

    window.do("key m")
    window.click(200, 200)
    window.click(800, 200)
    left, right = (200 - WIDTH / 2) / UNIT, (800 - WIDTH / 2) / UNIT
    height = 1 - math.sqrt(1 - (right - 2) ** 2)
    assert float(window.said("distance ").split()[0]) == pytest.approx(math.hypot(right - left, height), rel=1e-6)


def test_hiding_isolating_and_searching(window):
    window.click(*place(-2))
    window.do("key space")
    window.said("showing 1 of 2")
    until(lambda: not window.colored()[:, :450].any() and window.colored()[:, 450:].any())
    window.do("key a")
    window.said("showing 2 of 2")

    window.click(*place(2))
    window.do("key shift+space")
    until(lambda: window.size() == pytest.approx((HEIGHT / 1.08, HEIGHT / 1.08), abs=4))

    # The search brings the panel back. The drum's top is flat, and so all of one colour.
    window.do("key ctrl+f")
    until(lambda: window.screen()[3, 3].tolist() != [255, 255, 255])
    window.do("sleep 0.8 type DRUM")
    window.do("sleep 0.4 key Return")
    until(lambda: window.colored()[200, 600] and np.ptp(window.screen()[120:280, 520:680], axis=(0, 1)).max() < 3)

    window.click(26, 170)  # its dot in the tree
    window.said("showing 0 of 2")
    until(lambda: not window.colored()[:, 310:].any())


def test_section_and_explode(window):
    window.do("key x")
    until(lambda: not window.colored()[:, 450:].any())
    window.do("key shift+x")
    until(lambda: not window.colored()[:, :450].any() and window.colored()[:, 450:].any())

    window.do("key x key x key --repeat 16 --delay 5 Left")  # to z = -0.8
    until(lambda: window.size(left=450) == pytest.approx((1.2 * UNIT, 1.2 * UNIT), abs=4))
    window.click(*place(2))
    window.said("section of ball")

    window.do("key Escape key x key --repeat 4 Up")
    until(lambda: window.size() == pytest.approx((4 * UNIT * 0.6, 2 * UNIT * 0.6), abs=5))


def test_flying_to_flaws(tmp_path):
    with open_window(tmp_path, STEP.parent / "hostile/flawed/unclosed-loop.json") as window:
        window.said("opened")
        window.do("key h sleep 0.5")
        before = window.screen()
        window.do("key g")
        assert "unproven face 1" in window.said("flaw 1 of 2")
        until(lambda: abs(window.screen() - before).mean() > 5)


def test_a_moving_view_is_drafted_and_then_sharpened(tmp_path, model):
    def soft_pixels():
        red = window.screen()[:HEIGHT, :WIDTH, 2]
        return ((red > 215) & (red < 250)).sum()

    with from_above(tmp_path, model, "--pixels", "0.01") as window:
        until(lambda: window.size() == pytest.approx((4 * UNIT, 2 * UNIT), abs=5))
        sharp, before = soft_pixels(), window.screen()[:HEIGHT, :WIDTH]

        there_and_back = "mousemove 450 25 sleep 0.05 mousemove 450 20 sleep 0.05 " * 40
        line = f"mousemove 450 20 sleep 0.4 mousedown 3 {there_and_back} mouseup 3 mousemove 880 20"
        with subprocess.Popen(["xdotool", *line.split()], env=os.environ | window.env):
            until(lambda: soft_pixels() > 1.5 * sharp)
        until(lambda: abs(window.screen()[:HEIGHT, :WIDTH] - before).max() < 30)


def rendered(model, *options):
    picture = model.with_suffix(".png")
    batten("render", model, "-o", picture, "--from", "top", "--parallel", "--size", "900x400", *options, env=VALIDATED)
    Image.open(picture).verify()
    return np.asarray(Image.open(picture)).astype(int)


def covered(model, *options):
    """In square units of the fitted assembly."""
    return rendered(model, "--show", "none", "--background", "transparent", *options)[:, :, 3].sum() / 255 / UNIT**2


@pytest.mark.parametrize(
    ("options", "area"),
    [
        ([], 2 * math.pi),
        (["--section", "z=-0.8"], 1.36 * math.pi),
        (["--section", "-x=2"], math.pi / 2),
        (["--section", "y"], math.pi),
        (["--section", "1,0,0,-2"], math.pi / 2),
        (["--explode", "1"], 2 * math.pi * 0.6**2),
        (["--only", "B*"], math.pi * (HEIGHT / 2.16 / UNIT) ** 2),
    ],
)
def test_render_options(model, options, area):
    assert covered(model, *options) == pytest.approx(area, rel=0.01)


def test_edges_are_on_for_an_assembly_until_they_are_turned_off(model):
    assert rendered(model)[:, :450, :3].min() < 90 < rendered(model, "--show", "none")[:, :450, :3].min()
    assert rendered(model, "--background", "#102030")[0, 0].tolist() == [16, 32, 48, 255]


@pytest.mark.parametrize(
    "option", ["--section=w", "--section=x=", "--section=0,0,0,1", "--background=12345", "--explode=-1"]
)
def test_wrong_options(model, option):
    assert option.split("=")[0] in batten("render", model, "-o", "a.png", option, status=2).stderr


def test_thumbnails_go_on_past_a_bad_file(tmp_path, model):
    (tmp_path / "bad.step").write_text("not STEP")
    inputs = [model, tmp_path / "bad.step", STEP / "torus.step", STEP / "assembly.step"]
    told = result("render", *inputs, "-o", f"{tmp_path}/small/", "--size", "96x64", status=1, env=VALIDATED)
    assert (told["drawn"], told["failed"]) == (3, 1) and "error" in told["files"][1]

    batten("render", inputs[3], "-o", tmp_path / "alone.png", "--size", "96x64")
    assert (tmp_path / "small/assembly.png").read_bytes() == (tmp_path / "alone.png").read_bytes()
    assert sorted(path.name for path in (tmp_path / "small").iterdir()) == ["assembly.png", "pair.png", "torus.png"]
