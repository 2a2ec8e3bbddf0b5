"""A model's mesh part by part, and handing it to trimesh and PyVista, which are imported only then."""

import importlib
from collections.abc import Iterator
from ctypes import byref, c_size_t, c_void_p
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _structs
from ._findings import Finding
from ._library import BattenError, call, library
from ._tree import Node, Part

GREY = (0.8, 0.8, 0.8)


@dataclass(frozen=True, eq=False)
class PartMesh:
    """One part in its own frame. Along a crease, each side has its own vertex and normal."""

    name: str | None
    placements: NDArray[np.float64]  # (k, 4, 4), into the model's frame
    vertices: NDArray[np.float32]  # (n, 3)
    normals: NDArray[np.float32]  # (n, 3)
    triangles: NDArray[np.uint32]  # (m, 3), counter-clockwise from outside
    surfaces: NDArray[np.uint32]  # (m,): the model's face that each triangle is on
    colors: NDArray[np.float32]  # (m, 4): sRGB and opacity, from 0 to 1
    edges: NDArray[np.uint32]  # (e, 2): the model's edges, as pairs of vertices
    area: float  # this and the rest come from the surfaces, and not from the triangles
    volume: float | None  # None unless it is closed
    center_of_mass: NDArray[np.float64]
    inertia: NDArray[np.float64]  # (3, 3), about that centre, at a density of 1

    def welded(self) -> tuple[NDArray[np.float32], NDArray[np.intp]]:
        """Vertices and triangles with each position once."""
        vertices, numbers = np.unique(self.vertices + 0.0, axis=0, return_inverse=True)
        return vertices, numbers.reshape(-1)[self.triangles]

    def color_bytes(self) -> NDArray[np.uint8]:
        return np.rint(255 * self.colors).astype(np.uint8)


@dataclass(frozen=True, eq=False)
class Assembly:
    """`parts` is in the order of `Model.parts`. If some surfaces are in no part, they make one more."""

    tree: list[Node]
    parts: list[PartMesh]
    units: str
    findings: tuple[Finding, ...] = ()

    def _roots(self) -> Iterator[Node]:
        """The tree, and a root for each placement of a part that it does not show."""
        yield from self.tree
        shown = {node.part for root in self.tree for node in root.walk()}
        for index, part in enumerate(self.parts):
            if index not in shown:
                yield from (Node(part.name, placement, index) for placement in part.placements)

    def to_trimesh(self) -> Any:
        """A `trimesh.Scene` with the tree, in which each part's geometry is held once."""
        trimesh = importlib.import_module("trimesh")
        scene = trimesh.Scene()
        geometry_names, node_names = _UniqueNames(), _UniqueNames(scene.graph.base_frame)
        geometries = [geometry_names.make(part.name or "part") for part in self.parts]
        for name, part in zip(geometries, self.parts, strict=True):
            if len(part.triangles):
                scene.geometry[name] = trimesh.Trimesh(*part.welded(), face_colors=part.color_bytes(), process=False)
                scene.geometry[name].units = self.units

        waiting = [(scene.graph.base_frame, root) for root in self._roots()]
        for parent, node in waiting:
            name = node_names.make(node.name or "node")
            geometry = None if node.part is None else geometries[node.part]
            shown = {"geometry": geometry} if geometry in scene.geometry else {}
            scene.graph.update(frame_to=name, frame_from=parent, matrix=node.transform, **shown)
            waiting += [(name, child) for child in node.children]
        return scene

    def to_pyvista(self) -> Any:
        """A `pyvista.MultiBlock` with a block for each placement, whose cells have `surface` and `color`."""
        pyvista = importlib.import_module("pyvista")
        blocks, names = pyvista.MultiBlock(), _UniqueNames()
        for part in self.parts:
            vertices, triangles = part.welded()
            for placement in part.placements if len(triangles) else ():
                is_mirrored = np.linalg.det(placement) < 0
                placed = vertices @ placement[:3, :3].T + placement[:3, 3]
                block = pyvista.PolyData.from_regular_faces(placed, triangles[:, ::-1] if is_mirrored else triangles)
                block.cell_data["surface"], block.cell_data["color"] = part.surfaces, part.color_bytes()
                blocks.append(block, names.make(part.name or "part"))
        return blocks


class _UniqueNames:
    def __init__(self, *taken: str) -> None:
        self._last_number = dict.fromkeys(taken, 1)

    def make(self, wanted: str) -> str:
        name = wanted
        while name in self._last_number:
            self._last_number[wanted] += 1
            name = f"{wanted}_{self._last_number[wanted]}"
        self._last_number[name] = 1
        return name


def _color_of(model: c_void_p, index: int, surface_count: int) -> tuple[float, ...]:
    if index >= surface_count:
        return (*GREY, 1)
    found = library.batten_model_surface(model, c_size_t(index))
    if not found:
        raise BattenError("out of memory", "memory")
    return (*(found.contents.color[:3] if found.contents.color else GREY), 1 - found.contents.transparency)


def read_part(model: c_void_p, mesh: c_void_p, number: int, part: Part, surface_count: int, measures: bool) -> PartMesh:
    info = _structs.PartInfo(area=np.nan, volume=np.nan, center=(np.nan,) * 3, inertia=(np.nan,) * 9)
    if not measures:
        info.size = _structs.PartInfo.area.offset
    call("mesh_describe_part", mesh, c_size_t(number), byref(info))
    vertices = np.empty((info.vertices, 6), np.float32)
    triangles, surfaces = np.empty((info.triangles, 3), np.uint32), np.empty(info.triangles, np.uint32)
    edges = np.empty((info.lines, 2), np.uint32)
    arrays = _structs.PartArrays(
        vertices=vertices.ctypes.data,
        indices=triangles.ctypes.data,
        surfaces=surfaces.ctypes.data,
        lines=edges.ctypes.data,
    )
    call("mesh_read_part", mesh, c_size_t(number), byref(arrays))

    used, places = np.unique(surfaces, return_inverse=True)
    palette = np.array([_color_of(model, int(index), surface_count) for index in used], np.float32).reshape(-1, 4)
    return PartMesh(
        part.name,
        part.placements,
        vertices[:, :3],
        vertices[:, 3:],
        triangles,
        surfaces,
        palette[places],
        edges,
        info.area,
        None if info.boundary_edges else info.volume,
        np.array(info.center),
        np.array(info.inertia).reshape(3, 3),
    )
