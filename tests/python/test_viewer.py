"""The real window, under Xvfb and the validation layers."""

import json
import os
import shutil
import subprocess

import pytest

from display import open_display, until
from helpers import BATTEN, BUILD, ROOT, batten, needs, run

SQUARE = {
    "batten": 1,
    "surfaces": [{"type": "nurbs", "degree": [1, 1], "points": [[[0, 0], [0, 1]], [[1, 0], [1, 1]]]}],
}
WIDTH, HEIGHT = 900, 400
SIDE = HEIGHT / 1.08  # of the square, in pixels, when it is fitted


class Viewer:
    def __init__(self, display, folder, options):
        self.env, self.screen = display.env, display.screen
        self.folder, self.path, self.log = folder, folder / "square.json", folder / "log"
        self.path.write_text(json.dumps(SQUARE))
        command = [BATTEN, "view", self.path, "--size", f"{WIDTH}x{HEIGHT}", "--from", "top", "--parallel", *options]
        with self.log.open("w") as log:
            self.process = subprocess.Popen(command, stdout=log, stderr=log, env=os.environ | self.env)

    def start(self):
        self.window = self.do("search --sync --name square.json").split()[0]
        self.do(f"windowmove {self.window} 0 0 windowfocus --sync {self.window} mousemove 880 20")
        until(lambda: self.size() == pytest.approx((SIDE, SIDE), abs=3))
        self.do("key h")

    def do(self, line):
        return run("xdotool", *line.split(), env=self.env).stdout

    def drag(self, x, y, right, down):
        self.do(f"mousemove {x:.0f} {y:.0f} sleep 0.4 mousedown 1 sleep 0.2")
        self.do(f"mousemove_relative -- {right} {down} sleep 0.2 mouseup 1")

    def size(self):
        """Of what has the surface's colours, to the right of the panel."""
        picture = self.screen()[:, 300:]
        drawn = (abs(picture[:, :, 0] - picture[:, :, 2]) > 15) & (picture.min(axis=2) > 40)
        return drawn.any(axis=0).sum() + max(0, round(300 - (WIDTH - SIDE) / 2)) * bool(drawn[:, 0].any()), drawn.any(
            axis=1
        ).sum()

    def said(self, words):
        return until(lambda: words in self.log.read_text())

    def corner(self):
        return json.loads(self.path.read_text())["surfaces"][0]["points"][1][1]


@pytest.fixture
def viewer(tmp_path, request):
    needs("xdotool", BUILD / "batten-view")
    folder = tmp_path / "files"
    shutil.copytree(ROOT / "shaders", folder / "shaders")
    with open_display(tmp_path) as display:
        own = Viewer(display, folder, ["--shaders", folder / "shaders"] * ("shaders" in request.node.name))
        try:
            own.start()
            yield own
        finally:
            own.process.kill()
            own.process.wait()
    assert "Validation " not in own.log.read_text()


def test_orbit_zoom_and_resize(viewer):
    viewer.drag(800, 300, 0, -150)  # by 60 degrees
    until(lambda: viewer.size() == pytest.approx((SIDE, SIDE / 2), abs=3))
    viewer.do("mousemove 700 200 click 5")
    until(lambda: viewer.size() == pytest.approx((0.8 * SIDE, 0.4 * SIDE), abs=3))
    viewer.do(f"windowsize --sync {viewer.window} 1000 300 sleep 0.3 key 5")
    until(lambda: viewer.size() == pytest.approx((300 / 1.08, 300 / 1.08), abs=3))
    viewer.do("key Escape")
    assert viewer.process.wait(30) == 0


def test_drag_undo_save_and_export(viewer):
    viewer.do("key n")
    viewer.drag((WIDTH + SIDE) / 2, (HEIGHT - SIDE) / 2, 100, 0)
    until(lambda: viewer.size()[0] > SIDE + 95)
    viewer.do("key ctrl+s")
    viewer.said("saved")
    assert viewer.corner() == pytest.approx([1 + 100 / SIDE, 1, 0], abs=1e-6)
    viewer.do("key ctrl+z key ctrl+e")
    viewer.said("2 triangles, 4 open edges")
    viewer.do("key Escape sleep 0.5")
    assert viewer.process.poll() is None, "it closed over an unsaved edit"
    viewer.do("key s")
    assert viewer.process.wait(30) == 0
    assert viewer.corner() == [1, 1, 0]


def test_reload_keeps_the_camera_and_the_last_good_model(viewer):
    viewer.path.write_text(json.dumps(SQUARE).replace("[0, 1]", "[0, 0.5]").replace("[1, 1]]", "[1, 0.5]]"))
    until(lambda: viewer.size() == pytest.approx((SIDE, SIDE / 2), abs=3))
    viewer.path.write_text("{ broken")
    viewer.said("square.json:1:")
    viewer.do("sleep 0.5")
    assert viewer.size() == pytest.approx((SIDE, SIDE / 2), abs=3)


def test_shaders_reload(viewer):
    shader = viewer.folder / "shaders/surface.glsl"
    source = shader.read_text()
    shader.write_text("broken")
    viewer.said("error")
    shader.write_text(source.replace("vec4(shaded, 1)", "vec4(0, 1, 0, 1)"))
    until(lambda: viewer.screen()[200, 450].tolist() == [0, 255, 0])


def test_without_a_display_it_names_the_way_out():
    needs(BUILD / "batten-view")
    done = batten("view", ROOT / "examples/bowl.json", env={"DISPLAY": "", "WAYLAND_DISPLAY": "none"}, status=1)
    assert "batten render" in done.stderr
