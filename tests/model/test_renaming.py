from dataclasses import replace

import pytest

from crashdesk.model import Calendar, Clock, CrashdeskError, Group, Link, edits
from crashdesk.model.renaming import change_ids, replace_calendar, replace_group


@pytest.fixture
def project(diamond):
    parts = replace(
        diamond,
        calendars=(Calendar("Site"),),
        groups=(Group("Crane"),),
        links=(Link("A", "B", lag=2, calendar="Site"),),
    )
    return edits.update(parts, replace(parts.activity("A"), calendar="Site", groups=("Crane",)))


def test_a_removed_calendar_hands_over_to_the_projects_own(project):
    without = replace_calendar(project, "Site", None)
    assert (without.activity("A").calendar, without.links[0].calendar) == (None, "Standard")
    renamed = replace_calendar(without, "Standard", Calendar("Office"))
    assert renamed.clock.calendar.name == renamed.links[0].calendar == "Office"


def test_a_calendar_cannot_take_anothers_name(project):
    with pytest.raises(CrashdeskError, match="already"):
        replace_calendar(project, "Site", Calendar("Standard"))


def test_changing_a_built_in_calendar_makes_it_the_projects(diamond):
    shifts = replace(diamond, clock=Clock(period="shift"))
    assert replace_calendar(shifts, "day", Calendar("day")).calendars == (Calendar("day"),)


def test_a_removed_group_leaves_its_activities(project):
    assert replace_group(project, "Crane", None).activity("A").groups == ()


def test_two_ids_can_swap(project):
    swapped = change_ids(project, {"A": "B", "B": "A"})
    assert (swapped.activity("B").name, swapped.links[0].predecessor) == ("Dig", "B")
