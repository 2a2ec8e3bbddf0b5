"""Meshes for the next program: simulation, printing, the web and robots."""

import json
import math
import re
import shutil
import zipfile

import lib3mf
import numpy as np
import pytest
import trimesh

from helpers import DOME, IGES, STEP, batten, glb_json, needs, result, run

ASSEMBLY = STEP / "assembly.step"
VOLUME = (80 + 4 * 2.54**3 / 3) * math.pi
BOUNDS = [[-2.54, -2.54, -2], [22, 35, 42.54]]
FINE = ["--tolerance", 0.002]
HOSTILE = ["../../a", "<&\"'>", "con", "", "9 lives", "A", "a", "x\ny", "Ø" * 200]


def named_parts(tmp_path):
    """A dome for each hostile name."""
    model = json.loads(DOME.read_text())
    model["parts"] = [
        {"name": name, "placements": [[1, 0, 0, 9 * k, 0, 1, 0, 0, 0, 0, 1, 0]]} for k, name in enumerate(HOSTILE)
    ]
    model["surfaces"] = [model["surfaces"][0] | {"part": k} for k in range(len(HOSTILE))]
    (tmp_path / "named.json").write_text(json.dumps(model))
    return tmp_path / "named.json"


@pytest.mark.parametrize(("name", "volume"), [("cylinder", 20 * math.pi), ("torus", 6 * math.pi**2), ("faceted", 27)])
def test_tetgen_fills_a_mesh_with_a_longest_edge(tmp_path, name, volume):
    needs("tetgen")
    batten("mesh", STEP / f"{name}.step", "--max-edge", 0.3, "--ascii", "-o", tmp_path / "a.stl")
    run("tetgen", "-pQ", tmp_path / "a.stl")
    nodes = np.loadtxt(tmp_path / "a.1.node", skiprows=1)[:, 1:4]
    corners = nodes[np.loadtxt(tmp_path / "a.1.ele", int, skiprows=1)[:, 1:5] - 1]
    assert abs(np.linalg.det(corners[:, 1:] - corners[:, :1])).sum() / 6 == pytest.approx(volume, rel=0.01)


@pytest.mark.parametrize(("kind", "count"), [("face", 13), ("part", 5), ("color", 3)])
def test_regions_are_the_same_in_each_format(tmp_path, kind, count):
    for form in ["a.stl", "a.obj", "a.ply"]:
        batten("mesh", ASSEMBLY, "--regions", kind, "-o", tmp_path / form, *FINE)
    solids = re.findall(r"^solid (\S+)\n(.*?)^endsolid \1$", (tmp_path / "a.stl").read_text(), re.M | re.S)
    in_stl = {name: facets.count("endfacet") for name, facets in solids}
    assert len(solids) == len(in_stl) == count

    in_obj = dict.fromkeys(in_stl, 0)
    for group in (tmp_path / "a.obj").read_text().split("\ng ")[1:]:
        in_obj[group.split()[0]] += group.count("\nf ")
    names = [name.decode() for name in re.findall(rb"comment region \d+ (\S+)", (tmp_path / "a.ply").read_bytes())]
    numbers = trimesh.load_mesh(tmp_path / "a.ply").metadata["_ply_raw"]["face"]["data"]["region"]
    assert in_stl == in_obj == dict(zip(names, np.bincount(numbers), strict=True))


def test_a_region_has_its_faces_name(tmp_path):
    text = (STEP / "cylinder.step").read_text()
    (tmp_path / "a.step").write_text(text.replace("ADVANCED_FACE(''", "ADVANCED_FACE('outer wall'", 1))
    batten("mesh", tmp_path / "a.step", "--regions", "face")
    patches = trimesh.load_scene(tmp_path / "a.stl").geometry
    assert list(patches) == ["outer_wall", "face_1", "face_2"]
    assert patches["outer_wall"].area == pytest.approx(20 * math.pi, rel=5e-3)


def test_names_are_made_safe_and_unique(tmp_path):
    batten("mesh", named_parts(tmp_path), "--regions", "part", "-o", tmp_path / "a.stl")
    names = re.findall(r"^solid (.*)$", (tmp_path / "a.stl").read_text(), re.M)
    assert all(re.fullmatch(r"[A-Za-z]\w*", name, re.A) for name in names) and len(set(names)) == len(HOSTILE)

    batten("mesh", tmp_path / "named.json", "--split", "-o", tmp_path / "deep/er/out")
    tree = json.loads((tmp_path / "deep/er/out/tree.json").read_text())
    files = {path.name for path in (tmp_path / "deep").rglob("*.stl") if path.parent.name == "out"}
    assert [part["name"] for part in tree["parts"]] == HOSTILE and {part["file"] for part in tree["parts"]} == files
    assert len({name.lower() for name in files} - {"con.stl"}) == len(HOSTILE)


def read_3mf(path):
    model = lib3mf.get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(str(path))
    assert reader.GetWarningCount() == 0 and zipfile.ZipFile(path).testzip() is None
    objects, each = [], model.GetMeshObjects()
    while each.MoveNext():
        objects.append(each.GetCurrentMeshObject())
    return model, objects


def test_3mf_has_units_names_colours_and_instances(tmp_path):
    made = result("mesh", ASSEMBLY, "-o", tmp_path / "a.3mf", *FINE)
    model, objects = read_3mf(tmp_path / "a.3mf")
    assert model.GetUnit() == lib3mf.ModelUnit.MilliMeter and model.GetBuildItems().Count() == 1
    assert [own.GetName() for own in objects] == ["pin Ø4", "ball's 🎱", "café; #1"]

    # The ball lies above the pins, so it is the last object, a mesh of them all, that is built.
    assert objects[-1].GetTriangleCount() == made["triangles"] and objects[-1].IsManifoldAndOriented()
    assert made["volume"] == pytest.approx(VOLUME, rel=2e-3)

    text = zipfile.ZipFile(tmp_path / "a.3mf").read("3D/3dmodel.model").decode()
    assert re.findall(r'displaycolor="(.*?)"', text) == ["#0080FFFF", "#FF0000FF", "#00FF00BF"]
    box = model.GetOutbox()
    assert [list(box.MinCoordinate), list(box.MaxCoordinate)] == pytest.approx(np.array(BOUNDS), abs=0.01)


@pytest.mark.parametrize(
    ("units", "name"),
    [("um", "MicroMeter"), ("cm", "CentiMeter"), ("m", "Meter"), ("km", "Meter"), ("in", "Inch"), ("ft", "Foot")],
)
def test_3mf_keeps_each_unit(tmp_path, units, name):
    (tmp_path / "a.json").write_text(json.dumps(json.loads(DOME.read_text()) | {"units": units}))
    batten("mesh", tmp_path / "a.json", "-o", tmp_path / "a.3mf")
    batten("mesh", DOME, "-o", tmp_path / "a.stl")
    model, _ = read_3mf(tmp_path / "a.3mf")
    height = trimesh.load_mesh(tmp_path / "a.stl").bounds[1, 2] * (1000 if units == "km" else 1)
    assert model.GetUnit().name == name and model.GetOutbox().MaxCoordinate[2] == pytest.approx(height)


def test_3mf_of_hostile_names_an_open_surface_and_a_large_mesh(tmp_path):
    batten("mesh", named_parts(tmp_path), "-o", tmp_path / "a.3mf")
    assert [own.GetName() for own in read_3mf(tmp_path / "a.3mf")[1]] == [name.replace("\n", " ") for name in HOSTILE]
    batten("mesh", IGES / "bounded.igs", "-o", tmp_path / "b.3mf")
    assert read_3mf(tmp_path / "b.3mf")[1][0].GetType() == lib3mf.ObjectType.Surface
    made = result("mesh", DOME, "--tolerance", 1e-4, "-o", tmp_path / "c.3mf")
    (dome,) = read_3mf(tmp_path / "c.3mf")[1]
    assert dome.GetTriangleCount() == made["triangles"] > 50_000 and dome.IsManifoldAndOriented()


def test_glb_keeps_the_tree(tmp_path):
    needs("assimp")
    batten("mesh", ASSEMBLY, "-o", tmp_path / "a.glb", *FINE)
    said, _ = glb_json(tmp_path / "a.glb")
    assert [node.get("children") for node in said["nodes"]][:2] == [[1, 4, 7], [2, 3]]
    assert [node.get("mesh") for node in said["nodes"]] == [None, None, 0, 0, None, 0, 0, 1]
    assert said["materials"][2]["alphaMode"] == "BLEND"
    assert said["materials"][2]["pbrMetallicRoughness"]["baseColorFactor"] == [0, 1, 0, 0.75]
    assert {own["componentType"] for own in said["accessors"] if own["type"] == "SCALAR"} == {5123}

    run("assimp", "export", tmp_path / "a.glb", tmp_path / "back.stl", "-fstlb")
    for mesh in [trimesh.load_mesh(tmp_path / "a.glb"), trimesh.load_mesh(tmp_path / "back.stl")]:
        assert mesh.volume * 1e9 == pytest.approx(VOLUME, rel=2e-3)
        assert mesh.bounds * 1e3 == pytest.approx(np.array([[-2.54, -2, -35], [22, 42.54, 2.54]]), abs=0.01)


def test_up_says_which_way_the_input_stands(tmp_path):
    for form in ["a.glb", "a.3mf"]:
        batten("mesh", ASSEMBLY, "--up", "y", "-o", tmp_path / form, *FINE)
    assert trimesh.load_mesh(tmp_path / "a.glb").bounds * 1e3 == pytest.approx(np.array(BOUNDS), abs=0.01)
    assert read_3mf(tmp_path / "a.3mf")[0].GetOutbox().MaxCoordinate[2] == pytest.approx(35, abs=0.01)


@pytest.mark.parametrize(("name", "length"), [("cylinder", 8 * math.pi), ("faceted", 36)])
def test_edges_are_lines_on_the_meshs_vertices(tmp_path, name, length):
    for form in ["a.obj", "a.glb"]:
        batten("mesh", STEP / f"{name}.step", "--edges", "-o", tmp_path / form, *FINE)
    rows = [line.split() for line in (tmp_path / "a.obj").read_text().splitlines()]
    points = np.array([row[1:] for row in rows if row[0] == "v"], float)
    in_obj = points[np.array([row[1:] for row in rows if row[0] == "l"], int) - 1]

    said, binary = glb_json(tmp_path / "a.glb")
    lines = said["meshes"][0]["primitives"][-1]
    own = said["accessors"][lines["indices"]]
    indices = np.frombuffer(binary, "<u2", own["count"], said["bufferViews"][1]["byteOffset"] + own["byteOffset"])
    in_glb = 1e3 * np.frombuffer(binary, "<f4", 6 * said["accessors"][0]["count"]).reshape(-1, 6)[indices, :3]
    assert lines["mode"] == 1
    for ends in [in_obj, in_glb.reshape(-1, 2, 3)]:
        assert np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).sum() == pytest.approx(length, rel=1e-3)


def test_split_parts_go_together_again(tmp_path):
    made = result("mesh", ASSEMBLY, "--split", "-o", tmp_path / "out", *FINE)
    tree = json.loads((tmp_path / "out/tree.json").read_text())
    parts = [trimesh.load_mesh(tmp_path / "out" / part["file"]) for part in tree["parts"]]
    assert parts[0].bounds == pytest.approx(np.array([[-2, -2, 0], [2, 2, 5]]), abs=0.01)

    in_model, placed = [], []
    for node in tree["nodes"]:
        own = np.reshape([*node["transform"], 0, 0, 0, 1], (4, 4))
        in_model.append(own if node["parent"] is None else in_model[node["parent"]] @ own)
        if node["part"] is not None:
            placed.append(parts[node["part"]].copy().apply_transform(in_model[-1]))
    whole = trimesh.util.concatenate(placed)
    assert whole.bounds == pytest.approx(np.array(BOUNDS), abs=0.01) and whole.volume == pytest.approx(made["volume"])


def test_only_picks_parts_by_name(tmp_path):
    made = result("mesh", ASSEMBLY, "--only", "PIN ?4*", "-o", tmp_path / "a.glb", *FINE)
    assert (
        made["volume"] == pytest.approx(80 * math.pi, rel=2e-3) and len(glb_json(tmp_path / "a.glb")[0]["nodes"]) == 7
    )
    assert "no part's name fits" in batten("mesh", ASSEMBLY, "--only", "pin", "-o", tmp_path / "b.stl", status=1).stderr
    assert not (tmp_path / "b.stl").exists()


def test_info_gives_each_parts_mass():
    pin, ball = result("info", ASSEMBLY)["parts"]
    mass = 20 * math.pi
    assert (pin["area"], pin["volume"]) == pytest.approx((28 * math.pi, mass), rel=1e-3)
    assert pin["center_of_mass"] == pytest.approx([0, 0, 2.5], abs=1e-4)
    assert pin["inertia"] == pytest.approx(np.diag([37 / 12, 37 / 12, 2]) * mass, abs=0.3)
    assert ball["inertia"][0][0] == pytest.approx(0.4 * 4 / 3 * math.pi * 2.54**5, rel=3e-3)


def test_without_an_output_nothing_is_overwritten(tmp_path):
    shutil.copy(STEP / "faceted.step", tmp_path / "part.step")
    batten("mesh", tmp_path / "part.step")
    assert trimesh.load_mesh(tmp_path / "part.stl").volume == pytest.approx(27)
    (tmp_path / "part.stl").write_text("mine")
    assert "exists already" in batten("mesh", tmp_path / "part.step", status=1).stderr
    assert (tmp_path / "part.stl").read_text() == "mine"


@pytest.mark.parametrize("line", ["-o a.glb --regions face", "-o a.stl --edges", "-o a.stl --grid 3x3 --max-edge 1"])
def test_options_that_do_not_fit_are_refused(tmp_path, line):
    batten("mesh", ASSEMBLY, *line.split(), cwd=tmp_path, status=2)
