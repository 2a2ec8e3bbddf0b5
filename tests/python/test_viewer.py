"""The window: its camera, its edits and its files."""

import json
import os
import shutil
from pathlib import Path

import pytest

from display import until
from helpers import BUILD, ROOT, batten, needs, run
from window import HEIGHT, WIDTH, from_above, open_window

SQUARE = {
    "batten": 1,
    "surfaces": [{"type": "nurbs", "degree": [1, 1], "points": [[[0, 0], [0, 1]], [[1, 0], [1, 1]]]}],
}
SIDE = HEIGHT / 1.08  # of the square, in pixels, when it is fitted


def corner(viewer):
    return json.loads(viewer.path.read_text())["surfaces"][0]["points"][1][1]


def feed(pipe, text):
    run("timeout", 30, "tee", pipe, input=text)


@pytest.fixture
def square(tmp_path):
    (tmp_path / "square.json").write_text(json.dumps(SQUARE))
    return tmp_path / "square.json"


@pytest.fixture
def viewer(tmp_path, square, request):
    shutil.copytree(ROOT / "shaders", tmp_path / "shaders")
    with from_above(tmp_path, square, *["--shaders", tmp_path / "shaders"] * ("shaders" in request.node.name)) as own:
        own.path = square
        until(lambda: own.size() == pytest.approx((SIDE, SIDE), abs=3))
        yield own


def test_orbit_zoom_and_resize(viewer):
    viewer.drag(800, 300, 0, -150)  # by 60 degrees
    until(lambda: viewer.size() == pytest.approx((SIDE, SIDE / 2), abs=3))
    viewer.do("mousemove 700 200 click 5")
    until(lambda: viewer.size() == pytest.approx((0.8 * SIDE, 0.4 * SIDE), abs=3))
    viewer.do(f"windowsize --sync {viewer.number} 1000 300 sleep 0.3 key 5")
    until(lambda: viewer.size() == pytest.approx((300 / 1.08, 300 / 1.08), abs=3))
    viewer.do("key Escape")
    assert viewer.process.wait(30) == 0


def test_drag_undo_save_and_export(viewer):
    viewer.do("key n")
    viewer.drag((WIDTH + SIDE) / 2, (HEIGHT - SIDE) / 2, 100, 0)
    until(lambda: viewer.size()[0] > SIDE + 95)
    viewer.do("key ctrl+s")
    viewer.said("saved")
    assert corner(viewer) == pytest.approx([1 + 100 / SIDE, 1, 0], abs=1e-6)
    viewer.do("key ctrl+z key ctrl+e")
    viewer.said("2 triangles, 4 open edges")
    viewer.do("key Escape sleep 0.5")
    assert viewer.process.poll() is None, "it closed over an unsaved edit"
    viewer.do("key s")
    assert viewer.process.wait(30) == 0
    assert corner(viewer) == [1, 1, 0]


def test_reload_keeps_the_camera_and_the_last_good_model(viewer):
    viewer.path.write_text(json.dumps(SQUARE).replace("[0, 1]", "[0, 0.5]").replace("[1, 1]]", "[1, 0.5]]"))
    until(lambda: viewer.size() == pytest.approx((SIDE, SIDE / 2), abs=3))
    viewer.path.write_text("{ broken")
    viewer.said("square.json:1:")
    viewer.do("sleep 0.5")
    assert viewer.size(left=450) == pytest.approx((SIDE / 2, SIDE / 2), abs=3)  # beside the message


def test_shaders_reload(viewer):
    shader = viewer.path.parent / "shaders/surface.glsl"
    source = shader.read_text()
    shader.write_text("broken")
    viewer.said("error")
    shader.write_text(source.replace("vec4(shaded, 1)", "vec4(0, 1, 0, 1)"))
    until(lambda: viewer.screen()[200, 450].tolist() == [0, 255, 0])


def test_without_a_display_it_names_the_way_out():
    needs(BUILD / "batten-view")
    done = batten("view", ROOT / "examples/bowl.json", env={"DISPLAY": "", "WAYLAND_DISPLAY": "none"}, status=1)
    assert "batten render" in done.stderr


def test_a_bad_file_ends_it(tmp_path):
    os.mkfifo(tmp_path / "bad.json")
    with open_window(tmp_path, tmp_path / "bad.json") as window:
        feed(tmp_path / "bad.json", "{ broken")
        assert window.process.wait(30) == 1
        window.said("bad.json:1:")


def test_it_finds_a_portability_driver(tmp_path, square):
    manifest = json.loads(next(Path("/usr/share/vulkan/icd.d").glob("lvp_icd*.json")).read_text())
    manifest["file_format_version"] = "1.0.1"
    manifest["ICD"]["is_portability_driver"] = True
    (tmp_path / "driver.json").write_text(json.dumps(manifest))
    with from_above(tmp_path, square, env={"VK_ICD_FILENAMES": str(tmp_path / "driver.json")}) as window:
        until(lambda: window.size() == pytest.approx((SIDE, SIDE), abs=3))


def test_with_no_file_it_offers_the_examples(tmp_path):
    with open_window(tmp_path) as window:
        until(lambda: window.screen()[HEIGHT // 2, 252].tolist() == [248, 246, 245])
        window.click(350, 212)
        assert window.said("opened").endswith("pulley.step")
        until(lambda: window.size(left=300)[1] > 300)


def test_it_stays_alive_while_it_reads_and_exports(tmp_path):
    """Pipes hold each job up for as long as the test likes."""
    source, sink = tmp_path / "slow.json", tmp_path / "slow.stl"
    os.mkfifo(source)
    with open_window(tmp_path, source, "--from", "top", "--parallel") as window:
        until(lambda: window.screen()[HEIGHT // 2, 252].tolist() == [248, 246, 245])
        window.do(f"windowsize --sync {window.number} 1000 {HEIGHT}")
        until(lambda: window.screen()[HEIGHT // 2, 252].tolist() == [255, 255, 255])
        feed(source, json.dumps(SQUARE))
        window.said("opened")
        until(lambda: window.size(left=400) == pytest.approx((SIDE, SIDE), abs=3))

        os.mkfifo(sink)
        window.do("key ctrl+e mousemove 650 200 sleep 0.4 click 5")
        until(lambda: window.size(left=400) == pytest.approx((0.8 * SIDE, 0.8 * SIDE), abs=3))
        assert "exported" not in window.log.read_text()
        assert len(run("timeout", 30, "cat", sink, text=False).stdout) == 84 + 2 * 50
        window.said("2 triangles")
