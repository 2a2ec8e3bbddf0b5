"""Curved surfaces to watertight triangle meshes, within a tolerance."""

from ._assembly import Assembly, PartMesh
from ._brep import Body, Brep, Edge, EdgeCurve, Face, Measures
from ._findings import Finding
from ._library import BattenError, BattenWarning, library
from ._loft import loft, loft_files, sweep, sweep_files
from ._mesh import Engine, Mesh, MeshInfo
from ._model import Model, parse, read
from ._tree import Node, Part

__version__: str = library.batten_version().decode()
__all__ = [
    "Assembly",
    "BattenError",
    "BattenWarning",
    "Body",
    "Brep",
    "Edge",
    "EdgeCurve",
    "Engine",
    "Face",
    "Finding",
    "Measures",
    "Mesh",
    "MeshInfo",
    "Model",
    "Node",
    "Part",
    "PartMesh",
    "loft",
    "loft_files",
    "parse",
    "read",
    "sweep",
    "sweep_files",
]
