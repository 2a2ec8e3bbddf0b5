"""Tables for sweeps, walls, rails and holes, and solids made of them whose volumes have closed forms."""

import math

import numpy as np

from helpers import NACA_0012_AREA

PI = math.pi


def circle(radius, x=0, y=0, count=48):
    angles = np.linspace(0, 2 * PI, count, endpoint=False)
    return np.c_[x + radius * np.cos(angles), y + radius * np.sin(angles)]


def rectangle(width, height):
    return np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * [width / 2, height / 2]


def at(outline, z):
    return np.c_[outline, np.full(len(outline), z)]


def helix(radius, pitch, turns, count):
    angles = np.linspace(0, 2 * PI * turns, count)
    return np.c_[radius * np.cos(angles), radius * np.sin(angles), pitch * angles / (2 * PI)]


def table(*lines):
    """Curves with a blank line between each two."""
    return "\n".join("".join(",".join(f"{x:.12g}" for x in point) + "\n" for point in line) for line in lines)


def frustum(low, high, height):
    return PI * height * (low * low + low * high + high * high) / 3


def length_of(points):
    return np.linalg.norm(np.diff(points, axis=0), axis=1).sum()


def knot(count):
    a = np.linspace(0, 2 * PI, count)
    return 10 * np.c_[np.sin(a) + 2 * np.sin(2 * a), np.cos(a) - 2 * np.cos(2 * a), -np.sin(3 * a)]


def sweep(profile, path, *options):
    return ["sweep", table(*profile) if isinstance(profile, list) else table(profile), table(path), *options]


def loft(sections, *options):
    return ["loft", table(*sections), *options]


def command_in(folder, words):
    """Saves each word that is a table, and puts its file in its place."""
    for i, word in enumerate(words):
        if "\n" in str(word):
            (folder / f"table{i}.csv").write_text(word)
    return [folder / f"table{i}.csv" if "\n" in str(word) else word for i, word in enumerate(words)]


UP = [[0, 0, 0], [0, 0, 40]]
ELBOW = [[0, 0, 0], [50, 0, 0], [50, 30, 0]]
RUN = [[0, 0, 0], [40, 0, 0], [70, 40, 0], [70, 40, 30]]
RING = at(circle(30, count=96), 0)
FRAME = at(rectangle(60, 40), 0)
CYLINDER = [at(circle(10), 0), at(circle(10), 40)]
CONE = [at(circle(10), 0), at(circle(25), 20)]  # it leans by 3 in 4, so a wall of 2 is 2.5 wide in a level plane
ELL = np.array([[0, 0], [20, 0], [20, 8], [8, 8], [8, 20], [0, 20]])
DUMBBELL = np.array([[0, 0], [30, 0], [30, 10], [20, 10], [20, 1], [10, 1], [10, 10], [0, 10]])
SPHERE = [
    at(circle(20 * math.sin(a), count=48 if 0 < a < 3.14 else 1), -20 * math.cos(a)) for a in np.linspace(0, PI, 25)
]
HELIX_LENGTH = 3 * math.hypot(2 * PI * 20, 10)
BULGE = np.linspace(0, 40, 21)
BARREL_RAILS = [
    np.c_[np.outer(10 + BULGE * (40 - BULGE) / 100, way), BULGE] for way in ([1, 0], [0, 1], [-1, 0], [0, -1])
]
BOWL = "x,0,5,10,15,20\n" + "".join(
    f"{y}," + ",".join(str(3 + ((x - 10) ** 2 + (y - 10) ** 2) / 25) for x in range(0, 21, 5)) + "\n"
    for y in range(0, 21, 5)
)
POND = "ncols 7\nnrows 7\nxllcenter 0\nyllcenter 0\ncellsize 10\nnodata_value -9\n" + "".join(
    " ".join("-9" if (x, y) == (3, 3) else str(x) for x in range(7)) + "\n" for y in range(7)
)
# Beside a notch the wall is round: it takes a quarter of a disc, where a mitre would take a square.
ELL_INSET = 16 * 4 * 2 - 16 + 4 - PI

# For each: the command, the volume, and the number of closed shells.
SOLIDS = {
    "helix": (sweep(circle(2), helix(20, 10, 3, 200)), 4 * PI * HELIX_LENGTH, 1),
    "ring": (sweep(circle(4, x=3), RING, "--closed"), 16 * PI * 2 * PI * 27, 1),
    "knot": (sweep(rectangle(4, 2), knot(300)), 8 * length_of(knot(100000)), 1),
    "moebius": (sweep(rectangle(6, 2), RING, "--closed", "--twist", 180), 12 * 2 * PI * 30, 1),
    "frame": (sweep(rectangle(4, 6), FRAME, "--closed"), 24 * 200, 1),
    "elbow": (sweep(circle(5), ELBOW), 25 * PI * 80, 1),
    "run": (sweep(rectangle(4, 6), RUN), 24 * 120, 1),
    "twisted": (sweep(rectangle(10, 4), UP, "--twist", 270), 40 * 40, 1),
    "tapered": (sweep(circle(10), UP, "--end-scale", 0.5), frustum(10, 5, 40), 1),
    "airfoil": (["sweep", "NACA 0012", table(ELBOW), "--chord", 20], NACA_0012_AREA * 400 * (80 - 2 * 20 * 0.4204), 1),
    "profile-with-hole": (sweep([rectangle(10, 10), circle(3)], ELBOW), (100 - 9 * PI) * 80, 1),
    "pipe": (sweep(circle(5), ELBOW, "--wall", 1, "--open", "both"), 9 * PI * 80, 1),
    "coiled-pipe": (sweep(circle(3), helix(20, 10, 3, 200), "--wall", 1, "--open", "both"), 5 * PI * HELIX_LENGTH, 1),
    "hollow-ring": (sweep(circle(4), RING, "--closed", "--wall", 1), 7 * PI * 2 * PI * 30, 2),
    "hollow-run": (sweep(rectangle(4, 6), RUN, "--wall", 1), 24 * 120 - 8 * 118, 2),
    "swept-ell": (sweep(ELL, UP, "--wall", 2, "--open", "both"), (256 - ELL_INSET) * 40, 1),
    "swept-funnel": (
        sweep(circle(10), [[0, 0, 0], [0, 0, 20]], "--end-scale", 2.5, "--wall", 2, "--open", "both"),
        frustum(10, 25, 20) - frustum(7.5, 22.5, 20),
        1,
    ),
    "cup": (loft(CYLINDER, "--wall", 2, "--open", "last"), PI * (4000 - 64 * 38), 1),
    "can": (loft(CYLINDER, "--wall", 2), PI * (4000 - 64 * 36), 2),
    "bowl": (loft(CONE, "--wall", 2, "--open", "last"), frustum(10, 25, 20) - frustum(9, 22.5, 18), 1),
    "box": (loft([at(rectangle(20, 10), z) for z in (0, 30)], "--wall", 1, "--open", "first"), 6000 - 18 * 8 * 29, 1),
    "ell": (loft([at(ELL, z) for z in (0, 30)], "--wall", 2), 256 * 30 - ELL_INSET * 26, 2),
    "ball": (loft(SPHERE, "--wall", 3), 4 * PI * (8000 - 17**3) / 3, 2),
    "spike": (
        loft([at(circle(15), 0), [[0, 0, 20]]], "--wall", 2, "--open", "first"),
        frustum(15, 0, 20) - frustum(12.5, 0, 50 / 3),
        1,
    ),
    "tube": (loft([at(circle(r), z) for z in (0, 40) for r in (10, 6)]), 64 * PI * 40, 1),
    "two-holes": (
        loft(
            [
                at(outline, z)
                for z, way in ((0, 1), (30, -1))
                for outline in (rectangle(40, 20), *[circle(3, -10), circle(5, 10)][::way])
            ]
        ),
        (800 - 34 * PI) * 30,
        1,
    ),
    "barrel": (loft(CYLINDER, "--rails", table(*BARREL_RAILS)), PI * 40 * (100 + 20 * 4 * 2 / 3 + 16 * 8 / 15), 1),
    "terrain": (["loft", BOWL, "--base", 2], 400 * (2 + 2 * (100 / 3) / 25), 1),
    "terrain-with-pond": (["loft", POND, "--base", 1, "--units", "mm"], (3600 - 400) * 4, 1),
}
