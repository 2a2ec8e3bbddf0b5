"""The STEP that batten writes, as Open CASCADE and batten's own reader find it."""

import json
import os
import re
import subprocess

import numpy as np
import pytest

from helpers import BATTEN, BUILD, DOME, EXAMPLES, ROOT, STEP, batten, needs, run, solid
from parts import CYLINDER, ELBOW, SOLIDS, circle, command_in, loft, sweep

JUDGE = BUILD / "step_judge"
WILD = ROOT.parent / "shared/wild"
MILLIMETRES = {"um": 1e-3, "mm": 1, "cm": 10, "m": 1e3, "km": 1e6, "in": 25.4, "ft": 304.8}
SELF_TOUCHING = {"other_nentity.igs.gz", "pygeo_wing-split.igs.gz"}
OVERLAPS = pytest.mark.xfail(strict=True, reason="a surface meets itself, so an edge has two places on it")
MADE = {
    "spring": ["sweep", EXAMPLES / "wire.csv", EXAMPLES / "helix.csv"],
    "vase": ["loft", EXAMPLES / "vase.csv", "--wall", 2, "--open", "last"],
    "fuselage": ["loft", EXAMPLES / "fuselage.csv", "--rails", EXAMPLES / "fuselage-rails.csv"],
    "wing": ["loft", EXAMPLES / "wing.csv"],
    "hull": ["loft", EXAMPLES / "hull.csv", "--mirror"],
} | {path.stem: ["convert", path] for path in sorted(EXAMPLES.glob("*.json"))}


def judged(path):
    needs(JUDGE)
    return json.loads(run(JUDGE, path).stdout)


def figures(path, folder, *options):
    """A file's own gaps may be wider than a fine tolerance, which is a finding and no failure."""
    command = [BATTEN, "mesh", path, *options, "-o", folder / "figures.stl", "--json"]
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, timeout=300)
    assert done.returncode in (0, 3), done.stderr
    return json.loads(done.stdout)


def assert_alike(step, original, folder, fineness):
    """Returns the original's volume in cubic millimetres, which CAD files are read in, and how well that is known."""
    tolerance = figures(original, folder)["tolerance"] * fineness
    made = figures(original, folder, "--tolerance", tolerance)
    size = MILLIMETRES[made["units"]]
    read = figures(step, folder, "--reader", "own", "--tolerance", tolerance * size)

    volume, doubt = (made["volume"] or 0) * size**3, tolerance * made["area"] * size**3
    assert not read["failed_faces"] and read["gap"] <= max(2 * made["gap"], 3 * tolerance) * size
    assert bool(read["boundary_edges"]) == bool(made["boundary_edges"])
    assert read["area"] == pytest.approx(made["area"] * size**2, rel=2e-3)
    assert (read["volume"] or 0) == pytest.approx(volume, abs=doubt)
    return volume, doubt


@pytest.mark.parametrize("name", SOLIDS)
def test_closed_forms(name, tmp_path):
    words, volume, _ = SOLIDS[name]
    step = tmp_path / "part.step"
    batten(*command_in(tmp_path, words), "-o", step)
    read = figures(step, tmp_path, "--reader", "own", "--tolerance", 0.002)
    assert read["volume"] == pytest.approx(volume, abs=0.002 * read["area"])
    solid(tmp_path / "figures.stl")

    verdict = judged(step)
    assert verdict["valid"] and verdict["solids"] == 1 and verdict["tolerance"] < 2e-3
    assert verdict["volume"] == pytest.approx(volume, rel=5e-4)


@pytest.mark.parametrize("name", MADE)
def test_examples(name, tmp_path):
    for kind in ("json", "step"):
        batten(*MADE[name], "-o", tmp_path / f"part.{kind}")
    volume, doubt = assert_alike(tmp_path / "part.step", tmp_path / "part.json", tmp_path, 1 / 30)

    verdict = judged(tmp_path / "part.step")
    assert verdict["valid"] and bool(verdict["solids"]) == (volume > 0)
    assert verdict["volume"] == pytest.approx(volume, abs=doubt)


def test_each_edge_of_a_solid_serves_once_each_way(tmp_path):
    batten(*command_in(tmp_path, sweep(circle(5), ELBOW, "--wall", 1)), "-o", tmp_path / "part.step")
    text = (tmp_path / "part.step").read_text()
    edges = re.findall(r"#(\d+)=EDGE_CURVE", text)
    uses = re.findall(r"ORIENTED_EDGE\('',\*,\*,#(\d+),\.([TF])\.\)", text)
    assert edges and sorted(uses) == sorted((edge, way) for edge in edges for way in "TF")
    assert text.count("BREP_WITH_VOIDS") == 1 and text.count("=PLANE(") == 4


def test_a_wave_is_fitted_closely(tmp_path):
    """Open CASCADE has no wave, so the points of the file's surfaces are held against the model's."""
    model = {
        "batten": 1,
        "surfaces": [
            {
                "type": "loft",
                "generatrix": {"method": "linear"},
                "guides": [
                    {
                        "type": "wave",
                        "center": [0, 0, z],
                        "a": [10, 0, z],
                        "b": [0, 10, z],
                        "waves": 7,
                        "amplitude": 0.2,
                        "angles": [0, 300],
                    }
                    for z in (0, 5)
                ],
            }
        ],
    }
    (tmp_path / "wave.json").write_text(json.dumps(model))
    batten("convert", tmp_path / "wave.json", "-o", tmp_path / "wave.step")
    places = "".join(f"{u} {v}\n" for u, v in np.random.default_rng(1).random((300, 2)))
    exact, fitted = (
        np.array(batten("eval", tmp_path / name, "--surface", 0, input=places).stdout.split(), float).reshape(-1, 6)[
            :, :3
        ]
        for name in ("wave.json", "wave.step")
    )
    assert np.abs(exact - fitted).max() < 1e-7 * 20


@pytest.mark.parametrize(("units", "size"), MILLIMETRES.items())
def test_units(units, size, tmp_path):
    batten(*command_in(tmp_path, loft(CYLINDER)), "--units", units, "-o", tmp_path / "part.stp")
    assert figures(tmp_path / "part.stp", tmp_path)["volume"] == pytest.approx(4000 * np.pi * size**3, rel=1e-2)
    assert judged(tmp_path / "part.stp")["volume"] == pytest.approx(4000 * np.pi * size**3, rel=1e-3)


def test_names_colours_and_a_tree_that_mirrors(tmp_path):
    name = "it's \\X2\\ #1;\n\u00e4 \u8f6e \U0001f697');"
    batten(*command_in(tmp_path, sweep(circle(2, x=1), ELBOW)), "-o", tmp_path / "elbow.json")
    model = json.loads((tmp_path / "elbow.json").read_text())
    for surface, color in zip(model["surfaces"], ([1, 0.5, 0], [0, 0, 1]), strict=True):
        surface |= {"part": 0, "color": color, "transparency": 0.25}
    rows = {
        "same": [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0]],
        "up": [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 20]],
        "mirror": [[1, 0, 0, 0], [0, -1, 0, -9], [0, 0, 1, 0]],
        "both": [[1, 0, 0, 0], [0, -1, 0, -9], [0, 0, 1, 20]],
    }
    moves = {key: np.ravel(value).tolist() for key, value in rows.items()}
    model["parts"] = [{"name": name, "placements": [moves["up"], moves["both"]]}]
    model["nodes"] = [
        {"name": "top"},
        {"name": "left", "parent": 0, "part": 0, "transform": moves["up"]},
        {"name": "side", "parent": 0, "transform": moves["mirror"]},
        {"name": "right", "parent": 2, "part": 0, "transform": moves["up"]},
    ]
    (tmp_path / "pair.json").write_text(json.dumps(model))
    batten("convert", tmp_path / "pair.json", "-o", tmp_path / "pair.step")
    assert (tmp_path / "pair.step").read_bytes().isascii()

    batten("convert", tmp_path / "pair.step", "-o", tmp_path / "back.json")
    back = json.loads((tmp_path / "back.json").read_text())
    assert [(node["name"], node.get("parent")) for node in back["nodes"]] == [
        (node["name"], node.get("parent")) for node in model["nodes"]
    ]
    assert {part["name"] for part in back["parts"]} == {name}
    assert {(*s["color"], s["transparency"]) for s in back["surfaces"]} == {(1, 0.5, 0, 0.25), (0, 0, 1, 0.25)}

    meshes = []
    for path in ("pair.json", "pair.step"):
        figures(tmp_path / path, tmp_path, "--tolerance", 0.002)
        meshes.append(solid(tmp_path / "figures.stl"))
    assert meshes[1].bounds == pytest.approx(meshes[0].bounds, abs=0.01)
    assert meshes[1].center_mass == pytest.approx(meshes[0].center_mass, abs=0.01)
    verdict = judged(tmp_path / "pair.step")
    assert verdict["valid"] and verdict["volume"] == pytest.approx(meshes[0].volume, rel=3e-3)


def assert_round_trip(path, folder):
    batten("convert", path, "-o", folder / "again.step")
    assert_alike(folder / "again.step", path, folder, 1 / 4)


@pytest.mark.parametrize("path", sorted(STEP.glob("*.st*p")), ids=lambda path: path.stem)
def test_the_readers_cases_survive_a_round_trip(path, tmp_path):
    assert_round_trip(path, tmp_path)


def wild_files():
    """BATTEN_TEST_WILD asks for all of them."""
    paths = sorted(WILD.rglob("*.gz"))[:: 1 if os.environ.get("BATTEN_TEST_WILD") else 9]
    paths = [pytest.param(path, marks=[OVERLAPS] if path.name in SELF_TOUCHING else []) for path in paths]
    return paths or [pytest.param(WILD, marks=pytest.mark.skip("the wild files are missing"))]


@pytest.mark.parametrize("path", wild_files(), ids=lambda path: path.name)
def test_wild_files_survive_a_round_trip(path, tmp_path):
    assert_round_trip(path, tmp_path)


def test_a_failure_leaves_no_file(tmp_path):
    batten("fit", EXAMPLES / "points.csv", "-o", tmp_path / "curve.json")
    assert "no surface" in batten("convert", tmp_path / "curve.json", "-o", tmp_path / "out.step", status=1).stderr
    batten("convert", DOME, "-o", tmp_path / "missing/out.step", status=1)
    assert [path.name for path in tmp_path.iterdir()] == ["curve.json"]


@pytest.mark.parametrize("name", sorted(SELF_TOUCHING))
def test_a_surface_that_meets_itself_gets_a_warning(name, tmp_path):
    if not WILD.is_dir():
        pytest.skip("the wild files are missing")
    assert "meets itself" in batten("convert", WILD / "iges" / name, "-o", tmp_path / "a.step").stderr
