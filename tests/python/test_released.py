"""Models that releases 1.0.0 and 1.1.0 saved open whole."""

import csv
import json

import pytest

from helpers import ROOT, batten, result

FOLDER = ROOT.parent / "shared/released"
# Their edges lie too far off their faces for these tolerances to be proven.
WITH_GAPS = {"catia_v5r19_mainbody_back.json", "ideas9_dm1_assembly.json"}
ROWS = [
    row | {"path": table.parent / row["file"]}
    for table in sorted(FOLDER.glob("**/measures.tsv"))
    for row in csv.DictReader(table.read_text().splitlines(), delimiter="\t")
]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
def test_a_released_model(row, tmp_path):
    path = row["path"]
    assert json.loads(batten("convert", path, "-o", "-").stdout) == json.loads(path.read_text())

    # Each release's mesh is within the tolerance of the surface.
    status = 3 if row["file"] in WITH_GAPS else 0
    told = result("mesh", path, "--tolerance", row["tolerance"], "-o", tmp_path / "a.stl", status=status)
    assert not told["failed_faces"]
    area, tolerance = float(row["area"]), float(row["tolerance"])
    assert told["area"] == pytest.approx(area, rel=1e-3)
    assert told["volume"] == pytest.approx(float(row["volume"]), abs=2 * area * tolerance)
