"""Calling the C library. ctypes lets go of the GIL for each call."""

import ctypes
import logging
import sys
import threading
import warnings
from pathlib import Path
from typing import Any

from ._structs import LOG, ErrorRecord, Hooks, Node, Part, Surface

NATIVE = Path(__file__).parent / "_native"
_NAMES = {"win32": "batten.dll", "darwin": "libbatten.dylib"}
library = ctypes.CDLL(str(NATIVE / _NAMES.get(sys.platform, "libbatten.so")))
library.batten_version.restype = library.batten_model_units.restype = ctypes.c_char_p
library.batten_model_count.restype = ctypes.c_size_t
library.batten_model_node.restype = ctypes.POINTER(Node)
library.batten_model_part.restype = ctypes.POINTER(Part)
library.batten_model_surface.restype = ctypes.POINTER(Surface)

_STATUSES = ["ok", "input", "file", "memory", "limit", "device", "cancelled"]
_thread = threading.local()


class BattenError(Exception):
    """`status` is one of input, file, memory, limit and device."""

    def __init__(self, message: str, status: str = "input") -> None:
        super().__init__(message)
        self.status = status


class BattenWarning(UserWarning):
    """The call went through, but something in the model needs a look."""


def _log(_user: int | None, level: int, message: bytes) -> None:
    _thread.messages.append((level, message.decode(errors="replace")))


HOOKS = Hooks(log=LOG(_log))


def _invoke(name: str, result_type: type[ctypes.c_bool | ctypes.c_void_p], arguments: tuple[object, ...]) -> Any:
    function = getattr(library, f"batten_{name}")
    function.restype = result_type
    error = ErrorRecord()
    _thread.messages = []
    result = function(*arguments, ctypes.byref(error))
    for level, message in _thread.messages:
        if level:
            warnings.warn(message, BattenWarning, stacklevel=4)
        else:
            logging.getLogger("batten").info("%s", message)
    if not result:
        raise BattenError(error.message.decode(errors="replace"), _STATUSES[error.status])
    return result


def call(name: str, *arguments: object) -> None:
    _invoke(name, ctypes.c_bool, arguments)


def make(name: str, *arguments: object) -> ctypes.c_void_p:
    return ctypes.c_void_p(_invoke(name, ctypes.c_void_p, arguments))


def choice(what: str, word: str | None, words: str) -> int:
    """The number of a word in a C enumeration, in which 0 is the default."""
    if word is not None and word not in words.split():
        raise BattenError(f"{what} is {word!r}; it must be one of: {words}")
    return 0 if word is None else words.split().index(word) + 1
