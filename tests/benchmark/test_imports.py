import pytest

from crashdesk.benchmark.imports import generate_xer, import_dates, import_speed
from crashdesk.formats import mspdi, xer
from crashdesk.model import CrashdeskError
from crashdesk.schedule import Schedule


def test_the_speed_table_has_both_sizes_and_their_ratio(tmp_path):
    rows = import_speed(None, tmp_path / "speed.csv", True).splitlines()[2:]
    assert [row.split("|")[1].strip() for row in rows] == ["50", "500", "Ratio"]


def test_the_date_table_counts_agreement_and_survives_a_bad_file(tmp_path):
    schedule = Schedule.baseline(xer.read(generate_xer(30), "big.xer"))
    (tmp_path / "a.xml").write_bytes(mspdi.write(schedule))
    (tmp_path / "b.xer").write_bytes(b"ERMHDR")
    good, bad = import_dates(tmp_path, tmp_path / "dates.csv", True).splitlines()[2:]
    assert "30/30" in good and "cut short" in bad


def test_the_date_table_needs_files(tmp_path):
    with pytest.raises(CrashdeskError, match="needs a folder"):
        import_dates(None, tmp_path / "dates.csv", True)
