from dataclasses import replace

import pytest

from crashdesk.model import Activity, Clock, Contract, Finance, Group, Link, Mode, Project
from crashdesk.schedule import Network, Plan, Schedule
from crashdesk.schedule.cash_flow import balance, group_use, payment_models, waiting


@pytest.fixture
def paid():
    """A runs from 0 to 2, and B waits until 4 and ends at 7."""
    project = Project(
        (
            Activity("A", (Mode(2, 100),), payment=60, groups=("crane",)),
            Activity("B", (Mode(3, 50),), payment=200, groups=("crane",)),
        ),
        (Link("A", "B"),),
        groups=(Group("crane", 2), Group("unused", 9)),
        contract=Contract(indirect=1),
        finance=Finance(discount_rate="0.1"),
    )
    return Schedule(Network(project), Plan((0, 0), (0, 4)))


def test_the_balance_adds_up_and_names_the_peak_need(paid):
    money = balance(paid)

    assert money.times == (1, 2, 3, 4, 5, 6, 7)
    assert money.outflow == (3, 103, 3, 3, 3, 3, 53)
    assert money.cumulative == (-3, -46, -49, -52, -55, -58, 89)
    assert (money.peak_need, money.peak_time, money.npv) == (58, 6, paid.npv)


def test_the_four_payment_models_move_only_the_payments(paid):
    models = payment_models(paid)

    assert [model.finance.payments for model in models] == [
        "events",
        "lump-sum",
        "progress:2",
        "intervals:4",
    ]
    assert [model.is_chosen for model in models] == [True, False, False, False]
    assert {model.balance.cumulative[-1] for model in models} == {89}
    assert models[1].balance.peak_need == 118
    assert models[1].balance.npv == pytest.approx(paid.npv - 60 / 1.1**2 + 60 / 1.1**7)


def test_a_group_is_idle_between_its_activities(paid):
    (crane,) = group_use(paid)

    assert (crane.start, crane.finish, crane.cost) == (0, 7, 14)
    assert (crane.idle_spans, crane.idle, crane.idle_cost) == (((2, 4),), 2, 4)


def test_a_rest_is_idle_time_but_not_waiting(paid):
    activities = [replace(each, calendar="day") for each in paid.project.activities]
    project = replace(paid.project, activities=activities, clock=Clock(period="shift"))
    schedule = Schedule(Network(project), Plan((0, 0)))

    assert group_use(schedule)[0].idle == 4
    assert waiting(schedule) == (0, 0)
    assert waiting(paid) == (0, 2)


@pytest.mark.parametrize("rate", [0, 0.1])
def test_the_npv_is_the_sum_of_each_periods_discounted_money(paid, rate):
    contract = Contract(indirect=1, indirect_table=((0, 5), (3, 8), (9, 80)), due=4, penalty=6)
    project = replace(paid.project, contract=contract, finance=Finance(discount_rate=rate))
    schedule = Schedule(Network(project), paid.plan)
    money = balance(schedule)

    assert money.outflow == (5, 4, 104, 4, 15, 15, 15, 83)
    assert schedule.npv == pytest.approx(
        sum(
            (earned - spent) / (1 + rate) ** time
            for time, earned, spent in zip(money.times, money.inflow, money.outflow, strict=True)
        )
    )


def test_running_costs_in_minutes_are_summed_by_the_day(paid):
    clock = Clock(period="minute", unit="day", periods_per_unit=480)
    schedule = Schedule(Network(replace(paid.project, clock=clock)), Plan((0, 0), (0, 957)))
    money = balance(schedule)

    assert money.times == (1, 2, 480, 959, 960)
    assert (money.peak_time, money.cumulative[-1]) == (959, 104)
