"""An X server that draws into a file."""

import struct
import subprocess
import time
from contextlib import contextmanager

import numpy as np
import pytest

from helpers import VALIDATED, needs


def until(condition):
    for _ in range(600):
        if found := condition():
            return found
        time.sleep(0.05)
    pytest.fail("what was waited for did not come")


class Display:
    def __init__(self, number, folder):
        self.env = {"DISPLAY": f":{number}", **VALIDATED}
        self.file = folder / "Xvfb_screen0"

    def screen(self):
        """Blue, green and red, from the server's XWD file."""
        data = self.file.read_bytes()
        header = struct.unpack_from(">25I", data)
        pixels = np.frombuffer(data, np.uint8, offset=header[0] + 12 * header[19])
        return pixels.reshape(header[5], -1, 4)[:, :, :3].astype(int)


@contextmanager
def open_display(folder):
    needs("Xvfb")
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1000x600x24", "-fbdir", folder]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            yield Display(server.stdout.readline().strip(), folder)
        finally:
            server.terminate()
