"""Sweeps, rails, walls, holes and bases, through the command."""

import numpy as np
import pytest
import trimesh
from scipy.spatial import cKDTree

from helpers import EXAMPLES, VALIDATED, batten, crosses_itself, result, solid
from parts import (
    BARREL_RAILS,
    BOWL,
    CYLINDER,
    DUMBBELL,
    ELBOW,
    PI,
    RING,
    SOLIDS,
    UP,
    at,
    circle,
    command_in,
    helix,
    loft,
    rectangle,
    sweep,
    table,
)


@pytest.fixture
def make(tmp_path):
    """Runs a command whose tables are given as text, and returns what it printed. The output is `make.path`."""

    def run(words, *options, kind="stl", **how):
        run.path = tmp_path / f"out.{kind}"
        return batten(*command_in(tmp_path, words), *options, "-o", run.path, **how).stderr

    return run


def points_of(model, surface, us, vs):
    """Of shape (len(us), len(vs), 3)."""
    lines = "".join(f"{u} {v}\n" for u in us for v in vs)
    printed = batten("eval", model, "--surface", surface, input=lines).stdout
    return np.array(printed.split(), float).reshape(len(us), len(vs), 6)[..., :3]


def shells_of(mesh):
    return mesh.split(only_watertight=False)


def distances(mesh, points):
    """To the nearest of the triangles that have a corner or their middle near each point."""
    mesh = mesh.subdivide_to_size(mesh.scale / 60, max_iter=12)
    _, near = cKDTree(mesh.triangles_center).query(points, 96)
    repeated = np.repeat(points, near.shape[1], axis=0)
    feet = trimesh.triangles.closest_point(mesh.triangles[near.ravel()], repeated)
    return np.linalg.norm(feet - repeated, axis=1).reshape(near.shape).min(axis=1)


@pytest.mark.parametrize("device", ["cpu", "vulkan"])
@pytest.mark.parametrize("name", SOLIDS)
def test_closed_forms(make, name, device):
    words, volume, shells = SOLIDS[name]
    tolerance = 0.002
    said = make(words, "--tolerance", tolerance, "--device", device, env=VALIDATED)
    mesh = solid(make.path)
    assert "warning" not in said
    assert mesh.volume == pytest.approx(volume, abs=tolerance * mesh.area)
    assert mesh.body_count == shells


@pytest.mark.parametrize("name", SOLIDS)
def test_a_saved_part_is_the_same_and_does_not_cross_itself(make, name):
    words, volume, _ = SOLIDS[name]
    make(words, kind="json")
    figures = result("mesh", make.path, "--tolerance", 0.02, "-o", make.path.with_suffix(".stl"))
    assert figures["volume"] == pytest.approx(volume, abs=0.02 * figures["area"])
    assert not crosses_itself(make.path.with_suffix(".stl"))


def test_a_sweep_is_the_true_one(make):
    """Along a helix, the frame that turns least lags Frenet's by the torsion times the length."""
    radius, rise, turns, twist, end_scale = 20, 15 / (2 * PI), 2, 100, 0.6
    make(sweep(rectangle(6, 2), helix(radius, 15, turns, 400), "--twist", twist, "--end-scale", end_scale), kind="json")
    share = np.linspace(0, 1, 301)
    corners = points_of(make.path, 0, share, [0, 0.25, 0.5, 0.75])

    angle, speed = 2 * PI * turns * share, np.hypot(radius, rise)
    outward = np.c_[np.cos(angle), np.sin(angle), 0 * angle]
    tangent = np.c_[-radius * np.sin(angle), radius * np.cos(angle), rise + 0 * angle] / speed
    turn = np.radians(twist) * share - rise / speed * angle
    x = -outward * np.cos(turn)[:, None] - np.cross(tangent, outward) * np.sin(turn)[:, None]
    scale = (1 + (end_scale - 1) * share)[:, None]
    for k, (a, b) in enumerate(rectangle(6, 2)):
        expected = helix(radius, 15, turns, 301) + scale * (a * x + b * np.cross(tangent, x))
        assert np.linalg.norm(corners[:, k] - expected, axis=1).max() < 1e-5 * 64


def test_a_stray_blank_line_parts_nothing(make):
    wire, coil = circle(2), helix(20, 10, 3, 200)
    make(["sweep", table(wire[:9], wire[9:]), table(coil[:1], coil[1:])], "--tolerance", 0.002)
    assert solid(make.path).volume == pytest.approx(SOLIDS["helix"][1], rel=2e-3)


def test_a_path_far_from_the_origin(make):
    make(sweep(circle(2), helix(20, 10, 5, 1000) + 1e5), "--tolerance", 0.05)
    mesh = solid(make.path)
    mesh.apply_translation([-1e5] * 3)
    assert mesh.volume == pytest.approx(4 * PI * 5 * np.hypot(40 * PI, 10), abs=0.05 * mesh.area)


def test_a_profile_along_z_keeps_its_axes_and_any_other_stands_upright(make):
    profile = rectangle(4, 2) + np.array([10, 20])
    make(sweep(profile, UP))
    assert solid(make.path).bounds.ravel() == pytest.approx([8, 19, 0, 12, 21, 40])
    make(sweep(profile, [[0, 0, 0], [40, 0, 0]]))
    assert solid(make.path).bounds.ravel() == pytest.approx([0, 8, 19, 40, 12, 21])


def test_a_models_curve_is_a_path(make, tmp_path):
    (tmp_path / "path.json").write_text(
        '{"batten": 1, "units": "cm", '
        '"curves": [{"type": "ellipse", "center": [0, 0, 0], "a": [3, 0, 0], "b": [0, 3, 0]}]}'
    )
    make(["sweep", "x (mm),y (mm)\n" + table(circle(5)), tmp_path / "path.json"], "--tolerance", 1e-4)
    assert solid(make.path).volume == pytest.approx(PI * 0.25 * 6 * PI, rel=1e-3)


@pytest.mark.parametrize(
    ("words", "place"),
    [
        (sweep(circle(5), at(circle(4, x=100)[:20], 7)), "radius of"),
        (sweep(circle(5), [[0, 0, 0], [30, 0, 0], [30, 6, 0], [0, 6, 0]]), "(30, 0, 0)"),
    ],
)
def test_a_tight_bend_is_named(make, words, place):
    said = make(words)
    assert "crosses itself" in said and place in said


def test_a_bend_away_from_the_profile_is_not(make):
    assert "warning" not in make(sweep(circle(2, x=-6), at(circle(4)[:20], 0)))


def lobed(radius, lobes, depth, turn=0):
    angles = np.linspace(0, 2 * PI, 96, endpoint=False)
    return (radius * (1 + depth * np.cos(lobes * angles)))[:, None] * np.c_[
        np.cos(angles + turn), np.sin(angles + turn)
    ]


def random_vase(seed):
    random = np.random.default_rng(seed)
    lobes, heights = random.integers(2, 6), np.cumsum(random.uniform(15, 30, random.integers(2, 6)))
    sections = [
        at(lobed(random.uniform(14, 24), lobes, random.uniform(0, 0.25), random.uniform(0, 0.3)), z) for z in heights
    ]
    return loft(sections, "--method", random.choice(["cubic", "linear", "monotone"])), random.uniform(1, 6)


WALLED = {
    "wing": (["loft", EXAMPLES / "wing.csv"], 3),
    "mirrored-wing": (["loft", EXAMPLES / "wing.csv", "--mirror"], 1.5),
    "hull": (["loft", EXAMPLES / "hull.csv", "--mirror"], 0.05),
    "fuselage": (["loft", EXAMPLES / "fuselage.csv", "--rails", EXAMPLES / "fuselage-rails.csv"], 2),
    "square-to-round": (loft([at(rectangle(20, 20), 0), at(circle(8), 40)]), 2),
    "dumbbell": (loft([at(DUMBBELL, 0), at(DUMBBELL * 1.2, 30)]), 1),
    "waist": (loft([at(circle(r), 15 * i) for i, r in enumerate([10, 6, 1.5, 6, 10])]), 2),
    "twisted": (sweep(rectangle(12, 6), UP, "--twist", 180), 1),
    "horn": (sweep(circle(6), helix(20, 25, 1, 60), "--end-scale", 0.1), 1),
    "tapered-elbow": (sweep(circle(8), ELBOW, "--end-scale", 0.6), 1),
    "ring": (
        loft(
            [
                np.c_[np.outer(30 + circle(r)[:, 0], [np.cos(a), np.sin(a)]), circle(r)[:, 1]]
                for a, r in zip(np.arange(8) * PI / 4, [5, 7] * 4, strict=True)
            ],
            "--closed",
        ),
        1,
    ),
} | {f"vase-{seed}": random_vase(seed) for seed in (0, 1, 2, 3, 4, 10)}


@pytest.mark.parametrize("name", WALLED)
def test_a_wall_is_as_thick_as_asked(make, name):
    words, wall = WALLED[name]
    make(words, "--wall", wall, "--tolerance", wall / 200)
    outside, *cavities = sorted(shells_of(solid(make.path)), key=lambda shell: -shell.volume)
    assert cavities and all(cavity.volume < 0 for cavity in cavities)

    inner = np.vstack([cavity.vertices[:: 1 + len(cavity.vertices) // 1000] for cavity in cavities])
    thickness = distances(outside, inner) / wall
    assert thickness.min() > 0.98 and np.quantile(thickness, 0.98) < 1.02

    make(words, "--wall", wall, "--tolerance", wall / 20)
    _, *cavities = sorted(shells_of(solid(make.path)), key=lambda shell: -shell.volume)
    trimesh.util.concatenate(cavities).export(make.path)
    assert not crosses_itself(make.path)


def test_a_thin_wall_narrows_the_default_tolerance(make):
    make(["loft", EXAMPLES / "wing.csv", "--wall", 0.3, "--open", "first"], kind="json")
    mesh = make.path.with_suffix(".stl")
    assert "may cross" in batten("mesh", make.path, "--tolerance", 0.5, "-o", mesh).stderr
    assert result("mesh", make.path, "-o", mesh)["tolerance"] == pytest.approx(0.06)
    solid(mesh)
    assert not crosses_itself(mesh)


@pytest.mark.parametrize("wall", [0.2, 1, 4])
def test_a_cavitys_corners_come_and_go(make, wall):
    """Along this wing the cavity's base closes to an edge, and its round nose becomes one."""
    make(["loft", EXAMPLES / "wing.csv", "--wall", wall])
    assert solid(make.path).body_count == 2 and not crosses_itself(make.path)


def test_what_is_too_thin_stays_solid(make):
    assert "stays solid" in make(loft(CYLINDER, "--wall", 10.5), "--tolerance", 0.002)
    assert solid(make.path).volume == pytest.approx(4000 * PI, rel=1e-3)
    assert "last end is thinner than two walls" in make(
        loft([CYLINDER[0], at(circle(1), 40)], "--wall", 2, "--open", "both")
    )
    assert solid(make.path).euler_number == 2


def wavy(start, end, swing):
    share = np.linspace(0, 1, 41)[:, None]
    return np.array(start) + share * np.subtract(end, start) + np.sin(2 * PI * share) * np.array(swing)


ARCH = np.c_[10 * np.cos(np.linspace(0, PI, 13)), 10 * np.sin(np.linspace(0, PI, 13))]
RAILED = {
    "one": (CYLINDER, [wavy([10, 0, 0], [10, 0, 40], [3, 0, 0])]),
    "backwards-and-between-points": (
        CYLINDER,
        [wavy([-6, 8, 40], [6, 8, 0], [0, 2, 0]), wavy([0, -10, 0], [0, -10, 40], [0, 1, 0])],
    ),
    "corners": (
        [at(rectangle(20, 10), z) for z in (0, 20, 40)],
        [wavy([x, y, 0], [x, y, 40], [x / 5, y / 9, 0]) for x, y in rectangle(20, 10)],
    ),
    "side-and-corner": (
        [at(rectangle(20, 10), z) for z in (0, 40)],
        [wavy([0, 5, 0], [4, 5, 40], [0, 2, 0]), wavy([10, -5, 0], [10, -5, 40], [1, 0, 0])],
    ),
    "square-to-round": (
        [at(rectangle(20, 20), 0), at(circle(10), 40)],
        [wavy([10, 10, 0], [6, 8, 40], [1, 1, 0]), wavy([-10, -10, 0], [-8, -6, 40], [0, 1, 0])],
    ),
    "open": (
        [at(ARCH, 0), at(ARCH * 2, 40)],
        [wavy([x, y, 0], [2 * x, 2 * y, 40], [x / 5, y / 4, 0]) for x, y in ARCH[::6]],
    ),
    "from-a-point": (
        [[[0, 0, 0]], at(circle(10), 40)],
        [wavy([0, 0, 0], [x, y, 40], [x / 10, y / 10, 0]) for x, y in circle(10, count=3)],
    ),
}


@pytest.mark.parametrize("name", RAILED)
def test_a_loft_passes_through_its_rails_and_its_sections(make, name):
    sections, rails = RAILED[name]
    make(
        loft(sections, "--rails", table(*rails), "--sections", "open" if name == "open" else "closed"),
        "--tolerance",
        0.002,
    )
    mesh = trimesh.load(make.path) if name == "open" else solid(make.path)
    assert distances(mesh, np.vstack([*sections, *rails]).astype(float)).max() < 0.003


def test_end_tangents(make):
    sections = [at(circle(10), 0), at(circle(10, x=30), 40)]
    make(loft(sections, "--start-tangent", "normal", "--end-tangent", "30,0,60"), kind="json")
    points = points_of(make.path, 0, [0, 1e-5, 1 - 1e-5, 1], [0.1, 0.6])
    assert (points[1] - points[0]) / 1e-5 == pytest.approx(np.array([[0, 0, 50]] * 2), abs=0.01)
    assert (points[3] - points[2]) / 1e-5 == pytest.approx(np.array([[30, 0, 60]] * 2), abs=0.01)


def rows(pattern, outlines):
    return "".join(pattern.format(*point, **names) + "\n" for names, outline in outlines for point in outline)


TUBE = [({"s": s, "k": k}, at(circle(r), z)) for s, z in enumerate((0, 40)) for k, r in enumerate((6, 10))]


@pytest.mark.parametrize(
    "text",
    [
        "section,loop,x,y,z\n" + rows("{s},{k},{},{},{}", TUBE),
        "section,x,y,z\n" + rows("{k}{s},{},{},{}", TUBE),
        "section,x,y,z\n" + "\n".join(rows("{s},{},{},{}", [outline]) for outline in TUBE),
        "x,y,z\n" + rows("{},{},{}", [(names, [*outline, outline[0]]) for names, outline in TUBE]),
    ],
    ids=["a column", "a name for each", "blank lines", "repeated starts"],
)
def test_ways_to_list_a_hole(make, text):
    assert "1 hole" in make(["loft", text], "--tolerance", 0.002)
    assert solid(make.path).volume == pytest.approx(64 * PI * 40, rel=1e-3)


def test_a_step_is_no_hole(make):
    make(
        loft([at(circle(r), z) for r, z in [(10, 0), (10, 5), (5, 5), (5, 15)]], "--method", "linear"),
        "--tolerance",
        0.002,
    )
    assert solid(make.path).volume == pytest.approx(750 * PI, rel=1e-3)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (sweep(circle(1), [[1, 2, 3], [1, 2, 3]]), "1 distinct point"),
        (sweep(circle(1), [[0, 0, 0], [9, 0, 0], [3, 0, 0]]), "turns straight back at (9, 0, 0)"),
        (sweep(at(circle(1), 5), UP), "plane z = 0"),
        (sweep([[[0, 0]]], UP), "1 distinct points"),
        (["sweep", table(circle(1)), table(UP, ELBOW)], "a path is one curve"),
        (["sweep", table(circle(1)), "0,0,0\n0,0,nan\n0,0,9\n"], ":2:"),
        (sweep(rectangle(4, 2), RING, "--closed", "--twist", 90), "end as it starts"),
        (sweep(circle(1), RING, "--closed", "--end-scale", 2), "end as it starts"),
        (sweep(circle(2), RING, "--closed", "--wall", 1, "--open", "both"), "no end to open"),
        (sweep(ARCH, UP, "--wall", 1, "--sections", "open"), "needs a solid"),
        (loft(CYLINDER, "--wall", 1e-5), "too thin"),
        (loft([CYLINDER[0], [[0, 0, 9]]], "--wall", 1, "--open", "last"), "last end cannot be open"),
        (loft(CYLINDER, "--rails", table([[10, 0, 0], [12.5, 0, 40]])), "rail 1 misses section 2 by 2.5"),
        (loft(CYLINDER, "--rails", table(BARREL_RAILS[0], BARREL_RAILS[0])), "rails 1 and 2 meet"),
        (loft(CYLINDER, "--rails", table(*BARREL_RAILS), "--end-tangent", "normal"), "rails cannot go with"),
        (loft([at(circle(10), 0), at(circle(5), 0), at(circle(10), 9)]), "every section needs the same number"),
        (loft([at(circle(r, x), z) for z in (0, 9) for r, x in ((10, 0), (5, 6))]), "hole 1 runs into the outside"),
        (loft([at(circle(r), z) for z in (0, 9) for r in (10, 5)], "--wall", 1), "their own walls"),
        (loft(CYLINDER, "--rails", table(np.vstack(BARREL_RAILS))), "turns back at its point"),
        (loft(CYLINDER, "--base", 1), "--base is for heights"),
        (["loft", BOWL, "--wall", 1], "--base makes heights a solid"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_cause(make, words, message):
    assert message in make(words, status=1)
    assert not make.path.exists()
