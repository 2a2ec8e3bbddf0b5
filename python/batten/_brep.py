"""A model's bodies, faces and edges, and their exact measures. All are in their part's frame."""

from ctypes import byref, c_size_t, c_void_p
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _structs
from ._findings import Finding, findings_of
from ._handle import Handle
from ._library import call, library, make, records, text

Doubles = NDArray[np.float64]
_MODEL, _PART, _BODY, _FACE = range(4)
_BODY_TYPES = ("sheet", "solid", "wire")
_FACE_KINDS = ("none", "plane", "cylinder", "cone", "sphere", "torus", "free_form", "cut", "mesh")
_EDGE_KINDS = ("line", "circle", "free_form")


@dataclass(frozen=True, eq=False)
class Measures:
    """Integrals over the surfaces themselves."""

    area: float
    volume: float | None  # None unless all of it is closed
    center_of_mass: Doubles  # at an even density; of the skin, if nothing is closed
    inertia: Doubles  # (3, 3), about that centre, at a density of 1
    mass: float | None  # in kg; this and the rest are None unless each closed body has a density
    mass_center: Doubles | None
    mass_inertia: Doubles | None  # in kg times the model's units squared


class Brep:
    """Once its model changes, its lists stay as they were, and it can measure nothing more."""

    def __init__(self, model: Handle) -> None:
        def destroy(brep: c_void_p, _model_outlives_it: Handle = model) -> None:
            library.batten_brep_destroy(brep)

        with model.reading() as pointer:
            self._pointer = make("brep_create", pointer)
        self._model, self._handle = model, Handle(self._pointer, destroy)

    @cached_property
    def bodies(self) -> list["Body"]:
        return [Body(self, index, info) for index, info in enumerate(records("brep_body", self._pointer))]

    @cached_property
    def faces(self) -> list["Face"]:
        return [Face(self, index, info) for index, info in enumerate(records("brep_face", self._pointer))]

    @cached_property
    def edges(self) -> list["Edge"]:
        return [Edge(self, index, info) for index, info in enumerate(records("brep_edge", self._pointer))]

    @property
    def findings(self) -> tuple[Finding, ...]:
        """Those of the model's file, and then those of its bodies."""
        return findings_of("brep", self._pointer)

    def measure(self, part: int | None = None) -> Measures:
        """Of one of `Model.parts`, or else of the whole model, with every placement."""
        return self._measure(_MODEL, 0) if part is None else self._measure(_PART, part + 1)

    def _call(self, name: str, *arguments: object) -> None:
        with self._model.reading():
            call(f"brep_{name}", self._pointer, *arguments)

    def _measure(self, scope: int, index: int) -> Measures:
        found = _structs.Measures()
        self._call("measure", scope, c_size_t(index), byref(found))
        return Measures(
            found.area,
            found.volume if found.is_closed else None,
            np.array(found.center),
            np.array(found.inertia).reshape(3, 3),
            found.mass or None,
            np.array(found.mass_center) if found.mass else None,
            np.array(found.mass_inertia).reshape(3, 3) if found.mass else None,
        )


class Body:
    def __init__(self, brep: Brep, index: int, info: _structs.BodyInfo) -> None:
        self._brep, self._info, self.index = brep, info, index
        self.name = text(info.name)
        self.type: str = _BODY_TYPES[info.type]
        self.part: int | None = info.part - 1 if info.part else None  # an index of `Model.parts`
        self.material = text(info.material)
        self.density: float | None = info.density or None  # in kg per cubic metre
        self.shells: int = info.shells
        self.voids: int = info.voids

    def __repr__(self) -> str:
        return f"<batten.Body {self.index}: {self.type} {self.name!r}>"

    @property
    def faces(self) -> list["Face"]:
        return self._brep.faces[self._info.first_face : self._info.first_face + self._info.face_count]

    @property
    def edges(self) -> list["Edge"]:
        return self._brep.edges[self._info.first_edge : self._info.first_edge + self._info.edge_count]

    @cached_property
    def measures(self) -> Measures:
        return self._brep._measure(_BODY, self.index)

    @property
    def area(self) -> float:
        return self.measures.area

    @property
    def volume(self) -> float | None:
        return self.measures.volume


class Face:
    """`origin` and `axis` are as in <batten/brep.h>. A figure that its kind does not have is None."""

    def __init__(self, brep: Brep, index: int, info: _structs.FaceInfo) -> None:
        self._brep, self._info, self.index = brep, info, index
        self.name = text(info.name)
        self.kind: str = _FACE_KINDS[info.kind]
        self.surface: int = info.surface  # as in a mesh's `surfaces`
        self.lines_void: bool = info.lines_void
        self.is_concave: bool = info.is_concave

        has_figures = self.kind not in ("free_form", "mesh")
        self.origin: Doubles | None = np.array(info.origin) if has_figures else None
        self.axis: Doubles | None = np.array(info.axis) if has_figures else None
        self.radius: float | None = info.radius or None
        self.tube_radius: float | None = info.tube_radius or None
        self.half_angle: float | None = info.half_angle or None

    def __repr__(self) -> str:
        return f"<batten.Face {self.index}: {self.kind}>"

    @property
    def body(self) -> Body:
        return self._brep.bodies[int(self._info.body)]

    @property
    def loops(self) -> list[list[tuple["Edge", bool]]]:
        """The outer one first. Each edge comes with whether the loop runs against it, to keep the face on its left."""
        edges = self._brep.edges
        return [
            [(edges[loop.edges[k]], loop.reversed[k]) for k in range(loop.count)]
            for loop in self._info.loops[: self._info.loop_count]
        ]

    @property
    def neighbours(self) -> list["Face"]:
        return [self._brep.faces[index] for index in self._info.neighbours[: self._info.neighbour_count]]

    @cached_property
    def area(self) -> float:
        return self._brep._measure(_FACE, self.index).area


@dataclass(frozen=True, eq=False)
class EdgeCurve:
    kind: str  # line, circle or free_form
    length: float
    origin: Doubles | None  # a line's start, or a circle's centre
    axis: Doubles | None  # a line's direction, or what a circle runs counter-clockwise about
    radius: float | None


class Edge:
    def __init__(self, brep: Brep, index: int, info: _structs.EdgeInfo) -> None:
        self._brep, self._info, self.index = brep, info, index

    def __repr__(self) -> str:
        return f"<batten.Edge {self.index}>"

    @property
    def faces(self) -> list[Face]:
        """One for each use, so a seam has its face twice, and a wire's curve has none."""
        return [self._brep.faces[index] for index in self._info.faces[: self._info.face_count]]

    @property
    def vertices(self) -> Doubles:
        """Its start and its end."""
        return np.array([library.batten_brep_vertex(self._brep._pointer, c_size_t(k))[:3] for k in self._info.vertices])

    @cached_property
    def curve(self) -> EdgeCurve:
        found = _structs.EdgeCurve()
        self._brep._call("describe_edge", c_size_t(self.index), byref(found))
        kind = _EDGE_KINDS[found.kind]
        if kind == "free_form":
            return EdgeCurve(kind, found.length, None, None, None)
        return EdgeCurve(kind, found.length, np.array(found.origin), np.array(found.axis), found.radius or None)

    @property
    def length(self) -> float:
        return self.curve.length

    def evaluate(self, t: ArrayLike) -> Doubles:
        """Its points at parameters from 0 to 1, which need not be even in length."""
        parameters = np.ascontiguousarray(t, np.float64).reshape(-1)
        points = np.empty((len(parameters), 3))
        self._brep._call("evaluate_edge", c_size_t(self.index), parameters.ctypes, c_size_t(len(points)), points.ctypes)
        return points
