"""People's own tables, through `batten loft`."""

import json
import math

import numpy as np
import pytest
import trimesh

from helpers import NACA_0012_AREA, ROOT, VALIDATED, batten, corpus, crosses_itself, solid

CASES = ROOT / "tests/sections"
EXPECTED = json.loads((CASES / "expected.json").read_text())
FOIL = (CASES / "airfoil-title-refused/foil.dat").read_text().split("\n", 1)[1]
FINE = ("--tolerance", 0.005)


@pytest.fixture
def loft(tmp_path):
    """Lofts a table, and returns what was printed. The mesh is then in `loft.path`."""

    def run(text, *options, name="table.csv", status=0):
        (tmp_path / name).write_text(text)
        return batten("loft", name, *options, "-o", run.path, cwd=tmp_path, status=status).stderr

    run.path = tmp_path / "out.stl"
    return run


@pytest.mark.parametrize("device", ["cpu", "vulkan"])
@pytest.mark.parametrize("name", EXPECTED)
def test_reported_cases(name, device, tmp_path):
    case, path = EXPECTED[name], tmp_path / "out.stl"
    batten("loft", *case["arguments"].split(), "-o", path, "--device", device, cwd=CASES / name, env=VALIDATED)
    mesh = trimesh.load(path) if case.get("open") else solid(path)
    assert not crosses_itself(path)

    if "volume" in case:
        assert mesh.volume == pytest.approx(case["volume"][0], rel=case["volume"][1])
    for key, found in ("extent", mesh.extents), ("lowest", mesh.bounds[0]):
        for value, wanted in zip(found, case.get(key, [None] * 3), strict=True):
            assert wanted is None or value == pytest.approx(wanted[0], abs=wanted[1])


@pytest.mark.parametrize(
    "table",
    [
        "position,chord,twist,airfoil\n0,100,10,NACA 0012\n127,100,10,\n",
        "Yle Xle Zle Chord Ainc Afile\n0 0 0 100 10 NACA 0012\n127 0 0 100 10 NACA 0012\n",
        "no.,station no,span (mm),local chord,washout,foil\n1,1,0,100,-10,0012\n2,2,127,100,-10,0012\n",
        'position,chord,theta,airfoil\n0,100 mm,10°,0012\n5",10 cm,10 deg,0012\n',
        "position (mm);chord;beta (rad);airfoil\n0;0,1 m;0,174533;0012\n0-5-0;100 mm;0,174533;\n",
        "r chord twist airfoil\n0 mm 10 cm 10 NACA0012\n5 in 100 mm 10 NACA0012\n",
        "position,chord,twist,pivot,airfoil\n0,100,10,25%,0012\n127,100,10,1/4,0012\nTotal,200,20\n",
        "position,chord,twist,t/c,airfoil\n0,100,10,0.12,NACA 0018\n127,100,10,12%,\n",
        "position,chord,twist,thickness (mm)\n0,100,10,12\n127,100,10,12\n",
    ],
)
def test_spellings_of_one_wing(loft, table):
    loft(table, *FINE)
    mesh = solid(loft.path)
    assert mesh.volume == pytest.approx(NACA_0012_AREA * 100**2 * 127, rel=0.003)
    assert mesh.bounds[0][2] == pytest.approx(-75 * math.sin(math.radians(10)) - 0.124, abs=0.02)


def test_every_column_is_accounted_for(loft):
    lines = loft("r/R,c/R,beta,Cl\n0.2,0.2,30,1\n1,0.1,10,1\n", "NACA 4412", "--span", 100).splitlines()
    assert '"r/R" as position, "c/R" as chord, "beta" as twist' in lines[0]
    assert "warning" in lines[1] and '"Cl" is not used' in lines[1]
    assert solid(loft.path).extents[1] == pytest.approx(80)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("station_id,y,z\n0,0,0\n0,1,1\n1,0,0\n1,1,1\n", "lacks the coordinate x"),
        ("section,x\n0,0\n0,1\n1,0\n1,1\n", "lacks the coordinate y"),
        ("index,chord,airfoil\n1,100,0012\n2,100,0012\n", "lacks the position"),
        ("position,chord,airfoil\n0,100,NACA 64012\n9,100,\n", '2: "NACA 64012" is not one of'),
        ("position,chord,airfoil\n0,100 deg,0012\n9,100,\n", "2: column 2 is in degrees"),
        ("r/R,chord,airfoil\n0.2,100,0012\n1,100,\n", "--span"),
        (FOIL + "flap\n" + FOIL, "one outline"),
        (FOIL + FOIL, "one outline"),
        ("position;chord;airfoil\n0;2,613;0012\n9,5;2.931;\n", "3: other numbers have a decimal comma"),
        ("ncols 2\nnrows 2\ncellsize 1\n1 2\n3   \n", "5: the grid ends after 3 of its 4"),
        ("1\n2 2 2\n" + "0 " * 24, "volumes"),
        ("plane\n0.0\nSURFACE\nWing\n8 1.0\nSECTION\n0 0 0 1 0\nSECTION\n0 5 0 1 0\n", "AVL"),
        ('<?xml version="1.0"?>\n<explane version="1.0">\n', "XFLR5"),
        ("10x7\n AIRFOIL SUMMARY DATA\n 1 2 3 4\n", "APC"),
        ("Cam 6x3\n2 3.05 ! Nblades\n0.5 5.8 ! CL0 CL_a\n", "QPROP"),
        ("200 1 0 0\n3 0\n2 2\n0 0 1 1\n", "GoTools"),
        ("3D Geometry File Format        4\0\0", "Rhino"),
    ],
)
def test_refusals_name_the_cause(loft, table, words):
    assert words in loft(table, status=1)
    assert not loft.path.exists()


@pytest.mark.parametrize(
    "text",
    [
        "X Y SECTION 12% 3\n" + FOIL,
        "Station C\n" + FOIL + "1 of 3 sheets\n2011 14\n",
        "root, 0.5, c\nsecond line 7\n" + FOIL + "\nalpha cl\n0 0.1\n4 0.5\n8 0.9\n12 1.2\n16 1.1\n",
    ],
)
def test_an_airfoils_title_and_notes_are_free(loft, text):
    assert "warning" not in loft(text, "--chord", 100, "--span", 100, *FINE)
    assert solid(loft.path).volume == pytest.approx(81706, rel=0.003)


def test_an_airfoil_is_not_rescaled_in_silence(loft):
    text = "".join(f"{250 * float(x)} {250 * float(y)}\n" for x, y in map(str.split, FOIL.splitlines()))
    assert "warning: table.csv: the airfoil runs from x = 0 to 250" in loft(text, "--chord", 100)
    assert solid(loft.path).extents[0] == pytest.approx(100, abs=0.1)


@pytest.mark.parametrize(
    ("table", "options", "span"),
    [
        ("position,chord,dihedral,airfoil\n0,100,45,0012\n300,100,45,\n", [], 300),
        ("position,chord,dihedral,airfoil\n0,100,45,0012\n300,100,0,\n", ["--mirror"], 600),
        ("position,z,chord,airfoil\n0,0,100,0012\n300,0,100,\n300,80,100,\n", ["--cant"], 380),
        ("position,z,chord,airfoil\n0,0,100,0012\n-300,0,100,\n-330,40,100,\n", ["--cant", "--mirror"], 700),
    ],
)
def test_canted_sections_keep_their_thickness(loft, table, options, span):
    assert "warning" not in loft(table, *options, *FINE)
    assert solid(loft.path).volume == pytest.approx(NACA_0012_AREA * 100**2 * span, rel=0.003)
    assert not crosses_itself(loft.path)


def test_true_twist_keeps_the_chord(loft):
    loft("position,chord,twist,airfoil\n0,100,80,0012\n300,100,0,\n", "--true-twist", *FINE)
    assert solid(loft.path).volume == pytest.approx(NACA_0012_AREA * 100**2 * 300, rel=0.003)


def test_a_trailing_edge_to_print(loft):
    loft(FOIL, "--chord", 100, "--trailing-edge", 0.8, *FINE)
    points = solid(loft.path).vertices
    assert np.ptp(points[points[:, 0] > 99.999, 2]) == pytest.approx(0.8, abs=1e-3)


def rings(*sizes):
    turns = np.linspace(0, 2 * math.pi, 24, endpoint=False)
    return "x,y,z\n" + "".join(f"{r * math.cos(a)},{r * math.sin(a)},{z}\n" for z, r in sizes for a in turns)


@pytest.mark.parametrize(
    ("table", "options", "advice"),
    [
        ("position,chord,airfoil\n-500,100,0012\n0,200,\n500,100,\n", [], "--method linear"),
        (rings((0, 30), (100, 30), (110, 10), (150, 10)), [], "--method monotone"),
        ("x,y,z\n0,0,0\n0,1,0.3\n0,1.2,1\n5,0,0\n5,1,0.3\n5,1.2,1\n", ["--mirror"], "--corner"),
    ],
)
def test_a_bulge_is_named_with_its_cure(loft, table, options, advice):
    printed = loft(table, *options)
    cure = printed[printed.index(advice) :].split()[:2]
    assert "warning" not in loft(table, *options, *cure)


def test_an_esri_grid_far_from_the_origin(loft):
    heights = [[10 * row + 0.001 * column for column in range(5)] for row in range(4, -1, -1)]
    heights[0][0] = -1
    text = "NCOLS 5\nNROWS 5\nXLLCENTER 5597050.1\nYLLCENTER 4380220.3\nCELLSIZE 0.1\nNODATA_VALUE -1\n"
    assert "moved to (0, 0)" in loft(text + "\n".join(" ".join(map(str, row)) for row in heights))
    mesh = trimesh.load(loft.path)
    x, y, z = mesh.vertices.T
    assert z == pytest.approx(100 * (y - 0.05) + 0.01 * (x - 0.05), abs=0.01)
    assert (mesh.area_faces * mesh.face_normals[:, 2]).sum() == pytest.approx(15 * 0.01, rel=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_gaps_leave_the_cells_that_have_four_heights(loft, seed):
    known = np.random.default_rng(seed).random((14, 14)) > 0.15
    loft("ncols 14\nnrows 14\ncellsize 1\n" + " ".join("7" if k else "-9999" for k in known.ravel()))
    whole = known[1:, 1:] & known[:-1, 1:] & known[1:, :-1] & known[:-1, :-1]
    a, b, c, d = whole[1:, 1:], whole[:-1, :-1], whole[:-1, 1:], whole[1:, :-1]
    pinches = (a == b) & (c == d) & (a != c)
    assert trimesh.load(loft.path).area == pytest.approx(whole.sum() + pinches.sum())


def test_plot3d_blocks_join_where_their_corners_differ(loft):
    def block(turns):
        a, b = np.meshgrid(turns * math.pi / 12, np.linspace(0, math.pi, 13), indexing="ij")
        return np.array([np.cos(a) * np.sin(b), np.sin(a) * np.sin(b), np.cos(b)]).round(14)

    west = block(np.arange(12, 25))
    blocks = [block(np.arange(13)), west[:, :, :6], west[:, :, 5:]]
    text = "3\n" + "".join(f"{b.shape[1]} {b.shape[2]} 1\n" for b in blocks)
    loft(text + " ".join(str(x) for b in blocks for x in b.transpose(0, 2, 1).ravel()), "--tolerance", 2e-4)
    assert solid(loft.path).volume == pytest.approx(4 * math.pi / 3, rel=0.002)


@pytest.mark.parametrize(
    "table",
    [
        "axis,name,bow,1,aft\nlength,station,0,48,96\nheights,sheer,2-0-0,2-0-0,2-0-0\n,chine,0-6-0,x,0-6-0\n"
        ",keel,0-0-0,0-0-0,0-0-0\nwidths,sheer,2-6-0,2-6-0,2-6-0\n,chine,1-8-0,x,1-8-0\n",
        "station (ft),0,4,8\nHeights (in)\nsheer,6,6,6\nkeel,30,30,30\nchine,24,24,24\n"
        "Half-breadths (in)\nsheer,30,30,30\nchine,20,20,20\nkeel,0,0,0\n",
        "station,sheer height,sheer width,chine height,chine width,keel height\n0,24,30,6,20,0\n96,24,30,6,20,0\n",
    ],
)
def test_a_chine_is_a_crease(loft, table):
    loft(table, "--mirror")
    mesh = solid(loft.path)
    assert mesh.volume == pytest.approx(96 * (20 * 6 + 50 * 18))
    assert mesh.vertices[np.argmax(mesh.vertices[:, 1]), 2] == mesh.bounds[1][2]


@pytest.mark.parametrize(
    ("name", "extent"),
    [
        ("hull/cartopper_chines.csv", [138, 48.25, 27]),
        ("hull/dory_chines.csv", [21, 6.06, 3.357]),
        ("hull/sharpie_feet_inches_eighths.csv", [168, 58.25, 30.25]),
        ("grid/plot3d_sphere.fmt", [2, 2, 2]),
    ],
)
def test_public_solids(name, extent, tmp_path):
    mirror = ["--mirror"] if name.startswith("hull") else []
    assert "warning" not in batten("loft", corpus(name), *mirror, "-o", tmp_path / "a.stl").stderr
    assert solid(tmp_path / "a.stl").extents == pytest.approx(extent, rel=0.005)
    assert not crosses_itself(tmp_path / "a.stl")


def test_a_public_propeller(tmp_path):
    table = corpus("airfoil/propeller_uiuc_10x7.txt")
    batten("loft", table, "NACA 0012", "--span", 127, "--blades", 3, *FINE, "-o", tmp_path / "a.stl")
    radius, chord, _ = np.loadtxt(table, skiprows=1).T * 127
    mesh = solid(tmp_path / "a.stl")
    assert mesh.body_count == 3
    assert mesh.volume == pytest.approx(3 * NACA_0012_AREA * np.trapezoid(chord**2, radius), rel=0.01)
