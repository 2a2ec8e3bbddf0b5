"""A model's picture, for notebooks."""

import tempfile
from ctypes import byref, c_double, c_void_p
from pathlib import Path

from . import _structs
from ._library import call, library, make


def draw(engine: c_void_p, model: c_void_p, width: int, height: int) -> bytes:
    """As a PNG file, from the direction that `batten render` takes."""
    view = _structs.View(azimuth=-55, elevation=25)
    call("view_fit", byref(view), model, c_double(width / height))
    renderer = make("renderer_create", engine, model, None)
    try:
        call("renderer_draw", renderer, byref(view), width, height)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "picture.png"
            call("renderer_write", renderer, bytes(path))
            return path.read_bytes()
    finally:
        library.batten_renderer_destroy(renderer)
