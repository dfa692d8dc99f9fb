"""Right answers by trying every choice of modes, for projects where waiting never pays."""

from itertools import product

from crashdesk.schedule import Network, Plan, Schedule
from crashdesk.schedule.verify import keeps_date_limits


def all_schedules(project):
    network = Network(project)
    schedules = (Schedule(network, Plan(modes)) for modes in product(*network.allowed))
    return [schedule for schedule in schedules if keeps_date_limits(schedule)]


def figures(schedule, goal):
    if schedule is None:
        return None
    return (schedule.duration, schedule.total_cost) if goal == "time" else (schedule.total_cost,)


def within_limits(schedules, question):
    return [
        schedule
        for schedule in schedules
        if (question.deadline is None or schedule.duration <= question.deadline)
        and (question.budget is None or schedule.direct_cost <= question.budget)
    ]


def best_figures(schedules, question):
    allowed = within_limits(schedules, question)
    return min((figures(schedule, question.goal) for schedule in allowed), default=None)


def efficient_points(schedules):
    points = []
    for duration, cost in sorted((each.duration, each.direct_cost) for each in schedules):
        if not points or cost < points[-1][1]:
            points.append((duration, cost))
    return points
