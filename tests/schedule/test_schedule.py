from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from random import Random

import pytest

from crashdesk.model import (
    Activity,
    Clock,
    Constraint,
    Contract,
    CrashdeskError,
    Group,
    Link,
    Mode,
    Person,
    Project,
)
from crashdesk.schedule import InvalidScheduleError, Network, Plan, Schedule, Share, verify
from crashdesk.schedule.verify import keeps_date_limits
from tests.support.calendar_projects import KINDS, Walker, calendar_project
from tests.support.random_projects import MONDAY, random_contract


def time_cost(**terms):
    return Network(Project(contract=Contract(**terms))).time_cost


def test_the_diamond_by_hand(diamond):
    schedule = Schedule.baseline(diamond)
    assert (schedule.duration, schedule.direct_cost) == (13, 1000)
    rows = [(row.start, row.finish, row.total_float, row.critical) for row in schedule.activities]
    assert rows == [(0, 4, 0, True), (4, 10, 0, True), (4, 9, 1, False), (10, 13, 0, True)]


def test_an_empty_project_takes_no_time():
    schedule = Schedule.baseline(Project())
    assert (schedule.duration, schedule.total_cost, schedule.activities) == (0, 0, ())


def test_the_total_has_every_part(diamond):
    activities = [replace(a, groups=("Crane",) * (a.id in "BD")) for a in diamond.activities]
    contract = Contract(indirect=10, due=11, penalty=50, bonus=7)
    project = replace(
        diamond, activities=activities, groups=(Group("Crane", 3),), contract=contract
    )
    assert Schedule.baseline(project).costs == (1000, 27, 130, 100, 0, 1257)
    assert Schedule(Network(project), Plan((1, 2, 1, 0))).costs == (1210, 18, 90, 0, 14, 1304)


def test_rounded_parts_add_up_where_a_rate_splits_a_cent():
    project = Project(
        (Activity("A", (Mode(1),), groups=("Crane",)),),
        clock=Clock(period="hour", unit="day", periods_per_unit=3),
        groups=(Group("Crane", 1),),
        contract=Contract(indirect=1, due=0, penalty=1),
    )
    costs = Schedule.baseline(project).costs
    assert costs.groups + costs.indirect + costs.penalty == costs.total == Decimal(1)


def test_caps_limit_penalty_and_bonus():
    cost = time_cost(due=10, penalty=3, bonus=2, penalty_cap=7, bonus_cap=5)
    assert [cost(time) / 100 for time in (0, 8, 10, 12, 20)] == [-5, -4, 0, 6, 7]


def test_the_indirect_table_runs_straight_on_but_not_below_zero():
    cost = time_cost(indirect_table=((4, 10), (6, 30), (10, 50)))
    assert [cost(time) / 100 for time in (0, 3, 5, 8, 12)] == [0, 0, 20, 40, 60]


def test_a_penalty_needs_a_due_date():
    with pytest.raises(CrashdeskError, match="due date"):
        time_cost(penalty=1).check()


def test_pieces_give_the_cost_of_every_duration():
    for seed in range(60):
        cost = Network(Project(contract=random_contract(Random(seed)))).time_cost
        pieces = cost.pieces(1, 30)
        straight = {t: p.base + p.slope * t for p in pieces for t in range(p.first, p.last + 1)}
        assert straight == {time: cost(time) for time in range(1, 31)}
        assert all(piece.slope >= 0 for piece in pieces)


@pytest.mark.parametrize("kind", KINDS)
def test_verify_accepts_just_the_starts_that_keep_the_rules(kind):
    for seed in range(15):
        project, random = calendar_project(seed, kind), Random(seed)
        modes, network = (0,) * len(project.activities), Network(project)
        walker = Walker(project, kind, modes)
        for _ in range(6):
            starts = network.earliest_times(modes)[0]
            starts[random.randrange(len(starts))] += random.choice((-1, 1, 2))
            schedule = Schedule(network, Plan(modes, tuple(starts)))
            if min(starts) >= 0 and walker.push(starts) == starts:
                verify(schedule)
            else:
                with pytest.raises(InvalidScheduleError):
                    verify(schedule)


@pytest.mark.parametrize("modes", [(0, 0), (1,), (2,)])
def test_verify_refuses_missing_and_forbidden_modes(modes):
    project = Project((Activity("A", (Mode(2), Mode(1, forbidden=True))),))
    with pytest.raises(InvalidScheduleError, match="mode"):
        verify(Schedule(Network(project), Plan(modes)))


@pytest.mark.parametrize(
    ("start", "crew", "fault"),
    [
        (1, (Share("Welder", "weld", 1),), "two places"),
        (2, (Share("Wirer", "weld", 2),), "crew it needs"),
        (2, (), "crew it needs"),
        (2, (Share("Welder", "weld", 3),), "crew it needs"),
    ],
)
def test_verify_refuses_wrong_crews(start, crew, fault):
    modes = (Mode(2, needs=(("weld", 1),)),)
    people = (Person("Welder", ("weld",)), Person("Wirer", ("wire",)))
    project = Project((Activity("A", modes), Activity("B", modes)), people=people)
    plan = Plan((0, 0), (0, start), ((Share("Welder", "weld", 0),), crew))
    with pytest.raises(InvalidScheduleError, match=fault):
        verify(Schedule(Network(project), plan))


def test_a_latest_date_that_the_baseline_misses_may_not_be_missed_by_more():
    limit = (Constraint("finish_on_or_before", datetime(2027, 3, 2, 17)),)
    project = Project(
        (Activity("A", (Mode(3), Mode(2), Mode(4))), Activity("B", (Mode(1),), constraints=limit)),
        (Link("A", "B"),),
        clock=Clock(start=MONDAY),
    )
    kept = [keeps_date_limits(Schedule(Network(project), Plan((mode, 0)))) for mode in range(3)]
    assert kept == [True, True, False]
