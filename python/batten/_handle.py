"""A C object that many threads may read, and one at a time may change."""

import ctypes
import threading
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Handle:
    def __init__(self, pointer: ctypes.c_void_p, destroy: Callable[[ctypes.c_void_p], object]) -> None:
        self._pointer = pointer
        self._turn = threading.Condition()
        self._readers = 0
        weakref.finalize(self, destroy, pointer).atexit = False  # another thread may still be using it then

    @contextmanager
    def reading(self) -> Iterator[ctypes.c_void_p]:
        with self._turn:
            self._readers += 1
        try:
            yield self._pointer
        finally:
            with self._turn:
                self._readers -= 1
                self._turn.notify_all()

    @contextmanager
    def changing(self) -> Iterator[ctypes.c_void_p]:
        with self._turn:
            self._turn.wait_for(lambda: not self._readers)
            yield self._pointer
