"""The module in Node, and the page in headless Chromium."""

import base64
import functools
import gzip
import io
import math
import threading
import time
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np
import pytest
import trimesh
from PIL import Image
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

from helpers import EXAMPLES, IGES, STEP, run

DROP = """
const files = new DataTransfer();
files.items.add(new File([Uint8Array.from(atob(arguments[1]), (c) => c.charCodeAt(0))], arguments[0]));
document.body.dispatchEvent(new DragEvent("drop", { dataTransfer: files, bubbles: true, cancelable: true }));
"""


def test_the_module(built):
    script = Path(__file__).with_name("module.test.mjs")
    run("node", "--wasm-max-mem-pages=1024", script, env={"BATTEN_WEB": str(built / "web/web")})


def test_the_module_is_small(dist):
    files = [path for path in (dist / "web").iterdir() if path.suffix in (".js", ".wasm")]
    assert sum(len(gzip.compress(path.read_bytes())) for path in files) <= 500_000


class Page:
    def __init__(self, browser, requests, downloads):
        self.browser, self.requests, self.downloads = browser, requests, downloads

    def __getitem__(self, name):
        return self.browser.find_element(By.ID, name)

    def until(self, condition):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline, self["status"].text
            time.sleep(0.05)

    def settled(self):
        self.until(lambda: not self["progress"].is_displayed() and self["status"].text)
        return self["status"].text

    def drop(self, name, content):
        self.browser.execute_script(DROP, name, base64.b64encode(content).decode())
        return self.settled()

    def set_tolerance(self, tolerance):
        self["tolerance"].send_keys(
            webdriver.Keys.CONTROL, "a", webdriver.Keys.NULL, str(tolerance), webdriver.Keys.TAB
        )

    def picture(self):
        self.browser.execute_async_script("requestAnimationFrame(() => requestAnimationFrame(arguments[0]))")
        return np.asarray(Image.open(io.BytesIO(self["stage"].screenshot_as_png)).convert("L"), dtype=int)

    def download(self, name):
        Select(self["format"]).select_by_value(Path(name).suffix[1:])
        self["download"].click()
        self.until((self.downloads / name).exists)
        return self.downloads / name


@pytest.fixture(scope="module")
def served(built, tmp_path_factory):
    requests = []

    class Handler(SimpleHTTPRequestHandler):
        def log_request(self, *_):
            requests.append((self.command, self.path))

    server = ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Handler, directory=built / "web/web"))
    threading.Thread(target=server.serve_forever, daemon=True).start()

    downloads = tmp_path_factory.mktemp("downloads")
    options = webdriver.ChromeOptions()
    flags = (
        "headless no-sandbox no-proxy-server disable-component-update use-angle=swiftshader enable-unsafe-swiftshader"
    )
    for flag in [*flags.split(), "window-size=1100,800", "host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]:
        options.add_argument(f"--{flag}")
    options.add_experimental_option("prefs", {"download.default_directory": str(downloads)})
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    with webdriver.Chrome(options, webdriver.ChromeService("/usr/bin/chromedriver")) as browser:
        yield Page(browser, requests, downloads), f"http://127.0.0.1:{server.server_port}/"
    server.shutdown()


@pytest.fixture
def page(served, built):
    page, address = served
    page.browser.get(address)
    yield page

    assert not page.browser.get_log("browser")
    assert all(verb == "GET" and (built / "web/web" / path[1:]).exists() for verb, path in page.requests)


def test_an_assembly_is_shown_turned_and_hidden(page, built):
    page["example"].click()
    assert "closed" in page.settled()
    whole = page.picture()
    page.browser.save_screenshot(built / "page.png")
    assert 0.1 < np.mean(whole < 250) < 0.7

    page["edges"].click()
    plain = page.picture()
    assert np.sum(plain - whole > 30) > 1000

    webdriver.ActionChains(page.browser).drag_and_drop_by_offset(page["stage"], 120, 40).perform()
    assert np.mean(abs(page.picture() - plain) > 20) > 0.05

    boxes = page["tree"].find_elements(By.TAG_NAME, "input")
    boxes[0].click()
    assert len(boxes) > 3 and np.all(page.picture() > 250)


@pytest.mark.parametrize("extension", ["stl", "glb", "3mf"])
def test_the_download_has_the_tolerance_that_was_set(page, extension):
    page.drop("ball.step", (STEP / "sphere.step").read_bytes())
    page.set_tolerance(0.0005)
    assert "within 0.0005 mm" in page.settled()

    mesh = trimesh.load_mesh(page.download(f"ball.{extension}"))
    millimetre = 0.001 if extension == "glb" else 1
    distances = np.linalg.norm(mesh.triangles_center - mesh.center_mass, axis=1) / millimetre
    assert distances == pytest.approx(2, abs=0.0005)
    assert mesh.volume / millimetre**3 == pytest.approx(32 * math.pi / 3, rel=0.001)


def test_a_bad_file_leaves_the_last_one(page):
    assert "closed" in page.drop("wing.csv", (EXAMPLES / "wing.csv").read_bytes())
    assert "neither STEP nor IGES" in page.drop("bad.step", b"<html>")
    assert page["name"].text == "wing.csv" and np.mean(page.picture() < 250) > 0.02
    assert "closed" in page.drop("sewn.igs", (IGES / "sewn.igs").read_bytes())


def test_half_a_hull_is_closed_by_its_other_half(page):
    assert "open edges" in page.drop("hull.csv", (EXAMPLES / "hull.csv").read_bytes())
    page["mirror"].click()
    assert "closed" in page.settled()

    mesh = trimesh.load_mesh(page.download("hull.stl"))
    assert mesh.is_volume and mesh.bounds[0, 1] == pytest.approx(-mesh.bounds[1, 1], rel=0.01)


def test_work_can_be_stopped(page):
    page.drop("stopped.step", (EXAMPLES / "pulley.step").read_bytes())
    change_and_stop = "arguments[0].dispatchEvent(new Event('change')); arguments[1].click()"
    page.browser.execute_script(change_and_stop, page["tolerance"], page["stop"])
    assert page.settled() == "stopped"
    assert page.download("stopped.stl").stat().st_size > 10_000


def test_names_stay_text(page):
    name = "<img src=x onerror=alert(1)>"
    page.drop(f"{name}.step", (EXAMPLES / "pulley.step").read_bytes().replace(b"'idler pulley'", f"'{name}'".encode()))
    assert name in page["tree"].text and page["name"].text == f"{name}.step"
    assert not page.browser.find_elements(By.TAG_NAME, "img")
