"""Models, from files and from arrays."""

import ctypes
import os
from collections.abc import Mapping
from ctypes import byref, c_size_t, pointer
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _structs
from ._assembly import Assembly
from ._brep import Body, Brep, Measures
from ._findings import Finding, findings_of
from ._handle import Handle
from ._library import HOOKS, BattenError, call, choice, library, make
from ._mesh import Engine, Mesh, Patterns, Point
from ._tree import Node, Part, parts_of, tree_of

Doubles = NDArray[np.float64]
_CURVES, _SURFACES, _SOLIDS = range(3)
_THROUGH = _GRID = 1


def _doubles(what: str, values: ArrayLike, *shape: int | None) -> Doubles:
    """The caller's own array, if it holds contiguous doubles. None in the shape stands for any length."""
    array = np.ascontiguousarray(values, np.float64)
    if array.ndim != len(shape) or any(want not in (None, got) for want, got in zip(shape, array.shape, strict=True)):
        wanted = ", ".join("n" if length is None else str(length) for length in shape)
        raise BattenError(f"{what} has the shape {array.shape}; it must be ({wanted})")
    return array


def _interpolation(method: str | None, spacing: str | None, degree: int, closed: bool) -> _structs.Interpolation:
    return _structs.Interpolation(
        method=choice("method", method, "linear bezier overhauser cubic bspline hermite lagrange monotone"),
        spacing=choice("spacing", spacing, "uniform chord centripetal projected"),
        degree=degree,
        closed=closed,
    )


def _options(units: str | None, reader: str = "auto", join: float = 0) -> _structs.ModelOptions:
    number = choice("reader", reader, "auto own occt") - 1
    return _structs.ModelOptions(
        hooks=pointer(HOOKS), units=None if units is None else units.encode(), reader=number, join=join
    )


def _supplier(files: Mapping[str, bytes]) -> Any:
    contents = {name.encode(): bytes(data) for name, data in files.items()}

    def supply(_user: int | None, path: bytes, start: Any, size: Any) -> bool:
        if path in contents:
            start[0], size[0] = contents[path], len(contents[path])
        return path in contents

    return _structs.SUPPLY(supply)


class Model:
    """Curves, surfaces and solids. It is pickled as its model file. `from_json` takes all that the file can say."""

    def __init__(self, units: str | None = None) -> None:
        self._take(make("model_create", byref(_options(units))))

    def _take(self, model: ctypes.c_void_p) -> "Model":
        self._handle = Handle(model, library.batten_model_destroy)
        return self

    @classmethod
    def from_json(cls, text: str) -> "Model":
        data = text.encode()
        return cls.__new__(cls)._take(
            make("model_parse", b"model.json", data, c_size_t(len(data)), byref(_options("mm")))
        )

    def to_json(self) -> str:
        parts: list[bytes] = []
        with self._handle.reading() as model:
            call(
                "model_print",
                model,
                _structs.RECEIVE(lambda _, at, size: parts.append(ctypes.string_at(at, size))),
                None,
            )
        return parts[0].decode()

    def __reduce__(self) -> tuple[object, tuple[str]]:
        return type(self).from_json, (self.to_json(),)

    def save(self, path: str | os.PathLike[str]) -> None:
        with self._handle.reading() as model:
            call("model_write", model, os.fsencode(path))

    def save_step(self, path: str | os.PathLike[str]) -> None:
        with self._handle.reading() as model:
            call("model_write_step", model, os.fsencode(path))

    @property
    def units(self) -> str:
        with self._handle.reading() as model:
            return str(library.batten_model_units(model).decode())

    @property
    def surface_count(self) -> int:
        with self._handle.reading() as model:
            return int(library.batten_model_count(model, _SURFACES))

    @property
    def parts(self) -> list[Part]:
        with self._handle.reading() as model:
            return parts_of(model)

    @property
    def tree(self) -> list[Node]:
        """The roots of the assembly. A model that has no tree has none."""
        with self._handle.reading() as model:
            return tree_of(model)

    @property
    def findings(self) -> tuple[Finding, ...]:
        """What reading its file found. A B-rep and a mesh each list these, and then their own."""
        with self._handle.reading() as model:
            return findings_of("model", model)

    def brep(self) -> Brep:
        """Its bodies, faces and edges, as they are now."""
        return Brep(self._handle)

    @property
    def bodies(self) -> list[Body]:
        """Each once, however often its part is placed."""
        return self.brep().bodies

    def measure(self, part: int | None = None) -> Measures:
        """As `Brep.measure`."""
        return self.brep().measure(part)

    @property
    def bounds(self) -> Doubles:
        """The lowest corner and the highest."""
        box = np.empty((2, 3))
        with self._handle.reading() as model:
            call("model_bounds", model, box.ctypes)
        return box

    def _add(self, kind: str, definition: _structs.Sized) -> "Model":
        with self._handle.changing() as model:
            call(f"model_add_{kind}", model, byref(definition))
        return self

    def add_curve(
        self,
        points: ArrayLike,
        method: str | None = None,
        *,
        spacing: str | None = None,
        degree: int = 0,
        closed: bool = False,
    ) -> "Model":
        """A curve through points of shape (n, 3)."""
        array = _doubles("points", points, None, 3)
        how = pointer(_interpolation(method, spacing, degree, closed))
        return self._add(
            "curve", _structs.Curve(type=_THROUGH, points=array.ctypes.data, count=len(array), interpolation=how)
        )

    def add_grid(
        self,
        points: ArrayLike,
        method: str | None = None,
        *,
        spacing: str | None = None,
        degree: int = 0,
        closed: tuple[bool, bool] = (False, False),
    ) -> "Model":
        """A surface through points of shape (along u, along v, 3)."""
        net = _doubles("points", points, None, None, 3)
        u, v = (pointer(_interpolation(method, spacing, degree, round_)) for round_ in closed)
        return self._add("surface", _structs.Surface(type=_GRID, points=net.ctypes.data, count=net.shape[:2], u=u, v=v))

    def add_nurbs(
        self,
        points: ArrayLike,
        degree: tuple[int, int] = (3, 3),
        *,
        weights: ArrayLike | None = None,
        knots: tuple[ArrayLike, ArrayLike] | None = None,
    ) -> "Model":
        """Control points of shape (along u, along v, 3). The knots are clamped and even unless they are given."""
        net = _doubles("points", points, None, None, 3)
        surface = _structs.Surface(points=net.ctypes.data, count=net.shape[:2], degree=tuple(degree))
        if weights is not None:
            weights = _doubles("weights", weights, *net.shape[:2])
            surface.weights = weights.ctypes.data
        lists = [_doubles("knots", each, None) for each in knots or ()]
        for d, each in enumerate(lists):
            surface.knots[d], surface.knot_count[d] = each.ctypes.data, len(each)
        return self._add("surface", surface)

    def move_point(self, surface: int, point: int, to: ArrayLike) -> None:
        """Points are numbered row by row, or on from guide to guide."""
        with self._handle.changing() as model:
            call(
                "model_move_point",
                model,
                _SURFACES,
                c_size_t(surface),
                c_size_t(point),
                _doubles("to", to, 3).ctypes,
                None,
            )

    def _evaluate(self, kind: int, index: int, parameters: Doubles, width: int) -> Doubles:
        results = np.empty((len(parameters), width))
        with self._handle.reading() as model:
            call(
                "model_evaluate",
                model,
                kind,
                c_size_t(index),
                parameters.ctypes,
                c_size_t(len(results)),
                results.ctypes,
            )
        return results

    def evaluate(self, uv: ArrayLike, surface: int = 0) -> tuple[Doubles, Doubles]:
        """Points and unit normals, at parameters of shape (n, 2)."""
        results = self._evaluate(_SURFACES, surface, _doubles("uv", uv, None, 2), 6)
        return results[:, :3], results[:, 3:]

    def evaluate_curve(self, t: ArrayLike, curve: int = 0) -> tuple[Doubles, Doubles]:
        """Points and their derivatives by t."""
        results = self._evaluate(_CURVES, curve, _doubles("t", t, None), 12)
        return results[:, :3], results[:, 3:6]

    def evaluate_solid(self, uvw: ArrayLike, solid: int = 0) -> Doubles:
        return self._evaluate(_SOLIDS, solid, _doubles("uvw", uvw, None, 3), 3)

    def mesh(
        self,
        tolerance: float = 0,
        angle: float = 0,
        *,
        grid: tuple[int, int] = (0, 0),
        sources: bool = False,
        max_edge: float = 0,
        only: Patterns = None,
        exclude: Patterns = None,
        origin: Point = None,
    ) -> Mesh:
        """As `Engine.mesh`. For many meshes on a GPU, keep one engine."""
        return Engine().mesh(
            self,
            tolerance,
            angle,
            grid=grid,
            sources=sources,
            max_edge=max_edge,
            only=only,
            exclude=exclude,
            origin=origin,
        )

    def mesh_parts(
        self,
        tolerance: float = 0,
        angle: float = 0,
        *,
        max_edge: float = 0,
        only: Patterns = None,
        exclude: Patterns = None,
        measures: bool = True,
    ) -> Assembly:
        """As `Engine.mesh_parts`."""
        return Engine().mesh_parts(
            self, tolerance, angle, max_edge=max_edge, only=only, exclude=exclude, measures=measures
        )

    def to_trimesh(self, tolerance: float = 0, angle: float = 0) -> Any:
        return self.mesh_parts(tolerance, angle, measures=False).to_trimesh()

    def to_pyvista(self, tolerance: float = 0, angle: float = 0) -> Any:
        return self.mesh_parts(tolerance, angle, measures=False).to_pyvista()

    def _repr_png_(self) -> bytes | None:
        """For Jupyter, which shows the usual text if there is no Vulkan device, or nothing to draw."""
        try:
            return Engine("vulkan").picture(self)
        except BattenError:
            return None


def read(path: str | os.PathLike[str], units: str | None = None, *, reader: str = "auto", join: float = 0) -> Model:
    """Any file that `batten mesh` reads. `units` is for one that states none, and the rest are as its options."""
    return Model.__new__(Model)._take(make("model_read", os.fsencode(path), byref(_options(units, reader, join))))


def parse(
    data: bytes,
    name: str = "data",
    units: str | None = None,
    *,
    files: Mapping[str, bytes] | None = None,
    join: float = 0,
) -> Model:
    """The same from a file's bytes. `name` serves for its extension and in messages.

    `files` holds those that an assembly refers to, by their paths from its folder. No others are read.
    """
    options = _options(units, join=join)
    if files:
        options.supply = _supplier(files)
    return Model.__new__(Model)._take(
        make("model_parse", os.fsencode(name), bytes(data), c_size_t(len(data)), byref(options))
    )
