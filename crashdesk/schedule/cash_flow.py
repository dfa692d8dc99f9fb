"""When money moves, and what it is worth at time 0."""

import math
from collections import defaultdict
from typing import TYPE_CHECKING

from crashdesk.model import CrashdeskError, Finance
from crashdesk.schedule.network import Network

if TYPE_CHECKING:
    from crashdesk.schedule.schedule import Schedule


def discount_factor(network: Network) -> float:
    """What 1 is worth a period earlier."""
    rate = float(network.project.finance.discount_rate)
    return math.pow(1 + rate, -1 / network.timeline.periods_per_unit)


def payment_time(
    finance: Finance, earned: int, end: int, deadline: int | None, periods_per_unit: int
) -> int:
    """When a payment earned at ``earned`` arrives, in a project that finishes at ``end``."""
    kind, parameter = finance.payment_kind, finance.payment_parameter
    if kind == "events":
        return earned
    if kind == "progress":
        step = parameter * periods_per_unit
        return min(max(1, -(-earned // step)) * step, end)
    if kind == "intervals":
        if deadline is None:
            raise CrashdeskError("Payments at equal intervals need a deadline (--deadline).")
        number = max(1, (earned - 1) * parameter // max(deadline, 1) + 1)
        if number < parameter:
            return min(-(-number * deadline // parameter), end)
    return end


def flows(
    schedule: "Schedule", finance: Finance | None = None
) -> tuple[dict[int, float], dict[int, float]]:
    """Outflows and inflows by time, under the project's payment model or another one."""
    network, project, end = schedule.network, schedule.project, schedule.duration
    finance = finance or project.finance
    per_unit = network.timeline.periods_per_unit
    outflows: defaultdict[int, float] = defaultdict(float)
    inflows: defaultdict[int, float] = defaultdict(float)
    cost_times = schedule.starts if finance.costs_at == "start" else schedule.finishes
    for index, activity in enumerate(project.activities):
        outflows[cost_times[index]] += network.costs[index][schedule.modes[index]] / 100
        if activity.payment:
            time = payment_time(finance, schedule.finishes[index], end, schedule.deadline, per_unit)
            inflows[time] += float(activity.payment)
    for time, amount in enumerate(indirect_by_period(network, end)):
        if amount:
            outflows[time] += amount
    for group in project.groups:
        first, last = schedule.group_spans.get(group.name, (0, 0))
        for time in range(first + 1, last + 1):
            outflows[time] += float(group.rate) / per_unit
    outflows[end] += float(network.time_cost.penalty(end)) / 100
    inflows[end] += float(network.time_cost.bonus(end)) / 100
    return dict(outflows), dict(inflows)


def indirect_by_period(network: Network, end: int) -> list[float]:
    """The indirect cost that falls at each time from 0 to ``end``."""
    indirect = network.time_cost.indirect
    if not network.project.contract.indirect_table:
        return [0.0] + [float(indirect(1)) / 100] * end
    totals = [0.0, *(float(indirect(time)) / 100 for time in range(end + 1))]
    return [totals[time + 1] - totals[time] for time in range(end + 1)]


def net_present_value(schedule: "Schedule", finance: Finance | None = None) -> float:
    outflows, inflows = flows(schedule, finance)
    factor = discount_factor(schedule.network)
    terms = [amount * factor**time for time, amount in inflows.items()]
    terms += [-amount * factor**time for time, amount in outflows.items()]
    return math.fsum(terms)
