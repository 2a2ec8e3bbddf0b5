"""Models that release 1.0.0 saved open whole."""

import csv
import json

import pytest

from helpers import ROOT, batten, result

FOLDER = ROOT.parent / "shared/released"
MEASURES = FOLDER / "measures.tsv"
ROWS = list(csv.DictReader(MEASURES.read_text().splitlines(), delimiter="\t")) if MEASURES.exists() else []
