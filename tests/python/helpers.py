"""Running the built programs."""

import json
import os
import shutil
import struct
import subprocess
from pathlib import Path

import pytest
import trimesh

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("BATTEN_BUILD", ROOT / "build"))
BATTEN = BUILD / "batten"
EXAMPLES = ROOT / "examples"
DATA = ROOT / "tests/data"
STEP = ROOT / "tests/cases/step"
IGES = ROOT / "tests/cases/iges"
DIALECTS = ROOT / "tests/cases/dialects"
DOME = EXAMPLES / "onion-dome.json"
VALIDATED = {
    "VK_INSTANCE_LAYERS": "VK_LAYER_KHRONOS_validation",
    "VK_LAYER_ENABLES": "VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT",
    "XDG_RUNTIME_DIR": str(BUILD),
}
# Of a NACA 0012 section of unit chord, by integrating its formula.
NACA_0012_AREA = 1.2 * (0.2969 * 2 / 3 - 0.126 / 2 - 0.3516 / 3 + 0.2843 / 4 - 0.1015 / 5)


def run(*command, status=0, env=None, text=True, **options):
    done = subprocess.run(
        [str(word) for word in command],
        capture_output=True,
        text=text,
        env=os.environ | (env or {}),
        timeout=800,
        **options,
    )
    assert done.returncode == status, f"{done.stdout[-3000:]}\n{done.stderr[-3000:]}"
    assert "Validation " not in str(done.stdout[:100000])
    return done


def batten(*arguments, **options):
    return run(BATTEN, *arguments, **options)


def result(*arguments, **options):
    return json.loads(batten(*arguments, "--json", **options).stdout)


def needs(*programs):
    for program in programs:
        if not shutil.which(str(program)):
            pytest.skip(f"{program} is missing")


def corpus(name):
    folder = ROOT.parent / "shared/corpus"
    if not folder.is_dir():
        pytest.skip("the corpus is missing")
    return folder / name


def glb_json(path):
    data = path.read_bytes()
    _, _, total, length = struct.unpack_from("<4I", data)
    assert total == len(data) and length % 4 == 0
    return json.loads(data[20 : 20 + length]), data[28 + length :]


def repository(folder):
    """A git repository of the working tree as it is now. Returns its URL."""
    for name in run("git", "ls-files", "-co", "--exclude-standard", cwd=ROOT).stdout.splitlines():
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    for step in ["init -q -b main", "add -A", "-c user.name=test -c user.email=test@example.invalid commit -qm tree"]:
        run("git", *step.split(), cwd=folder)
    return folder.as_uri()


def crosses_itself(path):
    """By TetGen, which tests every pair of triangles exactly."""
    needs("tetgen")
    mesh = trimesh.load(path)
    mesh.export(path.with_suffix(".off"), digits=17)
    done = subprocess.run(["tetgen", "-d", path.with_suffix(".off")], capture_output=True, text=True, timeout=200)
    return "No faces are intersecting" not in done.stdout


def solid(path):
    """The mesh in a file, which must be closed, manifold and wound alike."""
    mesh = trimesh.load(path)
    assert mesh.is_watertight and mesh.is_winding_consistent and mesh.volume > 0
    return mesh
