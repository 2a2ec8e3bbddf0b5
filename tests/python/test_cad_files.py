"""STEP and IGES as people have them, and the choice of reader."""

import gzip
import io
import json
import math
import zipfile

import pytest

from helpers import BUILD, IGES, STEP, batten, corpus, needs, result


def zipped(data):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as writer:
        writer.writestr("cylinder.stp", data)
    return archive.getvalue()


FORMS = {
    "a.gz": gzip.compress,
    "a.stpZ": zipped,
    "no-extension": bytes,
    "marked.txt": lambda data: b"\xef\xbb\xbf" + data,
    "windows.dat": lambda data: data.replace(b"\n", b"\r\n"),
    "old-mac.csv": lambda data: data.replace(b"\n", b"\r"),
    "one-line": lambda data: data.replace(b"\n", b""),
}


def assert_cylinder(*arguments, **options):
    said = result("mesh", *arguments, "-o", "/dev/null", "--format", "stl", "--tolerance", 1e-3, **options)
    assert said["volume"] == pytest.approx(20 * math.pi, abs=28 * math.pi * 1e-3) and not said["warnings"]


@pytest.mark.parametrize("name", FORMS)
@pytest.mark.parametrize("source", [STEP / "cylinder.step", IGES / "sewn.igs"], ids=["step", "iges"])
def test_any_name_packing_or_line_ends(tmp_path, source, name):
    (tmp_path / name).write_bytes(FORMS[name](source.read_bytes()))
    assert_cylinder(tmp_path / name)
    with (tmp_path / name).open("rb") as stream:
        assert_cylinder("-", stdin=stream)


def test_a_packed_file_loses_both_extensions_in_a_folder(tmp_path):
    (tmp_path / "a.step.gz").write_bytes(gzip.compress((STEP / "cylinder.step").read_bytes()))
    batten("mesh", tmp_path / "a.step.gz", "-o", f"{tmp_path}/out/")
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["a.stl"]


@pytest.mark.parametrize("pack", [gzip.compress, zipped])
def test_archives_that_are_damaged_or_unpack_to_too_much(tmp_path, pack):
    for data, words in [
        (pack((STEP / "cylinder.step").read_bytes())[:200], "damaged"),
        (pack(b"ISO-10303-21;" + b" " * 200_000_000), "limit"),
    ]:
        (tmp_path / "a.stpZ").write_bytes(data)
        assert words in batten("info", tmp_path / "a.stpZ", status=1).stderr


def test_a_lost_face_is_named_and_gives_status_3(tmp_path):
    (tmp_path / "a.step").write_text((STEP / "cylinder.step").read_text().replace("CYLINDRICAL", "UNHEARD_OF"))
    said = result("mesh", tmp_path / "a.step", "-o", tmp_path / "a.stl", status=3)
    assert said["failed_faces"] == 1 and "#22: in #5 UNHEARD_OF_SURFACE, on line 10" in said["warnings"][0]


def test_info_shows_the_tree_first():
    lines = batten("info", STEP / "assembly.step").stdout.splitlines()
    assert lines[:4] == ["assembly: 8 nodes", '  "café; #1"', '    "front"', '      "left": part 0, "pin Ø4"']
    nodes = result("info", STEP / "assembly.step")["nodes"]
    assert [node["parent"] for node in nodes] == [None, 0, 1, 1, 0, 4, 4, 0]


def importer(tmp_path, script):
    (tmp_path / "importer").write_text(f"#!/bin/sh\n{script}\n")
    (tmp_path / "importer").chmod(0o755)
    return {"BATTEN_IMPORTER": str(tmp_path / "importer")}


def test_the_importer_may_be_missing_or_crash(tmp_path):
    missing, crashing = {"BATTEN_IMPORTER": str(tmp_path / "none")}, importer(tmp_path, "kill -SEGV $$")
    for env, words in [(missing, "Install Open CASCADE"), (crashing, "cylinder.step: the importer crashed")]:
        assert words in batten("info", STEP / "cylinder.step", "--reader", "occt", env=env, status=1).stderr
        assert_cylinder(STEP / "cylinder.step", env=env)


def test_the_importer_takes_a_file_that_is_refused(tmp_path):
    (tmp_path / "a.step").write_text("ISO-10303-21;")
    net = [[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 0]]]
    model = json.dumps({"batten": 1, "surfaces": [{"type": "nurbs", "degree": [1, 1], "points": net}]})
    env = importer(tmp_path, f"echo '{model}'")
    assert "so it was read by the importer" in batten("info", tmp_path / "a.step", env=env).stderr
    assert "cut short" in batten("info", tmp_path / "a.step", "--reader", "own", env=env, status=1).stderr


@pytest.mark.parametrize("reader", ["own", "occt"])
def test_a_cad_file_is_converted_without_loss(tmp_path, reader):
    needs(BUILD / ("batten-import" if reader == "occt" else "batten"))
    step = corpus("step/occt61_as1_assembly.stp")
    batten("convert", step, "-o", tmp_path / "a.json", "--reader", reader)
    for name, source in [("a.glb", tmp_path / "a.json"), ("b.glb", step)]:
        batten("mesh", source, "-o", tmp_path / name, "--reader", reader)
    assert (tmp_path / "a.glb").read_bytes() == (tmp_path / "b.glb").read_bytes()
