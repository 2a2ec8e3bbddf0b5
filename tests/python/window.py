"""Driving the real window, under Xvfb and the validation layers."""

import os
import subprocess
from contextlib import contextmanager

from display import open_display, until
from helpers import BATTEN, BUILD, needs, run

WIDTH, HEIGHT = 900, 400


class Window:
    def __init__(self, display, process, log):
        self.env, self.screen, self.process, self.log = display.env, display.screen, process, log
        self.number = self.do("search --sync --name batten").split()[0]
        self.do(f"windowmove {self.number} 0 0 windowfocus --sync {self.number} mousemove 880 20")

    def do(self, line):
        return run("xdotool", *line.split(), env=self.env).stdout

    def click(self, x, y):
        self.do(f"mousemove {x:.0f} {y:.0f} sleep 0.4 mousedown 1 sleep 0.3 mouseup 1 sleep 0.3")

    def drag(self, x, y, right, down):
        self.do(f"mousemove {x:.0f} {y:.0f} sleep 0.4 mousedown 1 sleep 0.2")
        self.do(f"mousemove_relative -- {right} {down} sleep 0.2 mouseup 1")

    def said(self, words):
        """Waits for them, and returns the rest of their line."""
        until(lambda: words in self.log.read_text())
        return self.log.read_text().rsplit(words, 1)[1].split("\n")[0]

    def colored(self):
        """The pixels that have a surface's colours."""
        picture = self.screen()[:HEIGHT]
        return (abs(picture[:, :, 0] - picture[:, :, 2]) > 15) & (picture.min(axis=2) > 40)

    def size(self, left=0):
        drawn = self.colored()[:, left:]
        return drawn.any(axis=0).sum(), drawn.any(axis=1).sum()


@contextmanager
def open_window(folder, *arguments, env=None):
    needs("xdotool", BUILD / "batten-view")
    log = folder / "log"
    command = [BATTEN, "view", "--size", f"{WIDTH}x{HEIGHT}", *arguments]
    with (
        open_display(folder) as display,
        log.open("w") as file,
        subprocess.Popen(command, stdout=file, stderr=file, env=os.environ | display.env | (env or {})) as process,
    ):
        try:
            yield Window(display, process, log)
        finally:
            process.kill()
    assert "Validation " not in log.read_text()


@contextmanager
def from_above(folder, path, *options, env=None):
    """With the file open, and the panel hidden."""
    with open_window(folder, path, "--from", "top", "--parallel", "--show", "none", *options, env=env) as window:
        window.said("opened")
        window.do("key h")
        until(lambda: window.screen()[3, 3].tolist() == [255, 255, 255])
        yield window
