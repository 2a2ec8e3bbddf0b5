"""Small files in forms that exporters write. expected.json has closed forms, in millimetres with Z up."""

import json
from collections import Counter
from dataclasses import dataclass

import jsonschema
import numpy as np
import pytest
import trimesh

from helpers import DIALECTS, ROOT, batten, glb_json, result

CASES = json.loads((DIALECTS / "expected.json").read_text("utf-8"))
SCHEMA = jsonschema.Draft202012Validator(json.loads((ROOT / "packaging/model.schema.json").read_text()))
FROM_GLTF = trimesh.transformations.rotation_matrix(np.pi / 2, [1, 0, 0]) @ np.diag([1e3, 1e3, 1e3, 1])
LINES = 1
COMPONENTS = {5123: "<u2", 5125: "<u4", 5126: "<f4"}


@dataclass
class Shown:
    corners: np.ndarray  # of triangles, or of line segments
    names: frozenset = frozenset()
    color: str = ""

    @property
    def area(self):
        return trimesh.triangles.area(self.corners).sum() if self.corners.shape[1] == 3 else 0


def hex_color(shares):
    return bytes(round(255 * share) for share in shares).hex()


def color_in_glb(material):
    *linear, alpha = material["pbrMetallicRoughness"].get("baseColorFactor", [1] * 4)
    srgb = [1.055 * c ** (1 / 2.4) - 0.055 if c > 0.0031308 else 12.92 * c for c in linear]
    return hex_color([*srgb, alpha] if alpha < 1 else srgb)


def shown_in_glb(path):
    """Returns the pieces, and how many meshes are placed."""
    document, data = glb_json(path)

    def numbers(index, width):
        accessor = document["accessors"][index]
        kind = np.dtype(COMPONENTS[accessor["componentType"]])
        view = document["bufferViews"][accessor["bufferView"]]
        start, stride = (
            view.get("byteOffset", 0) + accessor.get("byteOffset", 0),
            view.get("byteStride", kind.itemsize * width),
        )
        return np.ndarray((accessor["count"], width), kind, data, start, (stride, kind.itemsize))

    pieces, placed = [], 0
    waiting = [(root, FROM_GLTF, frozenset()) for root in document["scenes"][0]["nodes"]]
    for index, outer, names in waiting:
        node = document["nodes"][index]
        assert not {"rotation", "scale", "translation"} & node.keys()
        frame = outer @ np.reshape(node.get("matrix", np.eye(4)), (4, 4)).T
        names |= {node.get("name")}
        waiting += [(child, frame, names) for child in node.get("children", [])]

        mesh = document["meshes"][node["mesh"]] if "mesh" in node else {"primitives": []}
        placed += "mesh" in node
        for own in mesh["primitives"]:
            points = trimesh.transform_points(numbers(own["attributes"]["POSITION"], 3).astype(float), frame)
            corners = points[numbers(own["indices"], 1)].reshape(-1, 2 if own.get("mode") == LINES else 3, 3)
            color = color_in_glb(document["materials"][own["material"]]) if "material" in own else ""
            pieces.append(Shown(corners[:, :: int(np.sign(np.linalg.det(frame)))], names | {mesh.get("name")}, color))
    return pieces, placed


def shown_in(path):
    if path.suffix == ".glb":
        return shown_in_glb(path)

    pieces = []
    for name, mesh in trimesh.load_scene(path, process=False).geometry.items():
        material = getattr(mesh.visual, "material", None)
        pieces.append(Shown(mesh.triangles, {name}, hex_color(material.diffuse[:3] / 255) if material else ""))
    return pieces, len(pieces)


def is_closed(triangles):
    places = [[tuple(corner) for corner in own] for own in triangles.tolist()]
    sides = Counter((own[k - 1], own[k]) for own in places for k in range(3))
    return all(sides[end, start] == count for (start, end), count in sides.items())


def assert_as_expected(case, source, folder):
    path = folder / f"out.{case['format']}"
    batten("mesh", source, "-o", path, "--reader", "own", *case["options"], status=case["status"])
    pieces, placed = shown_in(path)
    points = np.concatenate([own.corners.reshape(-1, 3) for own in pieces])
    triangles = np.concatenate([np.empty((0, 3, 3)), *(own.corners for own in pieces if own.area)])
    lines = [own.corners for own in pieces if own.corners.shape[1] == 2]

    sums = {
        "area": sum(own.area for own in pieces),
        "volume": np.linalg.det(triangles - points[0]).sum() / 6,
        "lines": sum(np.linalg.norm(np.diff(own, axis=1), axis=2).sum() for own in lines),
        "names": {name: sum(own.area for own in pieces if name in own.names) for name in case.get("names", [])},
        "colors": {color: sum(own.area for own in pieces if own.color == color) for color in case.get("colors", [])},
    }
    for key in sums.keys() & case.keys():
        assert sums[key] == pytest.approx(case[key], rel=case.get("within", 0.01)), key
    assert placed == case.get("parts", placed)
    assert "closed" not in case or is_closed(triangles) == case["closed"]
    if "bounds" in case:
        bounds = np.array([points.min(axis=0), points.max(axis=0)])
        assert bounds == pytest.approx(np.array(case["bounds"]), abs=case.get("slack", 0.1))


@pytest.mark.parametrize("name", CASES)
def test_a_dialect(name, tmp_path):
    assert_as_expected(CASES[name], DIALECTS / CASES[name]["input"], tmp_path)


@pytest.mark.parametrize("name", CASES)
def test_a_saved_model_keeps_it(name, tmp_path):
    saved = tmp_path / "saved.json"
    batten("convert", DIALECTS / CASES[name]["input"], "-o", saved)
    SCHEMA.validate(json.loads(saved.read_text("utf-8")))
    assert_as_expected(CASES[name], saved, tmp_path)


@pytest.mark.parametrize("name", CASES)
def test_step_out_keeps_its_bodies(name, tmp_path):
    source = DIALECTS / CASES[name]["input"]
    batten("convert", source, "-o", tmp_path / "out.step")
    before, after = result("info", source), result("info", tmp_path / "out.step", "--reader", "own")
    copies = 2 if "mirrored" in name else 1  # a placement in STEP cannot mirror
    assert [own["type"] for own in after["bodies"]] == copies * [own["type"] for own in before["bodies"]]
    assert {own["name"] for own in before["bodies"]} - {None} <= {own["name"] for own in after["bodies"]}
    for key in ("area", "volume"):
        assert after.get(key) == pytest.approx(before.get(key), rel=1e-4)
