from dataclasses import replace
from datetime import datetime
from itertools import pairwise

import pytest

from crashdesk.model import Clock
from crashdesk.schedule import Timeline
from crashdesk.ui.gantt.axis import TimeAxis
from crashdesk.ui.gantt.ticks import dated_ticks

MONDAY = datetime(2027, 3, 1)


def axis_of(project, **clock):
    return TimeAxis(Timeline.of(replace(project, clock=Clock(**clock))), scale=100)


def test_a_weekend_lies_between_a_finish_and_the_next_start(diamond):
    axis = axis_of(diamond, start=MONDAY)
    assert (axis.finish_place(5), axis.start_place(5)) == (5, 7)


@pytest.mark.parametrize("period", ["hour", "day", "shift", "week"])
@pytest.mark.parametrize("start", [None, MONDAY])
def test_a_finish_reads_back_from_its_pixel(diamond, period, start):
    axis = axis_of(diamond, period=period, start=start)
    assert [axis.finish_near(axis.finish_x(time)) for time in range(1, 50)] == list(range(1, 50))


@pytest.mark.parametrize(
    ("scale", "upper", "lower"),
    [
        (1500, "Monday 1 March 2027", "00:00"),
        (60, "Mar 2027", "Mon 1"),
        (5, "Mar 2027", "1"),
        (2, "2027", "Mar"),
        (0.5, "2027", "Q1"),
        (0.15, "", "2027"),
    ],
)
def test_the_header_runs_from_hours_to_years(scale, upper, lower):
    tiers = dated_ticks(MONDAY, 0, 800 / scale, scale)
    assert [tier[0][2] for tier in tiers] == [upper, lower]
    assert all(one[1] == other[0] for tier in tiers for one, other in pairwise(tier))
