"""Seeded tiny projects and questions."""

from datetime import datetime, timedelta
from random import Random

from crashdesk.model import (
    LINK_TYPES,
    Activity,
    Clock,
    Constraint,
    Contract,
    Link,
    Mode,
    Project,
    Question,
)

MONDAY = datetime(2027, 3, 1)
CONSTRAINT_KINDS = (
    "start_on_or_after",
    "finish_on_or_after",
    "start_on_or_before",
    "finish_on_or_before",
    "fixed",
)


def random_project(seed, size=6, *, all_links=True, dates=False, most_modes=3, density=0.4):
    """Modes come unsorted, and some are dominated, forbidden, or milestones."""
    random = Random(seed)
    activities = []
    for index in range(size):
        modes = []
        for number in range(random.randint(1, most_modes)):
            duration = random.randint(0, 9)
            cost = (9 - duration) * random.randint(2, 9) + random.randint(0, 12)
            modes.append(Mode(duration, cost, forbidden=number > 0 and random.random() < 0.08))
        constraints = ()
        if dates and random.random() < 0.3:
            when = MONDAY + timedelta(days=random.randint(0, 20), hours=8)
            constraints = (Constraint(random.choice(CONSTRAINT_KINDS), when),)
        activities.append(Activity(f"A{index}", modes, constraints=constraints))
    links = []
    for after in range(size):
        for before in range(after):
            while random.random() < density:
                links.append(_random_link(random, f"A{before}", f"A{after}", all_links))
    random.shuffle(activities)
    return Project(
        activities,
        dict.fromkeys(links),
        contract=random_contract(random),
        clock=Clock(start=MONDAY if dates else None),
    )


def _random_link(random, predecessor, successor, all_links):
    if not all_links or random.random() < 0.4:
        return Link(predecessor, successor)
    kind = random.choice(LINK_TYPES)
    if random.random() < 0.3:
        return Link(predecessor, successor, kind, lag_percent=random.choice((-150, -50, -25, 40)))
    return Link(predecessor, successor, kind, random.randint(-3, 4))


def random_contract(random):
    if random.random() < 0.25:
        return Contract()
    table = ((4, 10), (9, 10 + random.randint(0, 60)), (16, 70 + random.randint(0, 30)))
    return Contract(
        indirect=random.randint(0, 8),
        due=random.randint(3, 20),
        penalty=random.randint(0, 12),
        bonus=random.randint(0, 12),
        penalty_cap=random.choice((None, None, 25)),
        bonus_cap=random.choice((None, None, 17)),
        indirect_table=random.choice(((), (), table)),
    )


def random_question(seed, schedules):
    """A question whose limits lie among, or just beyond, the figures of ``schedules``."""
    random = Random(seed)
    durations = sorted(schedule.duration for schedule in schedules) or [5]
    costs = sorted(schedule.direct_cost for schedule in schedules) or [100]
    deadline = max(random.randint(durations[0] - 1, durations[-1]), 0)
    budget = max(random.randint(int(costs[0]) - 1, int(costs[len(costs) // 2])), 0)
    return Question(
        goal=random.choice(("cost", "cost", "time")),
        deadline=random.choice((None, deadline)),
        budget=random.choice((None, budget)),
    )
