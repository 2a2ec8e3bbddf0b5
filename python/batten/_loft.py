"""Lofts and sweeps, from arrays and from tables."""

import ctypes
import os
from collections.abc import Iterable, Sequence
from ctypes import byref, c_size_t, pointer
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _structs
from ._library import BattenError, call, choice
from ._model import _THROUGH, Model, _doubles, _interpolation

Path = str | os.PathLike[str]
Tangent = ArrayLike | str | None
_ENDS = "first last both"


class _Curves:
    """Measured points as the library takes them. It keeps their arrays alive."""

    def __init__(self, noun: str, lines: Iterable[ArrayLike]) -> None:
        self._arrays = [_doubles(f"{noun} {i + 1}", line, None, 3) for i, line in enumerate(lines)]
        curves = [pointer(_structs.Curve(type=_THROUGH, points=a.ctypes.data, count=len(a))) for a in self._arrays]
        self.pointers = (ctypes.POINTER(_structs.Curve) * len(curves))(*curves)
        self.count = len(curves)


def _loft_options(
    method: str | None, closed: bool, tangents: tuple[Tangent, Tangent], **fields: Any
) -> _structs.LoftOptions:
    generatrix, square = _interpolation(method, None, 0, closed), 0
    for end, (name, tangent) in enumerate(zip(("start_tangent", "end_tangent"), tangents, strict=True)):
        if isinstance(tangent, str):
            square |= choice(name, tangent, "normal") << end
        elif tangent is not None:
            vector = (ctypes.c_double * 3)(*_doubles(name, tangent, 3))
            setattr(generatrix, name, vector)
    return _structs.LoftOptions(generatrix=pointer(generatrix), square=square, **fields)


def _made_by(function: str, units: str | None, *arguments: Any) -> Model:
    model = Model(units)
    with model._handle.changing() as own:
        call(function, own, *arguments)
    return model


def loft(
    sections: Iterable[ArrayLike],
    method: str | None = None,
    *,
    closed: bool = False,
    caps: bool = True,
    align: bool = True,
    mirror: bool = False,
    corner: float = 0,
    shape: str | None = None,
    units: str = "mm",
    rails: Iterable[ArrayLike] = (),
    start_tangent: Tangent = None,
    end_tangent: Tangent = None,
    wall: float = 0,
    open: str | None = None,
) -> Model:
    """A solid through sections of shape (n, 3), as `batten loft` makes it. `shape` is open or closed."""
    outlines, lines = _Curves("section", sections), _Curves("rail", rails)
    options = _loft_options(
        method,
        closed,
        (start_tangent, end_tangent),
        sections=choice("shape", shape, "open closed"),
        corner=corner,
        no_align=not align,
        no_caps=not caps,
        mirror=mirror,
        rails=lines.pointers,
        rail_count=lines.count,
        wall=wall,
        open=choice("open", open, _ENDS),
    )
    return _made_by("model_add_loft", units, outlines.pointers, c_size_t(outlines.count), byref(options))


def loft_files(
    paths: Sequence[Path],
    method: str | None = None,
    *,
    chord: float = 0,
    span: float = 0,
    mirror: bool = False,
    columns: str | None = None,
    units: str | None = None,
    trailing_edge: float = 0,
    blades: int = 0,
    cant: bool = False,
    true_twist: bool = False,
    rails: Path | None = None,
    start_tangent: Tangent = None,
    end_tangent: Tangent = None,
    wall: float = 0,
    open: str | None = None,
    base: float = 0,
) -> Model:
    """A solid from tables, airfoil files or names such as "NACA 2412". The options are those of `batten loft`."""
    names = [os.fsencode(path) for path in ([paths] if isinstance(paths, str) else paths)]
    table = _structs.TableOptions(
        chord=chord,
        span=span,
        columns=columns.encode() if columns else None,
        trailing_edge=trailing_edge,
        blades=blades,
        cant=cant,
        true_twist=true_twist,
        rails=None if rails is None else os.fsencode(rails),
        base=base,
    )
    tangents = (start_tangent, end_tangent)
    options = _loft_options(method, False, tangents, mirror=mirror, wall=wall, open=choice("open", open, _ENDS))
    files = (ctypes.c_char_p * len(names))(*names)
    return _made_by("model_loft_files", units, files, c_size_t(len(names)), byref(table), byref(options))


def _sweep_options(
    method: str | None, closed: bool, end_scale: float, open: str | None, **fields: Any
) -> _structs.SweepOptions:
    if end_scale == 0:
        raise BattenError("end_scale must be positive")
    path = pointer(_interpolation(method, None, 0, closed))
    return _structs.SweepOptions(path=path, end_scale=end_scale, open=choice("open", open, _ENDS), **fields)


def sweep(
    profile: ArrayLike,
    path: ArrayLike,
    method: str | None = None,
    *,
    holes: Iterable[ArrayLike] = (),
    closed: bool = False,
    twist: float = 0,
    end_scale: float = 1,
    wall: float = 0,
    open: str | None = None,
    caps: bool = True,
    corner: float = 0,
    shape: str | None = None,
    units: str = "mm",
) -> Model:
    """A profile and its holes, of shape (n, 2), carried along a path of shape (m, 3), as `batten sweep` does it."""
    flat = [_doubles("the profile", outline, None, 2) for outline in (profile, *holes)]
    outlines = _Curves("outline", (np.pad(outline, ((0, 0), (0, 1))) for outline in flat))
    line = _Curves("path", [path])
    options = _sweep_options(
        method,
        closed,
        end_scale,
        open,
        twist=twist,
        wall=wall,
        no_caps=not caps,
        corner=corner,
        profile=choice("shape", shape, "open closed"),
    )
    count = c_size_t(outlines.count)
    return _made_by("model_add_sweep", units, outlines.pointers, count, line.pointers[0], byref(options))


def sweep_files(
    profile: Path,
    path: Path,
    method: str | None = None,
    *,
    closed: bool = False,
    twist: float = 0,
    end_scale: float = 1,
    wall: float = 0,
    open: str | None = None,
    chord: float = 0,
    units: str | None = None,
) -> Model:
    """The same from tables. The profile may be an airfoil's file or name, and the path a model file."""
    table = _structs.TableOptions(chord=chord)
    options = _sweep_options(method, closed, end_scale, open, twist=twist, wall=wall)
    return _made_by("model_sweep_files", units, os.fsencode(profile), os.fsencode(path), byref(table), byref(options))
