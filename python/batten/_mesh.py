"""Engines, and the meshes that they make."""

import ctypes
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from ctypes import byref, c_void_p
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from . import _structs
from ._assembly import Assembly, read_part
from ._findings import Finding, findings_of
from ._handle import Handle
from ._library import HOOKS, BattenError, call, choice, library, make
from ._picture import draw
from ._tree import Part

if TYPE_CHECKING:
    from ._model import Model

Patterns = str | Sequence[str] | None
Point = Sequence[float] | None


@dataclass(frozen=True)
class MeshInfo:
    vertices: int
    triangles: int
    boundary_edges: int
    failed_faces: int
    tolerance: float
    gap: float
    area: float
    volume: float | None  # None unless the mesh is closed
    device: str
    unproven_faces: int = 0
    nonmanifold_edges: int = 0
    proven_distance: float = 0.0  # the tolerance, unless faces are unproven
    miswound_edges: int = 0
    bodies: int = 0
    findings: tuple[Finding, ...] = ()

    @property
    def closed(self) -> bool:
        return not self.boundary_edges and not self.miswound_edges

    @property
    def faults(self) -> tuple[Finding, ...]:
        """The findings that say that the mesh is wrong or incomplete."""
        return tuple(found for found in self.findings if found.fault)


@dataclass(frozen=True, eq=False)
class Mesh:
    """The library writes straight into these arrays. Along a crease, each side has its own vertex and normal."""

    vertices: NDArray[np.float32]  # (n, 3)
    normals: NDArray[np.float32]  # (n, 3)
    faces: NDArray[np.uint32]  # (m, 3), counter-clockwise from outside
    uv: NDArray[np.float32] | None  # (n, 2), with `sources`
    surfaces: NDArray[np.uint32] | None  # (n,), with `sources`
    info: MeshInfo


def _describe(mesh: c_void_p) -> MeshInfo:
    i = _structs.Info()
    library.batten_mesh_describe(mesh, byref(i))
    volume = None if i.boundary_edges or i.miswound_edges else i.volume
    device = i.device.decode(errors="replace")
    return MeshInfo(
        i.vertices,
        i.triangles,
        i.boundary_edges,
        i.failed_faces,
        i.tolerance,
        i.gap,
        i.area,
        volume,
        device,
        i.unproven_faces,
        i.nonmanifold_edges,
        i.proven_distance,
        i.miswound_edges,
        i.bodies,
        findings_of("mesh", mesh),
    )


def _choose(
    options: _structs.MeshOptions, only: Patterns, exclude: Patterns, origin: Point = None
) -> _structs.MeshOptions:
    for field, given in (("include", only), ("exclude", exclude)):
        patterns = [pattern.encode() for pattern in ([given] if isinstance(given, str) else given or ())]
        setattr(options, field, (ctypes.c_char_p * len(patterns))(*patterns))
        setattr(options, f"{field}_count", len(patterns))

    if origin is not None and len(origin) != 3:
        raise BattenError("origin must be three numbers")
    options.origin = None if origin is None else (ctypes.c_double * 3)(*origin)
    return options


def _split_by(options: _structs.WriteOptions, by: str | int) -> None:
    by_level = 2
    if isinstance(by, int):
        options.split_by, options.split_level = by_level, by
    else:
        options.split_by = choice("by", by, "part body") - 1


class Engine:
    """`device` is auto, cpu, vulkan, or a number from `batten devices`. Threads that share an engine take turns."""

    def __init__(self, device: str | int = "auto", threads: int = 0) -> None:
        options = _structs.EngineOptions(hooks=ctypes.pointer(HOOKS), threads=threads)
        if isinstance(device, int):
            options.device = device + 1
        else:
            options.backend = choice("device", device, "auto cpu vulkan") - 1
        self._handle = Handle(make("engine_create", byref(options)), library.batten_engine_destroy)

    @contextmanager
    def _plan(self, model: "Model", options: _structs.MeshOptions) -> Iterator[c_void_p]:
        with self._handle.changing() as engine, model._handle.reading() as pointer:
            mesh = make("tessellate", engine, pointer, byref(options))
            try:
                yield mesh
            finally:
                library.batten_mesh_destroy(mesh)

    def mesh(
        self,
        model: "Model",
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
        """The tolerance is in model units, and the angle in degrees; 0 is the default of `batten mesh`."""
        options = _structs.MeshOptions(tolerance=tolerance, angle=angle, grid=tuple(grid), max_edge=max_edge)
        with self._plan(model, _choose(options, only, exclude, origin)) as mesh:
            call("mesh_stream", mesh, False, None, None)  # which measures it
            info = _describe(mesh)
            vertices = np.empty((info.vertices, 6), np.float32)
            faces = np.empty((info.triangles, 3), np.uint32)
            origins = np.empty((info.vertices if sources else 0, 3), np.float32)
            call("mesh_read", mesh, vertices.ctypes, faces.ctypes, origins.ctypes if sources else None)
        uv, surfaces = (origins[:, :2], origins.view(np.uint32)[:, 2]) if sources else (None, None)
        return Mesh(vertices[:, :3], vertices[:, 3:], faces, uv, surfaces, info)

    def write(
        self,
        model: "Model",
        path: str | os.PathLike[str],
        tolerance: float = 0,
        angle: float = 0,
        *,
        grid: tuple[int, int] = (0, 0),
        ascii: bool = False,
        max_edge: float = 0,
        only: Patterns = None,
        exclude: Patterns = None,
        origin: Point = None,
        regions: str | None = None,
        edges: bool = False,
        up: str = "z",
        split: bool = False,
        by: str | int = "part",
        format: str | None = None,
    ) -> MeshInfo:
        """Streams a mesh of any size to an STL, OBJ, PLY, GLB or 3MF file. The options are those of `batten mesh`.

        `by` is "part", "body", or a level of the tree.
        """
        options = _structs.WriteOptions(
            format=format.encode() if format else None,
            ascii=ascii,
            regions=choice("regions", regions, "face part color body"),
            up=choice("up", up, "z y") - 1,
            edges=edges,
            split=split,
        )
        _split_by(options, by)

        kind = format or ("stl" if split else Path(path).suffix[1:])
        has_transforms = kind.lower() in ("glb", "3mf")
        planning = _structs.MeshOptions(
            tolerance=tolerance,
            angle=angle,
            grid=tuple(grid),
            max_edge=max_edge,
            keep_precision=has_transforms and origin is None,
        )
        with self._plan(model, _choose(planning, only, exclude, origin)) as mesh:
            call("mesh_write", mesh, os.fsencode(path), byref(options))
            return _describe(mesh)

    def mesh_parts(
        self,
        model: "Model",
        tolerance: float = 0,
        angle: float = 0,
        *,
        max_edge: float = 0,
        only: Patterns = None,
        exclude: Patterns = None,
        measures: bool = True,
    ) -> Assembly:
        """Each part once, in its own frame. Those that are left out are empty.

        Exact measures can take longer than the mesh. Without `measures`, they are NaN.
        """
        options = _structs.MeshOptions(tolerance=tolerance, angle=angle, max_edge=max_edge)
        with self._plan(model, _choose(options, only, exclude)) as mesh, model._handle.reading() as pointer:
            surfaces = model.surface_count
            rest = read_part(pointer, mesh, 0, Part(None, np.eye(4)[None]), surfaces, measures)
            parts = [
                read_part(pointer, mesh, number, part, surfaces, measures) for number, part in enumerate(model.parts, 1)
            ]
            return Assembly(
                model.tree, [*parts, rest] if len(rest.triangles) else parts, model.units, findings_of("mesh", mesh)
            )

    def picture(self, model: "Model", width: int = 800, height: int = 600) -> bytes:
        """The bytes of a PNG file. It needs a Vulkan device."""
        with self._handle.changing() as engine, model._handle.reading() as pointer:
            return draw(engine, pointer, width, height)
