from dataclasses import replace
from datetime import datetime
from decimal import Decimal

import pytest

from crashdesk.formats import mspdi
from crashdesk.model import Activity, Clock, CrashdeskError, Link, Mode, Project, Summary
from crashdesk.schedule import Network, Plan, Schedule
from tests.support.calendar_projects import calendar_project
from tests.support.exports import KINDS, random_schedule
from tests.support.planning_files import dates
from tests.support.random_projects import MONDAY


def reread(schedule):
    return mspdi.read(mspdi.write(schedule), "export.xml")


@pytest.mark.parametrize("kind", KINDS)
def test_any_schedule_reads_back_with_the_same_dates(kind):
    for seed in range(15):
        schedule = random_schedule(seed, kind)
        assert dates(reread(schedule)) == dates(schedule), seed


def test_the_chosen_modes_of_an_undated_project_start_on_a_monday(diamond):
    schedule = Schedule(Network(diamond), Plan((1, 2, 1, 0)))
    copy = reread(schedule)
    assert copy.links == diamond.links
    assert [each.modes for each in copy.activities] == [
        (Mode(3, 150),),
        (Mode(3, 500),),
        (Mode(3, 360),),
        (Mode(3, 200),),
    ]
    assert not any(each.constraints for each in copy.activities)
    assert copy.clock.start.weekday() == 0
    assert "no start date" in mspdi.losses(schedule)[0]


def test_undated_shifts_keep_their_order_and_length():
    schedule = Schedule.baseline(calendar_project(1, "shift"))
    found = dates(reread(schedule)).values()
    hours = (max(end for _, end in found) - min(start for start, _ in found)).total_seconds() / 3600
    assert hours == 12 * (schedule.duration - min(schedule.starts))


def test_outline_names_and_cents_survive():
    project = Project(
        (
            Activity("=1+1", (Mode(2, Decimal("10.05")),), name="<b> & ü\x07", parent="S.1"),
            Activity("B", (Mode(1),)),
            Activity("C", (Mode(0),), parent="S"),
        ),
        outline=(Summary("S", "Shell"), Summary("S.1", "Walls", "S"), Summary("E", "Empty")),
    )
    schedule = Schedule.baseline(project)
    copy = reread(schedule)
    assert copy.outline == project.outline[:2]
    assert copy.activities[0] == replace(project.activities[0], name="<b> & ü")
    assert [(each.id, each.parent) for each in copy.activities[1:]] == [("C", "S"), ("B", None)]
    assert "Summaries without activities were left out: E." in mspdi.losses(schedule)


@pytest.mark.parametrize(("percent", "written"), [(-50, (0, -50)), (-30, (-1, 0))])
def test_a_percent_lag_is_fixed_only_where_it_was_rounded(diamond, percent, written):
    project = replace(diamond, links=(Link("A", "B", lag_percent=percent),))
    (link,) = reread(Schedule.baseline(project)).links
    assert (link.lag, link.lag_percent) == written


def test_waiting_on_purpose_pins_only_the_activity_that_waits(diamond):
    schedule = Schedule(Network(diamond), Plan((0,) * 4, (0, 6, 4, 12)))
    assert [each.id for each in reread(schedule).activities if each.constraints] == ["B"]
    assert any(note.endswith(": B.") for note in mspdi.losses(schedule))


def test_progress_survives():
    began, ended = datetime(2027, 2, 15, 8), datetime(2027, 2, 19, 17)
    project = Project(
        (
            Activity("A", (Mode(0),), actual_start=began, actual_finish=ended),
            Activity("B", (Mode(3),), actual_start=datetime(2027, 2, 22, 8)),
            Activity("C", (Mode(1),)),
        ),
        (Link("A", "B"), Link("B", "C", "SS", 2)),
        clock=Clock(start=MONDAY),
    )
    copy = reread(Schedule.baseline(project))
    assert [replace(each, constraints=()) for each in copy.activities] == list(project.activities)
    assert copy.links == project.links


def test_an_empty_project_is_refused():
    with pytest.raises(CrashdeskError, match="no activities"):
        mspdi.write(Schedule.baseline(Project()))
