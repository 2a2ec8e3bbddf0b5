"""What is wrong with a model or its mesh, or is worth knowing."""

from ctypes import c_void_p
from dataclasses import dataclass

from ._library import records, text


@dataclass(frozen=True)
class Finding:
    """docs/findings.md lists the kinds."""

    kind: str
    fault: bool  # the mesh is wrong or incomplete
    part: str | None
    body: str | None
    file: str | None
    line: int | None
    entity: int | None
    surface: int | None  # an index of the model's surfaces
    distance: float | None
    cause: str
    message: str

    def __str__(self) -> str:
        return self.message


def findings_of(kind: str, owner: c_void_p) -> tuple[Finding, ...]:
    """`kind` is model, brep or mesh."""
    return tuple(
        Finding(
            found.kind.decode(),
            found.is_fault,
            text(found.part),
            text(found.body),
            text(found.file),
            found.line or None,
            found.entity or None,
            found.surface - 1 if found.surface else None,
            found.distance or None,
            found.cause.decode(errors="replace"),
            found.message.decode(errors="replace"),
        )
        for found in records(f"{kind}_finding", owner)
    )
