from decimal import Decimal

import pytest

from crashdesk.formats.tables import cells
from crashdesk.formats.tables.escape import plain_text, spreadsheet_text
from crashdesk.model import Clock, CrashdeskError, Mode

HOURS = Clock(period="hour", unit="day", periods_per_unit=8)


def periods_in(text, clock):
    return Mode(cells.whole_periods(cells.parse_span(text), clock)).duration


@pytest.mark.parametrize(
    ("text", "amount"),
    [
        ("$1,500", "1500"),
        ("1.234,56 €", "1234.56"),
        ("1,234.56", "1234.56"),
        ("1\u202f234,5", "1234.5"),
        ("CHF 1'234.50", "1234.5"),
        ("Rs. 1,23,456", "123456"),
        ("R$ 1.234.567", "1234567"),
        ("US$12", "12"),
        ("($200)", "-200"),
        ("−200", "-200"),
        ("200,-", "200"),
        ("1.5E+06", "1500000"),
        ("12k", "12000"),
        ("$.50", "0.5"),
        ("$ -", "0"),
        ("１２００", "1200"),
    ],
)
def test_money_as_people_write_it(text, amount):
    assert cells.parse_money(text) == Decimal(amount)


@pytest.mark.parametrize("text", ["TBD", "1,2,3", "12 34", "5-7", "10%", "#REF!", "1e999", "inf"])
def test_what_is_not_money_is_refused(text):
    with pytest.raises(CrashdeskError):
        cells.parse_money(text)


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("5 days?", 40),
        ("2 wks", 80),
        ("2,5", 20),
        ("1½", 12),
        ("3h", 3),
        ("2 Tage", 16),
        ("1 mon", 160),
    ],
)
def test_durations_with_and_without_units(text, hours):
    assert periods_in(text, HOURS) == hours


@pytest.mark.parametrize("text", ["-1", "2.5", "3 parsecs", "", "3-5", "2 edays"])
def test_a_bad_duration_is_refused(text):
    with pytest.raises(CrashdeskError):
        periods_in(text, Clock())


def test_every_duration_reads_back():
    for periods in range(30):
        assert periods_in(cells.format_duration(periods, HOURS), HOURS) == periods


def test_needs_in_several_spellings():
    needs = cells.parse_needs("weld:1, wire (2); 3 x rig, paint, weld=1")
    assert cells.format_needs(needs) == "weld:2, wire:2, rig:3, paint:1"
    with pytest.raises(CrashdeskError, match="head count"):
        cells.parse_needs("weld:two")


@pytest.mark.parametrize("text", ["=1+1", "'=1+1", "-5 floor", "@x", "'tis", '="7"', "plain"])
def test_escaping_is_undone(text):
    assert spreadsheet_text(text)[0] not in "=+-@"
    assert plain_text(spreadsheet_text(text)) == text
