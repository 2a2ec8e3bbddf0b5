"""Curved surfaces to watertight triangle meshes, within a tolerance."""

from ._library import BattenError, BattenWarning, library
from ._mesh import Engine, Mesh, MeshInfo
from ._model import Model, loft, loft_files, read

__version__: str = library.batten_version().decode()
__all__ = ["BattenError", "BattenWarning", "Engine", "Mesh", "MeshInfo", "Model", "loft", "loft_files", "read"]
