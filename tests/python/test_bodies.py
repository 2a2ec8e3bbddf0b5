"""Reaching bodies and subassemblies with the command."""

import json
import re
import zipfile

import numpy as np
import pytest
import trimesh
from PIL import Image

from helpers import DIALECTS, STEP, VALIDATED, batten, needs, result, run, solid

NAMED = DIALECTS / "named-bodies.step"
FAR = DIALECTS / "far-from-origin.step"
ASSEMBLY = STEP / "assembly.step"
AREAS = {"plate": 1960, "boss": 80 * np.pi, "label": 160}
FINE = ["--tolerance", 0.002]


def test_split_by_body(tmp_path):
    batten("mesh", NAMED, "--split", "--by", "body", "-o", tmp_path, *FINE)
    areas = {path.stem: solid(path).area for path in tmp_path.glob("*.stl")}
    assert areas == pytest.approx(AREAS, rel=1e-3)


@pytest.mark.parametrize("by", ["part", "body", "level=0", "level=1", "level=9"])
def test_the_tree_of_a_split_puts_the_model_together_again(by, tmp_path):
    batten("mesh", ASSEMBLY, "-o", tmp_path / "whole.stl", *FINE)
    batten("mesh", ASSEMBLY, "--split", "--by", by, "-o", tmp_path / "split", *FINE)
    frames, pieces = [], []
    tree = json.loads((tmp_path / "split/tree.json").read_text("utf-8"))
    for node in tree["nodes"]:
        own = np.vstack([np.reshape(node["transform"], (3, 4)), [0, 0, 0, 1]])
        frames.append(own if node["parent"] is None else frames[node["parent"]] @ own)
        if node["part"] is not None:
            pieces.append(
                trimesh.load(tmp_path / "split" / tree["parts"][node["part"]]["file"]).apply_transform(frames[-1])
            )

    whole, joined = trimesh.load(tmp_path / "whole.stl"), trimesh.util.concatenate(pieces)
    assert joined.volume == pytest.approx(whole.volume, rel=1e-5)
    assert joined.center_mass == pytest.approx(whole.center_mass, abs=1e-3)
    assert (len(pieces) == 1) == (by == "level=0")


def test_regions_are_bodies(tmp_path):
    batten("mesh", NAMED, "--regions", "body", "-o", tmp_path / "a.stl", *FINE)
    areas = {name: mesh.area for name, mesh in trimesh.load(tmp_path / "a.stl").geometry.items()}
    assert areas == pytest.approx(AREAS, rel=1e-3)


@pytest.mark.parametrize(
    ("options", "kept"),
    [
        ("--only boss", "boss"),
        ("--only boss --only l*", "boss label"),
        ("--exclude boss", "plate label"),
        ("--only *l* --exclude label --exclude boss", "plate"),
    ],
)
def test_choosing_bodies(options, kept, tmp_path):
    made = result("mesh", NAMED, *options.split(), "-o", tmp_path / "a.stl", *FINE)
    assert made["area"] == pytest.approx(sum(AREAS[name] for name in kept.split()), rel=1e-3)


def test_a_subassembly_and_the_rest_make_the_whole(tmp_path):
    whole, front, rest = (
        result("mesh", ASSEMBLY, *options, "-o", tmp_path / "a.stl", *FINE)["volume"]
        for options in ([], ["--only", "front"], ["--exclude", "front"])
    )
    assert 0 < front < whole and front + rest == pytest.approx(whole, rel=1e-5)


def test_wrong_choices_are_refused(tmp_path):
    assert "nothing" in batten("mesh", NAMED, "--only", "nothing", "-o", tmp_path / "a.stl", status=1).stderr
    assert "--split" in batten("mesh", NAMED, "--by", "body", "-o", tmp_path / "a.stl", status=2).stderr
    batten("mesh", NAMED, "--split", "--by", "level=-1", "-o", tmp_path, status=2)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("origin", "lowest"), [("center", [-5, -5, -15]), ("250000,120000,10000", [-5, -5, 0])])
def test_an_origin_brings_a_far_model_near(origin, lowest, tmp_path):
    assert "--origin center" in batten("mesh", FAR, "-o", tmp_path / "a.stl", *FINE, status=1).stderr
    made = result("mesh", FAR, "--origin", origin, "-o", tmp_path / "a.stl", *FINE)
    mesh = solid(tmp_path / "a.stl")
    assert mesh.bounds[0] == pytest.approx(lowest, abs=0.002)
    assert mesh.bounds[0] + made["origin"] == pytest.approx([249995, 119995, 10000], abs=0.002)


def plan_of_glb(path):
    points = trimesh.load_scene(path).to_mesh().vertices
    return 1000 * points[:, 0], -1000 * points[:, 2]


def plan_of_3mf(path):
    """Of a file with one mesh, which is only moved."""
    text = zipfile.ZipFile(path).read("3D/3dmodel.model").decode()
    shift = sum(np.array(own.split()[9:11], float) for own in re.findall(r'transform="(.*?)"', text))
    return (np.array(re.findall(r'<vertex x="(.*?)" y="(.*?)"', text), float) + shift).T


@pytest.mark.parametrize(("kind", "plan_of"), [("glb", plan_of_glb), ("3mf", plan_of_3mf)])
def test_a_transform_keeps_a_far_models_precision(kind, plan_of, tmp_path):
    batten("mesh", FAR, "-o", tmp_path / f"a.{kind}", *FINE)
    x, y = plan_of(tmp_path / f"a.{kind}")
    radii = np.hypot(x - 250000, y - 120000)
    assert radii[radii > 4.9] == pytest.approx(5, abs=1e-4) and np.sum(radii > 4.9) > 100


def test_3mf_has_an_object_for_each_body(tmp_path):
    batten("mesh", NAMED, "-o", tmp_path / "a.3mf")
    text = zipfile.ZipFile(tmp_path / "a.3mf").read("3D/3dmodel.model").decode()
    assert set(re.findall(r'<object [^>]*name="(.*?)"', text)) >= AREAS.keys() and text.count("<item ") == 1


@pytest.mark.parametrize(
    "path", [NAMED, ASSEMBLY, DIALECTS / "occt-mirrored-instance.step"], ids=lambda path: path.stem
)
def test_an_assembly_stays_together_in_prusaslicer(path, tmp_path):
    needs("prusa-slicer")
    for kind in ("stl", "3mf"):
        batten("mesh", path, "-o", tmp_path / f"ours.{kind}")
    run("prusa-slicer", "--export-stl", "--dont-arrange", "-o", tmp_path / "theirs.stl", tmp_path / "ours.3mf")
    ours, theirs = (trimesh.load(tmp_path / f"{name}.stl") for name in ("ours", "theirs"))
    assert theirs.volume == pytest.approx(ours.volume, rel=1e-4)
    assert theirs.center_mass - theirs.bounds[0] == pytest.approx(ours.center_mass - ours.bounds[0], abs=1e-3)


def test_info_has_each_body_and_the_whole():
    told = result("info", NAMED)
    assert {own["name"]: own["area"] for own in told["bodies"]} == pytest.approx(AREAS, rel=1e-6)
    assert told["area"] == pytest.approx(sum(AREAS.values()), rel=1e-6)
    assert told["volume"] == pytest.approx(2464 + 96 * np.pi, rel=1e-6)


def test_step_out_writes_a_repeated_subassembly_once(tmp_path):
    batten("convert", ASSEMBLY, "-o", tmp_path / "a.step")
    before, after = (path.read_text("utf-8") for path in (ASSEMBLY, tmp_path / "a.step"))
    for kind in ("NEXT_ASSEMBLY_USAGE_OCCURRENCE", "PRODUCT"):
        assert len(re.findall(rf"=\s*{kind}\s*\(", after)) == len(re.findall(rf"=\s*{kind}\s*\(", before))
    names = ([node["name"] for node in result("info", path)["nodes"]] for path in (ASSEMBLY, tmp_path / "a.step"))
    assert next(names) == next(names)


def test_a_tessellated_face_is_one_face_that_can_be_checked():
    path = DIALECTS / "tessellated-face-names.step"
    assert len(result("info", path)["surfaces"]) == len(re.findall(r"TRIANGULATED_FACE", path.read_text()))
    assert {own["verdict"] for own in result("check", path)["surfaces"]} == {"proven"}


def test_a_model_of_wires_alone_is_drawn(tmp_path):
    batten("render", DIALECTS / "curves-only.step", "-o", tmp_path / "a.png", "--background", "white", env=VALIDATED)
    assert (np.array(Image.open(tmp_path / "a.png").convert("L")) < 200).sum() > 1000
