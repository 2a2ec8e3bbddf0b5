"""Findings as records, their exit statuses, and the repairs that make them needless."""

import json
import re
import shutil

import pytest

from helpers import DIALECTS, EXAMPLES, STEP, batten, result

CYLINDER = (STEP / "cylinder.step").read_text()
EXTERNAL = DIALECTS / "external_parts"
SQUARE = [(0, 0), (10, 0), (10, 10), (0, 10)]


def meshed(folder, text, *options, status=0, name="a.step"):
    (folder / name).write_text(text)
    return result("mesh", folder / name, "-o", folder / "a.stl", *options, status=status)


def kinds(report):
    return [found["kind"] for found in report["findings"]]


def test_a_lost_face_is_named_with_its_entity_and_line(tmp_path):
    report = meshed(tmp_path, CYLINDER.replace("CYLINDRICAL", "UNHEARD_OF"), status=3)
    lost = report["findings"][0]
    assert (lost["kind"], lost["fault"], lost["file"]) == ("unreadable", True, str(tmp_path / "a.step"))
    assert re.match(rf"#{lost['entity']}\s*=\s*ADVANCED_FACE", CYLINDER.splitlines()[lost["line"] - 1])
    assert lost["cause"] in lost["message"] == report["warnings"][0]


def test_a_finding_names_the_part_and_the_body(tmp_path):
    text = (DIALECTS / "named-bodies.step").read_text().replace("CYLINDRICAL", "UNHEARD_OF")
    lost = meshed(tmp_path, text, status=3)["findings"][0]
    assert lost["body"] == "boss" and lost["part"] == result("info", tmp_path / "a.step")["parts"][0]["name"]


def test_a_saved_model_still_says_what_was_lost(tmp_path):
    before = meshed(tmp_path, CYLINDER.replace("CYLINDRICAL", "UNHEARD_OF"), status=3)
    saved = batten("convert", tmp_path / "a.step", "-o", "-").stdout
    assert meshed(tmp_path, saved, status=3, name="a.json")["findings"] == before["findings"]


def test_a_solid_that_lacks_a_face_is_a_fault(tmp_path):
    report = meshed(tmp_path, re.sub(r"(CLOSED_SHELL\('',\()#\d+,", r"\1", CYLINDER), status=3)
    assert "open_solid" in kinds(report) and report["volume"] is None


def test_a_warning_is_status_3_only_if_strict(tmp_path):
    text = re.sub(r"(CYLINDRICAL_SURFACE.*);", r"\1", CYLINDER)
    report = meshed(tmp_path, text)
    assert kinds(report) == ["syntax"] and "CYLINDRICAL" in text.splitlines()[report["findings"][0]["line"] - 1]
    meshed(tmp_path, text, "--strict", status=3)
    batten("info", tmp_path / "a.step", "--strict", status=3)

    files = [tmp_path / "a.step", STEP / "cone.step"]
    assert "1 of them with findings" in batten("mesh", *files, "-o", f"{tmp_path}/", "--strict", status=3).stderr
    meshed(tmp_path, CYLINDER, "--strict")


def test_a_face_with_the_wrong_sense_is_turned_or_named(tmp_path):
    text = (EXAMPLES / "pulley.step").read_text()
    right = meshed(tmp_path, text, "--strict")
    outcomes = set()
    for face in list(re.finditer(r"#(\d+) ?= ?ADVANCED_FACE[^;]*\.([TF])\.\);", text))[::3]:
        report = meshed(tmp_path, text[: face.start(2)] + "TF"[face[2] == "T"] + text[face.end(2) :])
        is_named = ("doubtful_sense", int(face[1])) in [(own["kind"], own["entity"]) for own in report["findings"]]
        assert is_named != (report["volume"] == pytest.approx(right["volume"], rel=1e-3))
        outcomes.add(is_named)
    assert outcomes == {True, False}


def cube_with_lifted_lid(gap):
    sides = [
        [[[x, y, z] for z in (0, 10)] for x, y in ends] for ends in zip(SQUARE, SQUARE[1:] + SQUARE[:1], strict=True)
    ]
    lids = [[[[x, y, z] for y in (0, 10)] for x in (0, 10)] for z in (0, 10 + gap)]
    return json.dumps(
        {"batten": 1, "surfaces": [{"type": "nurbs", "degree": [1, 1], "points": net} for net in sides + lids]}
    )


def test_a_gap_is_closed_within_the_tolerance_and_named_beyond_it(tmp_path):
    cube = cube_with_lifted_lid(0.01)
    assert meshed(tmp_path, cube, "--tolerance", 0.05, name="a.json")["volume"] == pytest.approx(1000, abs=1.1)

    report = meshed(tmp_path, cube, "--tolerance", 0.001, name="a.json")
    (found,) = report["findings"]
    assert report["boundary_edges"] and 0.01 <= found["distance"] < 0.03
    assert f"--join {found['distance']} closes it" in found["message"]
    assert not meshed(tmp_path, cube, "--join", found["distance"], name="a.json")["boundary_edges"]


def test_a_moebius_strip_is_miswound(tmp_path):
    rungs = [[[2, 0, -1], [2, 0, 1]], [[-1, 2, -1], [-1, 2, 1]], [[-1, -1, 0], [-2, -3, 0]], [[2, 0, 1], [2, 0, -1]]]
    surfaces = [{"type": "nurbs", "degree": [1, 1], "points": rungs[k : k + 2]} for k in range(3)]
    report = meshed(tmp_path, json.dumps({"batten": 1, "surfaces": surfaces}), name="a.json", status=3)
    assert report["miswound_edges"] and kinds(report) == ["miswound"]


@pytest.mark.parametrize("way", ["up", "absolute", "link", "missing", "itself"])
def test_a_reference_never_leaves_the_inputs_folder(way, tmp_path):
    inner = shutil.copytree(EXTERNAL, tmp_path / "inner")
    outside = (inner / "dowel.stp").rename(tmp_path / "outside.stp")
    if way == "link":
        (inner / "dowel.stp").symlink_to(outside)
    path = {"up": "../outside.stp", "absolute": str(outside), "itself": "fixture.step"}.get(way, "dowel.stp")

    text = (EXTERNAL / "fixture.step").read_text().replace("dowel.stp", path)
    report = meshed(inner, text, status=3, name="fixture.step")
    assert set(kinds(report)) == {"missing_file"} and report["volume"] == pytest.approx(3200)


def test_a_reference_is_followed_into_a_folder_below(tmp_path):
    shutil.copytree(EXTERNAL, tmp_path / "parts")
    text = (
        (EXTERNAL / "fixture.step")
        .read_text()
        .replace("dowel.stp", "parts/dowel.stp")
        .replace("slab.stp", "parts/slab.stp")
    )
    assert meshed(tmp_path, text)["bodies"] == 2


def with_property(item, name):
    """The named bodies, of 2765.593 cubic millimetres, with one property on their product."""
    text = (DIALECTS / "named-bodies.step").read_text()
    shape = re.search(r"(#\d+) ?= ?PRODUCT_DEFINITION_SHAPE", text)[1]
    context = re.search(r"(#\d+) ?= ?\(\s*GEOMETRIC_REPRESENTATION_CONTEXT\(3", text)[1]
    added = f"""#9001=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.CENTI.,.METRE.));
#9002=(MASS_UNIT()NAMED_UNIT(*)SI_UNIT($,.GRAM.));
#9003=DERIVED_UNIT_ELEMENT(#9001,3.);
#9004=DERIVED_UNIT_ELEMENT(#9001,-3.);
#9005=DERIVED_UNIT_ELEMENT(#9002,1.);
#9006=DERIVED_UNIT((#9003));
#9007=DERIVED_UNIT((#9005,#9004));
#9008={item};
#9009=REPRESENTATION('{name}',(#9008),{context});
#9010=PROPERTY_DEFINITION('property','{name}',{shape});
#9011=PROPERTY_DEFINITION_REPRESENTATION(#9010,#9009);
"""
    return text[: text.rindex("ENDSEC")] + added + text[text.rindex("ENDSEC") :]


@pytest.mark.parametrize(
    ("stated", "found", "status"), [(2.77, [], 0), (2.9, ["odd_measure"], 0), (4.0, ["wrong_measure"], 3)]
)
def test_a_stated_volume_must_agree(stated, found, status, tmp_path):
    text = with_property(f"MEASURE_REPRESENTATION_ITEM('volume measure',VOLUME_MEASURE({stated}),#9006)", "volume")
    assert kinds(meshed(tmp_path, text, status=status)) == found


def test_a_files_density_and_material_are_used(tmp_path):
    path = tmp_path / "a.step"
    path.write_text(
        with_property("MEASURE_REPRESENTATION_ITEM('density measure',POSITIVE_RATIO_MEASURE(2.7),#9007)", "density")
    )
    assert result("info", path)["mass"] == pytest.approx(2.765593 * 2.7 / 1000, rel=1e-6)
    path.write_text(with_property("DESCRIPTIVE_REPRESENTATION_ITEM('brass','')", "material name"))
    assert {body["material"] for body in result("info", path)["bodies"]} == {"brass"}
