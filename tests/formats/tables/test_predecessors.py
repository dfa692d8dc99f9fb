import pytest

from crashdesk.formats.tables.predecessors import format_predecessors, parse_predecessors
from crashdesk.model import Activity, CrashdeskError, Link, Mode, Project

NAMES = {"A": "Dig, level & tamp", "B": "Pour slab", "C": "Cure", "D": "", "F": "", "S": ""}
NAMES |= dict.fromkeys(("1", "2", "10", "27", "A-100", "BSS", "Z"), "")
PROJECT = Project([Activity(key, (Mode(1),), name=name) for key, name in NAMES.items()])


@pytest.mark.parametrize(
    ("text", "tidy"),
    [
        ("-", ""),
        ("None", ""),
        ("0", ""),
        ("N/A", ""),
        ("A y B", "A, B"),
        ("a;b", "A, B"),
        ("1 2  10", "1, 2, 10"),
        ("A & B and C", "A, B, C"),
        ("A+B", "A, B"),
        ("BD", "B, D"),
        ("BDF", "B, D, F"),
        ("ASS", "ASS"),
        ("BSS", "BSS"),
        ("B SS", "B SS"),
        ("27FF+1d,2", "27FF+1, 2"),
        ("27FS+2 days, 1SS - 1 wk", "27FS+2, 1SS-5"),
        ("1FS+2,10", "1FS+2, 10"),
        ("1SS 2", "1SS, 2"),
        ("AFS-25%", "AFS-25%"),
        ("A (SS+2)", "ASS+2"),
        ("A-100: SS 2, A-100FF", "A-100SS+2, A-100FF"),
        ("A+3", "AFS+3"),
        ("27AA+2 Tage", "27SS+2"),
        ("Dig, level & tamp, pour  slab SS+1", "A, B SS+1"),
        ("01, 2.0", "1, 2"),
        ("['A', 'B']", "A, B"),
        ("A, A,", "A"),
        ("1.2", "1, 2"),
    ],
)
def test_spellings(text, tidy):
    links = parse_predecessors(text, "Z", PROJECT)
    assert format_predecessors(links, PROJECT) == tidy
    assert parse_predecessors(tidy, "Z", PROJECT) == links


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("12", '"12"'),
        ("Pour slob", '"Pour slob"'),
        ("1-2", "Write a list"),
        ("2.1", "Write a list"),
        ("A, Y", '"Y"'),
        ("1 - 2", "No activity"),
        ("Cab", '"Cab"'),
        ("Z", "own predecessor"),
        ("AFS+0.5", "whole days"),
    ],
)
def test_what_is_unclear_is_refused(text, cause):
    with pytest.raises(CrashdeskError, match=cause):
        parse_predecessors(text, "Z", PROJECT)


def test_a_link_keeps_the_calendar_of_its_lag():
    project = Project(PROJECT.activities, [Link("A", "Z", lag=2, calendar="Standard")])
    assert parse_predecessors("AFS+3", "Z", project) == [Link("A", "Z", lag=3, calendar="Standard")]
