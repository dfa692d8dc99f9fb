from dataclasses import replace
from datetime import datetime
from decimal import Decimal

import pytest

from crashdesk.model import Activity, Clock, CrashdeskError, Mode, Project
from crashdesk.model.mode_rules import Step, apply_normal_and_crash, apply_rule, faster_modes

USUAL = (Step(10, 15), Step(20, 35))


def made(mode, steps=USUAL, clock=None, **fields):
    modes = faster_modes(Activity("A", (mode,), **fields), steps, clock or Clock())
    return [(each.duration, each.cost) for each in modes]


def test_each_step_makes_a_mode():
    assert made(Mode(20, 1000)) == [(18, 1150), (16, 1350)]


def test_steps_that_round_to_one_duration_keep_the_cheaper():
    assert made(Mode(5, 1000)) == [(4, 1150)]


def test_a_cost_per_day_serves_where_there_are_no_costs():
    hourly = Clock(period="hour", unit="day", periods_per_unit=8)
    assert made(Mode(96), [Step(20, 35, 500)], hourly) == [(80, 1000)]


def test_some_work_always_remains():
    assert made(Mode(2, 10), [Step(99)]) == [(1, 10)]
    assert made(Mode(1, 10), [Step(99)]) == []


def test_finished_work_and_milestones_are_skipped():
    assert made(Mode(20), actual_finish=datetime(2027, 1, 1)) == made(Mode(0)) == []


def test_a_rule_applied_twice_adds_nothing(diamond):
    once = apply_rule(diamond, ["B"], USUAL, keep=True)
    assert len(once.activity("B").modes) == 4
    assert apply_rule(once, ["B"], USUAL, keep=True) == once


def test_a_forbidden_baseline_stays_forbidden():
    project = Project([Activity("A", (Mode(10, forbidden=True), Mode(9)))])
    assert apply_rule(project, ["A"], USUAL).activity("A").allowed_modes == (1, 2)


def test_normal_and_crash_figures_lie_on_a_line(diamond):
    figures = (Decimal(4), Decimal(100)), (Decimal("1.5"), Decimal(200))
    modes = apply_normal_and_crash(diamond, ["A"], *figures).activity("A").modes
    assert [(each.duration, each.cost) for each in modes] == [
        (32, 100),
        (24, 140),
        (16, 180),
        (12, 200),
    ]
    with pytest.raises(CrashdeskError, match="shorter"):
        apply_normal_and_crash(diamond, ["A"], *reversed(figures))


@pytest.mark.parametrize("faster", [0, 100, -5])
def test_impossible_steps(faster):
    with pytest.raises(CrashdeskError, match="time saved"):
        replace(USUAL[0], faster=faster)
