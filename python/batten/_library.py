"""Calling the C library. ctypes lets go of the GIL for each call."""

import ctypes
import itertools
import logging
import sys
import threading
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ._structs import LOG, BodyInfo, Diagnostic, EdgeInfo, ErrorRecord, FaceInfo, Hooks, Node, Part, Surface

NATIVE = Path(__file__).parent / "_native"
_NAMES = {"win32": "batten.dll", "darwin": "libbatten.dylib"}
library = ctypes.CDLL(str(NATIVE / _NAMES.get(sys.platform, "libbatten.so")))
library.batten_version.restype = library.batten_model_units.restype = ctypes.c_char_p
library.batten_model_count.restype = ctypes.c_size_t
library.batten_model_node.restype = ctypes.POINTER(Node)
library.batten_model_part.restype = ctypes.POINTER(Part)
library.batten_model_surface.restype = ctypes.POINTER(Surface)
library.batten_model_finding.restype = ctypes.POINTER(Diagnostic)
library.batten_mesh_finding.restype = library.batten_brep_finding.restype = ctypes.POINTER(Diagnostic)
library.batten_brep_body.restype = ctypes.POINTER(BodyInfo)
library.batten_brep_face.restype = ctypes.POINTER(FaceInfo)
library.batten_brep_edge.restype = ctypes.POINTER(EdgeInfo)
library.batten_brep_vertex.restype = ctypes.POINTER(ctypes.c_double)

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


def records(name: str, owner: ctypes.c_void_p) -> Iterator[Any]:
    """What a function gives for each index, until it gives NULL. Each lasts only as long as its owner."""
    function = getattr(library, f"batten_{name}")
    for index in itertools.count():
        record = function(owner, ctypes.c_size_t(index))
        if not record:
            return
        yield record.contents


def text(name: bytes | None) -> str | None:
    return None if name is None else name.decode(errors="replace")


def choice(what: str, word: str | None, words: str) -> int:
    """The number of a word in a C enumeration, in which 0 is the default."""
    if word is not None and word not in words.split():
        raise BattenError(f"{what} is {word!r}; it must be one of: {words}")
    return 0 if word is None else words.split().index(word) + 1
