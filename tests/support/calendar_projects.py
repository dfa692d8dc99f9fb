"""Seeded tiny projects with calendars, and a scheduler that walks them period by period."""

from dataclasses import replace
from datetime import timedelta
from itertools import count
from random import Random

from crashdesk.model import Calendar, Clock
from crashdesk.model.calendar import OFFICE_HOURS
from tests.support.random_projects import MONDAY, random_project

KINDS = ("plain", "shift", "subset", "outside")


def weekdays(name, days, holidays=()):
    return Calendar(
        name,
        week=tuple(OFFICE_HOURS if day in days else () for day in range(7)),
        exceptions=tuple((MONDAY.date() + timedelta(days=day), ()) for day in holidays),
    )


def calendar_project(seed, kind, size=6):
    """``subset`` calendars work within the project's, and ``outside`` ones beyond it."""
    random = Random(seed)
    project = random_project(seed, size)
    own = weekdays("Standard", range(5), (2, 14))
    clock, calendars = Clock(start=MONDAY, calendar=own), []
    if kind == "shift":
        clock = Clock(period="shift")
    elif kind != "plain":
        calendars = [weekdays("Short", (0, 1, 3), (2, 7, 14))]
    if kind == "outside":
        calendars.append(weekdays("Long", range(6), (9,)))
    names = ["day", "day-night", "continuous"] if kind == "shift" else [c.name for c in calendars]
    activities = [
        replace(each, calendar=random.choice([None, *names]), start_milestone=random.random() < 0.3)
        for each in project.activities
    ]
    if kind == "outside":
        activities[0] = replace(activities[0], calendar="Long")
    links = (replace(link, calendar=random.choice([None, None, *names])) for link in project.links)
    return replace(
        project, activities=activities, links=tuple(links), clock=clock, calendars=calendars
    )


class Walker:
    """The rules as the manual states them, with none of the code that is under test."""

    def __init__(self, project, kind, modes):
        self.project, self.kind = project, kind
        chosen = zip(project.activities, modes, strict=True)
        self.durations = [activity.modes[mode].duration for activity, mode in chosen]
        days = [MONDAY.date() + timedelta(days=day) for day in range(700)]
        own = project.clock.calendar
        self.days = days if kind == "outside" else [day for day in days if own.hours_on(day)]

    def works(self, name, period):
        if period < 0:
            return True
        if self.kind == "shift":
            patterns = {"day": (0, 2, 4, 6, 8), "day-night": range(10)}
            return period % 14 in patterns.get(name, range(14))
        return bool(self.project.calendars_by_name[name or "Standard"].hours_on(self.days[period]))

    def walk(self, name, time, work):
        while work > 0:
            work -= self.works(name, time)
            time += 1
        while work < 0:
            time -= 1
            work += self.works(name, time)
        return time

    def finish(self, index, start):
        return self.walk(self.project.activities[index].calendar, start, self.durations[index])

    def may_start(self, index, start):
        activity = self.project.activities[index]
        must_work = self.durations[index] or activity.start_milestone
        return not must_work or self.works(activity.calendar, start)

    def keeps(self, link, starts):
        before, after = self.project.index[link.predecessor], self.project.index[link.successor]
        time = self.finish(before, starts[before]) if link.type[0] == "F" else starts[before]
        lag = link.lag_after(self.durations[before])
        time = self.walk(link.calendar, time, lag) if link.calendar else time + lag
        if link.type[1] == "S":
            return starts[after] >= time
        finish = self.finish(after, starts[after])
        if link.calendar and self.durations[after]:
            name = self.project.activities[after].calendar
            return not any(self.works(name, period) for period in range(finish, time))
        return finish >= time

    def push(self, starts, handovers=()):
        """Move activities later, one period at a time, until every rule holds."""
        starts, index = list(starts), self.project.index
        while True:
            broken = [each for each, start in enumerate(starts) if not self.may_start(each, start)]
            broken += [
                index[link.successor] for link in self.project.links if not self.keeps(link, starts)
            ]
            broken += [b for a, b in handovers if starts[b] < self.finish(a, starts[a])]
            if not broken:
                return starts
            for each in set(broken):
                starts[each] += 1

    def floats(self, starts, index, handovers=()):
        """Total and free float, by trying one delay after another."""
        end = max(map(self.finish, range(len(starts)), starts))
        total = free = 0
        pushed = list(starts)
        for delay in count(1):
            pushed[index] = starts[index] + delay
            if not self.may_start(index, pushed[index]):
                continue
            pushed = self.push(pushed, handovers)
            if max(map(self.finish, range(len(starts)), pushed)) > end:
                break
            total = delay
            if sum(a != b for a, b in zip(pushed, starts, strict=True)) == 1:
                free = delay
        return total, free
