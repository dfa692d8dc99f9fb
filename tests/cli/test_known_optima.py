import csv

import pytest

from tests.support.command_line import CASES, crashdesk

ROWS = list(csv.DictReader((CASES / "expected.csv").read_text().splitlines()))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['file']} {row['options']}")
def test_each_case_is_proven_at_its_known_optimum(row, monkeypatch):
    monkeypatch.chdir(CASES)
    run = crashdesk("solve", row["file"], *row["options"].split(), "--json")
    assert run.status == 0, run.err
    assert run.json["status"] == "optimal"
    assert run.json[row["figure"]] == pytest.approx(float(row["optimum"]), abs=1e-4)
    assert run.json["bound"] == pytest.approx(float(row["optimum"]), abs=1e-4)
