"""Schedules of every kind, for the tests of the MS Project export."""

from dataclasses import replace
from random import Random

from crashdesk.formats import xer
from crashdesk.model import Clock
from crashdesk.schedule import Network, Plan, Schedule
from tests.support.calendar_projects import KINDS as CALENDAR_KINDS
from tests.support.calendar_projects import calendar_project
from tests.support.planning_files import random_xer
from tests.support.random_projects import MONDAY, random_project

KINDS = (*CALENDAR_KINDS, "constraints", "week", "hour", "xer")


def random_schedule(seed, kind):
    """Any modes; every third one also waits on purpose."""
    random = Random(seed)
    if kind == "xer":
        return Schedule.baseline(xer.read(random_xer(seed), "random.xer"))
    if kind in CALENDAR_KINDS:
        project = calendar_project(seed, kind)
        project = replace(project, clock=replace(project.clock, start=MONDAY))
    else:
        project = random_project(seed, dates=True)
        if kind != "constraints":
            project = replace(project, clock=Clock(period=kind, start=MONDAY))
    network = Network(project)
    modes = tuple(map(random.choice, network.allowed))
    if seed % 3:
        return Schedule(network, Plan(modes))
    waits = [0 if index in network.fixed else random.choice((0, 9)) for index in range(len(modes))]
    return Schedule(network, Plan(modes, tuple(network.earliest_times(modes, waits)[0])))
