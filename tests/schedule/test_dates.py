from datetime import date, datetime
from decimal import Decimal

import pytest

from crashdesk.model import Activity, Clock, Constraint, CrashdeskError, Link, Mode, Project
from crashdesk.schedule import Schedule, Timeline
from tests.support.calendar_projects import weekdays
from tests.support.random_projects import MONDAY

LONG = weekdays("Long", range(6))
HOURS = Clock(period="hour", unit="day", periods_per_unit=8, start=MONDAY)


def march(day, hour):
    return datetime(2027, 3, day, hour)


def last_dates(activities, links, **parts):
    project = Project(activities, links, **{"clock": Clock(start=MONDAY), **parts})
    row = Schedule.baseline(project).activities[-1]
    return row.start_date, row.finish_date


def work(name, duration, **details):
    return Activity(name, (Mode(duration),), **details)


@pytest.mark.parametrize(
    ("kind", "lag", "details", "expected"),
    [
        ("FS", 0, {}, march(12, 17)),
        ("FS", 0, {"start_milestone": True}, march(15, 8)),
        ("SS", 0, {}, march(8, 8)),
        ("FS", 1, {}, march(15, 17)),
        ("FS", -1, {}, march(11, 17)),
        ("SS", -1, {}, march(5, 8)),
        ("FS", 0, {"constraints": (Constraint("start_on_or_after", march(15, 8)),)}, march(15, 8)),
    ],
)
def test_a_milestone_takes_the_moment_of_what_drives_it(kind, lag, details, expected):
    activities = (work("A", 5), work("B", 5), work("M", 0, **details))
    assert last_dates(activities, (Link("A", "B"), Link("B", "M", kind, lag))) == (expected,) * 2


def test_a_finish_that_a_start_drives_stays_in_the_morning_down_the_chain():
    activities = (work("A", 5), work("B", 5), work("C", 2), work("D", 1))
    links = (Link("A", "B"), Link("B", "C", "SF"), Link("C", "D", "FF"))
    assert last_dates(activities, links) == (march(5, 8), march(8, 8))


def test_an_imported_finish_driven_into_a_weekend_moves_to_monday_morning():
    activities = (work("A", 6, calendar="Long"), work("B", 2))
    links = (Link("A", "B", "FF", calendar="Standard"),)
    assert last_dates(activities, links, calendars=(LONG,)) == (march(4, 8), march(8, 8))


def test_a_constraint_on_a_day_that_only_its_own_calendar_works():
    constraints = (Constraint("finish_on_or_after", march(6, 17)),)
    activities = (work("A", 2, calendar="Long", constraints=constraints),)
    assert last_dates(activities, (), calendars=(LONG,)) == (march(5, 8), march(6, 17))


@pytest.mark.parametrize(
    ("when", "finish"), [(march(4, 18), march(4, 17)), (march(5, 0), march(5, 8))]
)
def test_a_finish_constraint_outside_working_hours_keeps_its_day(when, finish):
    activity = work("A", 2, constraints=(Constraint("finish_on_or_after", when),))
    assert last_dates((activity,), ()) == (march(3, 8), finish)


def test_hours_skip_lunch():
    activities = (work("A", 4), work("B", 12))
    assert last_dates(activities, (Link("A", "B"),), clock=HOURS) == (march(1, 13), march(2, 17))


def test_actual_dates_are_shown_and_finished_work_is_not_critical():
    done = work("A", 0, actual_start=datetime(2027, 2, 1, 8), actual_finish=datetime(2027, 2, 5))
    project = Project((done, work("B", 2)), (Link("A", "B"),), clock=Clock(start=MONDAY))
    row = Schedule.baseline(project).activities[0]
    assert (row.start_date, row.finish_date) == (done.actual_start, done.actual_finish)
    assert not row.critical


def test_there_are_no_dates_without_a_start(diamond):
    assert Schedule.baseline(diamond).activities[0].start_date is None
    with pytest.raises(CrashdeskError, match="no start date"):
        Timeline.of(diamond).periods_until(date(2027, 3, 1))


@pytest.mark.parametrize(
    ("clock", "moment", "periods"),
    [
        (Clock(start=MONDAY), date(2027, 3, 5), 5),
        (Clock(start=MONDAY), date(2027, 3, 7), 5),
        (Clock(start=MONDAY), march(5, 16), 4),
        (Clock(start=MONDAY), date(2027, 2, 1), 0),
        (Clock(start=march(1, 17)), date(2027, 3, 5), 4),
        (Clock(period="week", start=MONDAY), date(2027, 3, 12), 2),
        (Clock(period="week", start=MONDAY), date(2027, 3, 11), 1),
        (Clock(period="shift", start=MONDAY), date(2027, 3, 2), 3),
        (HOURS, date(2027, 3, 8), 48),
        (HOURS, datetime(2027, 3, 1, 13, 30), 4),
        (HOURS, Decimal("2.5"), 20),
    ],
)
def test_a_deadline_includes_only_whole_periods(clock, moment, periods):
    assert Timeline(clock, ()).periods_until(moment) == periods


@pytest.mark.parametrize("period", ["day", "week", "hour", "minute", "shift"])
@pytest.mark.parametrize("calendars", [(), (LONG,)])
def test_dates_lead_back_to_their_periods(period, calendars):
    clock = Clock(period=period, start=MONDAY, calendar=weekdays("Own", range(5), (2,)))
    timeline = Timeline(clock, calendars)
    for time in (*range(1, 40), 239, 240, 480):
        assert timeline.periods_from(timeline.start_date(time)) == time
        assert timeline.periods_until(timeline.finish_date(time)) == time


def test_printed_units_read_back_as_the_same_period():
    timeline = Timeline(HOURS, ())
    assert all(timeline.periods_until(timeline.in_units(time)) == time for time in range(100))


def test_centuries_are_refused_by_name():
    with pytest.raises(CrashdeskError, match="300 years"):
        Timeline(Clock(period="shift", start=MONDAY), ()).start_date(10**7)
    with pytest.raises(CrashdeskError, match="9999-12-30 is over 300 years"):
        Timeline(Clock(start=MONDAY), ()).periods_from(datetime(9999, 12, 30))
