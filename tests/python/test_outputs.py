"""The files that batten writes, as other programs read them."""

import json
import math
import re

import jsonschema
import numpy as np
import pytest
import trimesh
from PIL import Image

from helpers import DATA, DIALECTS, EXAMPLES, ROOT, VALIDATED, batten, glb_json, needs, result, run

EVERYTHING = ROOT / "tests/saved/everything.json"
VOLUME = 2 * (2 * math.pi + math.pi / 3) + 12 * math.pi + 2  # in cubic centimetres


@pytest.mark.parametrize("form", ["stl", "stl --ascii", "ply", "ply --ascii", "obj", "glb"])
def test_other_programs_read_the_same_solid(tmp_path, form):
    needs("assimp")
    extension, *options = form.split()
    path = tmp_path / f"a.{extension}"
    made = result("mesh", EVERYTHING, "-o", path, "--tolerance", 0.001, *options)
    run("assimp", "export", path, tmp_path / "back.stl", "-fstlb")
    mesh, back = trimesh.load_mesh(path), trimesh.load_mesh(tmp_path / "back.stl")
    mesh.merge_vertices(merge_norm=True, merge_tex=True)
    assert len(mesh.faces) == len(back.faces) == made["triangles"]
    assert mesh.is_volume and back.is_watertight and back.area == pytest.approx(mesh.area)
    assert mesh.volume * (1e6 if extension == "glb" else 1) == pytest.approx(VOLUME, rel=2e-3)


@pytest.mark.parametrize("device", ["cpu", "vulkan"])
@pytest.mark.parametrize(
    "name", ["thick-dome.json", "wing.csv", "vase.csv", "hull.csv", "../tests/cases/surfaces/sphere.json"]
)
def test_admesh_has_nothing_to_repair(tmp_path, name, device):
    needs("admesh")
    batten(
        "mesh",
        EXAMPLES / name,
        "-o",
        tmp_path / "a.stl",
        "--device",
        device,
        *["--mirror"] * (name == "hull.csv"),
        env=VALIDATED,
    )
    report = run("admesh", tmp_path / "a.stl").stdout
    repairs = re.findall(
        r"(?:disconnected facets|Degenerate facets|fixed|removed|added|reversed|Backwards edges) *: *(\d+)", report
    )
    assert repairs == ["0"] * 8


def test_glb_is_in_metres_with_y_up_and_instances_parts(tmp_path):
    batten("mesh", EVERYTHING, "-o", tmp_path / "a.glb")
    low, high = np.array(result("info", EVERYTHING)["bounds"]) / 100
    bounds = trimesh.load_mesh(tmp_path / "a.glb").bounds
    assert bounds[:, 1] == pytest.approx([0, 0.11], abs=3e-4)
    assert bounds[:, 0] == pytest.approx([low[0], high[0]], abs=3e-4)
    document, binary = glb_json(tmp_path / "a.glb")
    assert len([node for node in document["nodes"] if "mesh" in node]) == len(document["meshes"]) + 1
    for primitive in (each for mesh in document["meshes"] for each in mesh["primitives"]):
        accessor = document["accessors"][primitive["attributes"]["POSITION"]]
        view = document["bufferViews"][accessor["bufferView"]]
        start = view.get("byteOffset", 0) + accessor.get("byteOffset", 0)
        points = np.ndarray((accessor["count"], 3), "<f4", binary, start, (view.get("byteStride", 12), 4))
        assert (np.float32([accessor["min"], accessor["max"]]) == [points.min(0), points.max(0)]).all()


def test_a_name_stays_text(tmp_path):
    name = 'a "b" \\ </text> & é\nv 9 9 9'
    model = json.loads((EXAMPLES / "bowl.json").read_text())
    model["surfaces"][0]["name"] = name
    (tmp_path / "a.json").write_text(json.dumps(model))
    assert result("info", tmp_path / "a.json")["surfaces"][0]["name"] == name
    assert json.loads(batten("convert", tmp_path / "a.json", "-o", "-").stdout)["surfaces"][0]["name"] == name
    assert "\nv 9 9 9" not in batten("mesh", tmp_path / "a.json", "-o", "-", "--format", "obj").stdout
    batten("mesh", tmp_path / "a.json", "-o", tmp_path / "a.glb")
    assert json.dumps(name) in json.dumps(glb_json(tmp_path / "a.glb")[0])


def test_render_takes_a_table(tmp_path):
    batten(
        "render",
        DATA / "sections.csv",
        "--method",
        "linear",
        "--from",
        "top",
        "--parallel",
        "--size",
        "300x200",
        "-o",
        tmp_path / "a.png",
        env=VALIDATED,
    )
    drawn = (np.array(Image.open(tmp_path / "a.png").convert("RGB")) < 255).any(axis=2)
    assert drawn.shape == (200, 300)
    assert math.sqrt(drawn.sum()) == pytest.approx(200 / 1.08, abs=3)


def test_the_schema_takes_every_model_and_refuses_a_misspelt_key():
    schema = jsonschema.Draft202012Validator(json.loads((ROOT / "packaging/model.schema.json").read_text()))
    models = set(ROOT.glob("tests/cases/*/*.json")) - {DIALECTS / "expected.json"}
    for path in [*EXAMPLES.glob("*.json"), *models, *ROOT.glob("tests/saved/*.json")]:
        schema.validate(json.loads(path.read_text()))
    for old, new in [("amplitude", "amplitud"), ("caps", "cap"), ("monotone", "monotonic")]:
        assert not schema.is_valid(json.loads(EVERYTHING.read_text().replace(old, new)))
