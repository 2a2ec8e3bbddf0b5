"""An assembly's parts, and the tree of their instances."""

from collections.abc import Iterator
from ctypes import c_size_t, c_void_p
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ._library import library, text

_PARTS, _NODES = 3, 4


@dataclass(frozen=True, eq=False)
class Part:
    """Faces that are stored and meshed once, and shown at each placement."""

    name: str | None
    placements: NDArray[np.float64]  # (n, 4, 4), into the model's frame


@dataclass(frozen=True, eq=False)
class Node:
    name: str | None
    transform: NDArray[np.float64]  # (4, 4), into its parent's frame
    part: int | None  # an index of `Model.parts`
    children: list["Node"] = field(default_factory=list)

    def walk(self) -> Iterator["Node"]:
        """This node and all below it, each before its children."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting += reversed(node.children)


def _matrices(numbers: list[float]) -> NDArray[np.float64]:
    """The library leaves out the last row."""
    matrices = np.tile(np.eye(4), (len(numbers) // 12, 1, 1))
    matrices[:, :3] = np.reshape(numbers, (-1, 3, 4))
    return matrices


def parts_of(model: c_void_p) -> list[Part]:
    count = library.batten_model_count(model, _PARTS)
    parts = (library.batten_model_part(model, c_size_t(index)).contents for index in range(count))
    return [Part(text(part.name), _matrices(part.placements[: 12 * part.placement_count])) for part in parts]


def tree_of(model: c_void_p) -> list[Node]:
    roots: list[Node] = []
    nodes: list[Node] = []
    for index in range(library.batten_model_count(model, _NODES)):
        stated = library.batten_model_node(model, c_size_t(index)).contents
        node = Node(text(stated.name), _matrices(stated.transform[:12])[0], stated.part - 1 if stated.part else None)
        (nodes[stated.parent - 1].children if stated.parent else roots).append(node)
        nodes.append(node)
    return roots
