"""The Python package, as pip installs it."""

import ctypes
import importlib
import json
import pickle
import re
import sys
import threading

import numpy as np
import pytest
import trimesh

import parts
from helpers import DATA, DIALECTS, DOME, EXAMPLES, NACA_0012_AREA, ROOT, STEP, VALIDATED, repository, run

# Without the optimiser and the C++ programs, the build takes seconds.
QUICK = ["cmake.build-type=Unoptimised", "cmake.define.BATTEN_IMPORTER=OFF", "cmake.define.BATTEN_VIEWER=OFF"]
BUILDING = ["--no-build-isolation", *(f"--config-settings={each}" for each in QUICK)]
SQUARE = [[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 1]]]


def pip(verb, *arguments):
    run(sys.executable, "-m", "pip", verb, "--no-deps", "--no-index", "--no-cache-dir", *arguments)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    pip("install", *BUILDING, "--target", folder, f"git+{repository(tmp_path_factory.mktemp('origin'))}")
    return folder


@pytest.fixture(scope="module")
def batten(site):
    sys.path.insert(0, str(site))
    return importlib.import_module("batten")


def test_pip_installs_from_git_and_brings_the_command(tmp_path, site):
    arguments = ["mesh", DOME, "--grid", "3x3", "-o", tmp_path / "a.stl", "--json"]
    done = run(site / "bin/batten", *arguments, env={"PYTHONPATH": str(site)})
    assert json.loads(done.stdout)["triangles"] == 8
    assert (site / "batten/py.typed").is_file()


def test_a_wing_from_arrays_to_trimesh(site):
    said = run(sys.executable, EXAMPLES / "wing.py", DATA / "foil.dat", env={"PYTHONPATH": str(site)}).stdout
    assert said.startswith("watertight True")
    assert float(said.split()[-1]) == pytest.approx(NACA_0012_AREA * 200 * 200 * 500 * 7 / 12, rel=5e-3)


def test_a_sweep_on_dask(site):
    lines = run(sys.executable, EXAMPLES / "sweep.py", env={"PYTHONPATH": str(site)}).stdout.splitlines()
    volumes = [float(line.split()[-1]) for line in lines]
    # The radius is 40 + d (1 - s^2) for s from -1 to 1.
    assert volumes == pytest.approx(
        [100 * np.pi * (1600 + 160 * d / 3 + 8 * d * d / 15) for d in (-20, -10, 0, 10)], rel=2e-3
    )


def test_the_structs_are_the_headers(batten):
    layouts = re.findall(r"FIELD\(batten_(\w+), (\w+), (\d+), (\d+)\)", (ROOT / "tests/interface.c").read_text())
    fields = {(kind.replace("_", ""), name): (int(offset), int(size)) for kind, name, offset, size in layouts}
    structs = batten._structs
    for struct in [*structs.Sized.__subclasses__(), structs.ErrorRecord]:
        kind = {"Info": "meshinfo", "ErrorRecord": "error"}.get(struct.__name__, struct.__name__.lower())
        for name, _ in struct._fields_:
            assert (getattr(struct, name).offset, getattr(struct, name).size) == fields[kind, name]
    assert ctypes.sizeof(structs.ErrorRecord) == 1024


def test_meshes_and_points_of_a_saddle(batten):
    model = batten.Model().add_nurbs(SQUARE, (1, 1), weights=np.ones((2, 2)), knots=([0, 0, 5, 5], [1, 1, 2, 2]))
    mesh = batten.Engine("cpu").mesh(model, 1e-3, sources=True)
    assert mesh.vertices.base is mesh.normals.base and not mesh.surfaces.any()
    assert mesh.vertices[:, :2] == pytest.approx(mesh.uv, abs=1e-6)
    model.move_point(0, 3, [1, 1, 2])
    uv = np.random.default_rng(1).random((1000, 2))
    assert model.evaluate(uv)[0][:, 2] == pytest.approx(2 * uv.prod(axis=1))
    assert batten._model._doubles("uv", uv, None, 2) is uv


def test_curves_grids_and_files(batten, tmp_path):
    model = batten.Model("m").add_grid(SQUARE).add_curve([[0, 0, 0], [1, 1, 0], [2, 4, 0]], spacing="uniform")
    assert model.evaluate_curve([0.25])[0][0] == pytest.approx([0.5, 0.25, 0])
    model.save(tmp_path / "a.json")
    back = batten.read(tmp_path / "a.json")
    assert (back.units, back.surface_count) == ("m", 1)
    assert back.bounds == pytest.approx(np.array([[0, 0, 0], [2, 4, 1]]))
    info = batten.Engine().write(batten.loft_files(["NACA 0012"], chord=1, span=1), tmp_path / "a.stl", 1e-5)
    assert info.volume == pytest.approx(NACA_0012_AREA, rel=1e-3)
    assert (tmp_path / "a.stl").stat().st_size == 84 + 50 * info.triangles


def test_errors_are_exceptions_and_warnings_are_warnings(batten, tmp_path):
    with pytest.raises(batten.BattenError, match=r"none\.json: cannot read") as caught:
        batten.read(tmp_path / "none.json")
    assert pickle.loads(pickle.dumps(caught.value)).status == "file"
    with pytest.raises(batten.BattenError, match=r"section 1 has the shape \(2, 2\)"):
        batten.loft([[[0, 0], [1, 1]]])
    with pytest.warns(batten.BattenWarning, match="cut short"):
        batten.parse((STEP / "sphere.step").read_bytes().removesuffix(b"END-ISO-10303-21;\n"))


def test_pickling(batten):
    model = batten.read(EXAMPLES / "thick-dome.json")
    mesh = pickle.loads(pickle.dumps(model.mesh()))
    assert (pickle.loads(pickle.dumps(model)).mesh().vertices == mesh.vertices).all()


def test_other_threads_run_meanwhile(batten, tmp_path):
    """The library blocks on a pipe until this thread has written to it, which it could not do without the GIL."""
    run("mkfifo", tmp_path / "a.json")
    models = []
    reader = threading.Thread(target=lambda: models.append(batten.read(tmp_path / "a.json")))
    reader.start()
    (tmp_path / "a.json").write_text(DOME.read_text())
    reader.join()
    assert models[0].surface_count == 1


def test_an_assembly_has_its_tree(batten):
    model = batten.parse((STEP / "assembly.step").read_bytes())
    for own in [model, pickle.loads(pickle.dumps(model)), batten.read(STEP / "assembly.step", reader="own")]:
        (root,) = own.tree
        assert [node.name for node in root.walk()][:4] == ["café; #1", "front", "left", "right"]
        back = root.children[1]
        right = back.children[1]
        assert own.parts[right.part].name == "pin Ø4"
        assert np.allclose(back.transform @ right.transform @ [0, 0, 5, 1], [20, 35, 0, 1])
        assert np.allclose(back.transform @ right.transform, own.parts[right.part].placements[3])
    with pytest.raises(batten.BattenError, match="auto own occt"):
        batten.read(STEP / "assembly.step", reader="other")


def test_parts_have_arrays_and_go_to_trimesh_and_pyvista(batten):
    assembly = pickle.loads(pickle.dumps(batten.read(STEP / "assembly.step").mesh_parts(0.002)))
    pin, ball = assembly.parts
    on_bottom = (pin.vertices[pin.triangles][:, :, 2] == 0).all(axis=1)
    assert ((pin.surfaces == 1) == on_bottom).all() and (pin.colors[on_bottom] == [1, 0, 0, 1]).all()
    assert (ball.colors == [0, 1, 0, 0.75]).all() and not len(ball.edges)
    ends = pin.vertices[pin.edges]
    assert np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).sum() == pytest.approx(8 * np.pi, rel=1e-3)

    volume = (80 + 4 * 2.54**3 / 3) * np.pi
    scene, blocks = assembly.to_trimesh(), assembly.to_pyvista()
    assert len(scene.geometry) == 2 and all(mesh.is_volume for mesh in scene.geometry.values())
    assert scene.to_mesh().volume == pytest.approx(volume, rel=2e-3)
    assert len(blocks) == 5 and sum(block.volume for block in blocks) == pytest.approx(volume, rel=2e-3)
    assert scene.bounds.T.ravel() == pytest.approx(blocks.bounds, abs=1e-4)
    assert scene.bounds[1] == pytest.approx([22, 35, 42.54], abs=0.01)
    assert len(batten.read(DOME).to_trimesh().geometry) == 1


def test_writing_takes_the_commands_options(batten, tmp_path):
    model = batten.read(STEP / "assembly.step")
    batten.Engine().write(
        model, tmp_path, max_edge=1, only="pin*", regions="face", edges=True, split=True, format="obj"
    )
    text = (tmp_path / "pin_Ø4.obj").read_text()
    assert text.count("\ng ") == 3 and "\nl " in text and len(list(tmp_path.iterdir())) == 3


def test_a_model_is_a_picture_where_there_is_a_device(site):
    script = f"import batten, sys; sys.stdout.buffer.write(batten.read({str(DOME)!r})._repr_png_() or b'none')"
    for env, start in [(VALIDATED, b"\x89PNG"), ({"VK_ICD_FILENAMES": "/none"}, b"none")]:
        assert run(sys.executable, "-c", script, env=env | {"PYTHONPATH": str(site)}, text=False).stdout[:4] == start


def test_a_library_is_converted_past_a_bad_file(site, tmp_path):
    (tmp_path / "in/deep").mkdir(parents=True)
    (tmp_path / "in/bad.stp").write_text("no CAD file")
    (tmp_path / "in/deep/a.step").write_bytes((STEP / "faceted.step").read_bytes())
    script = EXAMPLES / "convert_library.py"
    said = run(
        sys.executable, script, tmp_path / "in", tmp_path / "out", env={"PYTHONPATH": str(site)}, status=1
    ).stdout
    assert "bad.stp: failed" in said and "a.step: 12 triangles" in said and (tmp_path / "out/deep/a.step.glb").exists()


def test_sweeps_rails_walls_and_step(batten, tmp_path):
    def volume(model):
        mesh = model.mesh(tolerance=0.002)
        return trimesh.Trimesh(mesh.vertices, mesh.faces).volume

    pipe = batten.sweep(parts.circle(5), parts.ELBOW, holes=[parts.circle(4)])
    pipe.save_step(tmp_path / "pipe.step")
    assert volume(batten.read(tmp_path / "pipe.step")) == pytest.approx(parts.SOLIDS["pipe"][1], rel=3e-3)
    assert volume(batten.loft(parts.CYLINDER, wall=2, open="last")) == pytest.approx(parts.SOLIDS["cup"][1], rel=3e-3)
    assert volume(batten.loft(parts.CYLINDER, rails=parts.BARREL_RAILS)) == pytest.approx(
        parts.SOLIDS["barrel"][1], rel=3e-3
    )

    _, profile, path, *_ = parts.command_in(tmp_path, parts.SOLIDS["tapered"][0])
    assert volume(batten.sweep_files(profile, path, end_scale=0.5, twist=30)) == pytest.approx(
        parts.SOLIDS["tapered"][1], rel=3e-3
    )
    (tmp_path / "bowl.csv").write_text(parts.BOWL)
    assert volume(batten.loft_files([tmp_path / "bowl.csv"], base=2)) == pytest.approx(
        parts.SOLIDS["terrain"][1], rel=3e-3
    )

    leaning = batten.loft(parts.CYLINDER, start_tangent=[30, 0, 40], end_tangent="normal")
    generatrix = json.loads(leaning.to_json())["surfaces"][0]["generatrix"]
    assert generatrix["start_tangent"] == [30, 0, 40] and generatrix["end_tangent"] == pytest.approx([0, 0, 40])


def test_bodies_faces_and_edges(batten):
    boss = next(body for body in batten.read(DIALECTS / "named-bodies.step").bodies if body.name == "boss")
    (wall,) = (face for face in boss.faces if face.kind == "cylinder")
    assert (wall.radius, wall.area, boss.volume) == pytest.approx((4, 48 * np.pi, 96 * np.pi), rel=1e-6)
    assert [face.kind for face in wall.neighbours] == ["plane", "plane"] and wall.body is boss

    [[(rim, _)]] = wall.neighbours[0].loops
    assert (rim.curve.kind, rim.length) == ("circle", pytest.approx(8 * np.pi)) and wall in rim.faces
    assert np.linalg.norm(rim.evaluate([0, 0.3, 0.8]) - rim.curve.origin, axis=1) == pytest.approx(4)
    assert rim.vertices == pytest.approx(rim.evaluate([0, 1]))


def test_measures_do_not_depend_on_the_mesh(batten):
    model = batten.read(DIALECTS / "named-bodies.step")
    volumes = [model.measure().volume, model.measure(0).volume, model.mesh_parts(1).parts[0].volume]
    assert volumes == pytest.approx([2464 + 96 * np.pi] * 3, rel=1e-6)
    assert np.isnan(model.mesh_parts(measures=False).parts[0].area)
    assert model.mesh(only=["boss", "label"], exclude="boss").info.area == pytest.approx(160)


def test_findings_and_supplied_files(batten):
    files = {path.name: path.read_bytes() for path in (DIALECTS / "external_parts").iterdir()}
    root = files.pop("fixture.step")
    with pytest.warns(batten.BattenWarning, match="belongs to no product"):
        assert not batten.parse(root, "fixture.step", files=files).mesh().info.faults

    del files["dowel.stp"]
    with pytest.warns(batten.BattenWarning, match="dowel.stp"):
        model = batten.parse(root, "fixture.step", files=files)
    assert model.findings == model.brep().findings == model.mesh().info.faults
    assert (model.findings[0].kind, model.findings[0].file) == ("missing_file", "fixture.step")


def test_a_far_model_and_a_split_by_body(batten, tmp_path):
    far = batten.read(DIALECTS / "far-from-origin.step")
    assert batten.Engine().write(far, tmp_path / "a.glb", 0.001).volume == pytest.approx(750 * np.pi, rel=1e-3)
    assert far.mesh(0.001, origin=(250000, 120000, 10000)).vertices.max(axis=0) == pytest.approx([5, 5, 30], abs=1e-3)

    batten.Engine().write(batten.read(DIALECTS / "named-bodies.step"), tmp_path, split=True, by="body")
    assert sorted(path.stem for path in tmp_path.glob("*.stl")) == ["boss", "label", "plate"]
