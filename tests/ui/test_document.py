from contextlib import suppress
from dataclasses import replace
from random import Random

import pytest

from crashdesk.model import Activity, CrashdeskError, Link, Mode, edits
from crashdesk.schedule import Plan, Schedule
from crashdesk.ui.document import Document
from tests.support.random_projects import random_project


def random_edit(project, chance):
    activity, other = chance.choices(project.activities, k=2)
    size = chance.choice([len(activity.modes), 2])
    modes = [Mode(chance.randint(0, 9), chance.randint(0, 99)) for _ in range(size)]
    changed = replace(activity, modes=modes, constraints=activity.constraints[: size % 2])
    new = Activity(edits.free_ids(project)[0], modes)
    link = Link(activity.id, other.id, chance.choice(["FS", "FF"]), lag_percent=50)
    return chance.choice(
        [
            lambda: edits.update(project, changed),
            lambda: edits.update(project, changed),
            lambda: edits.add(project, [new], [Link(other.id, new.id)][: size % 2]),
            lambda: edits.add(project, links=[link]),
            lambda: edits.remove(project, [activity.id] * (len(project.activities) > 2)),
            lambda: edits.remove(project, links=project.links[:1]),
            lambda: edits.set_predecessors(project, {other.id}, [link]),
            lambda: edits.move(project, {activity.id: (size, 0)}),
        ]
    )()


@pytest.mark.parametrize("seed", range(12))
def test_a_baseline_that_shares_with_the_last_equals_a_fresh_one(seed):
    chance, document = Random(seed), Document(random_project(seed, 8, dates=seed % 2))
    for _ in range(30):
        with suppress(CrashdeskError):
            document.edit("Change", random_edit(document.project, chance))
        for _ in range(chance.choice([0, 0, 1, 10])):
            document.undo_stack.undo()
        shared, fresh = document.baseline, Schedule.baseline(replace(document.project))
        assert (shared.network.arcs, shared.network.costs) == (
            fresh.network.arcs,
            fresh.network.costs,
        )
        assert shared.activities == fresh.activities


def test_a_move_schedules_nothing_again(document):
    document.show(Plan((1, 2, 1, 0)))
    slacks = document.baseline.slack, document.schedule.slack
    document.edit("Move", edits.move(document.project, {"A": (5, 5)}))
    assert document.schedule.project.positions == {"A": (5, 5)}
    assert document.baseline.slack is slacks[0]
    assert document.schedule.slack is slacks[1]


def test_an_edit_that_breaks_the_project_changes_nothing(document, diamond):
    with pytest.raises(CrashdeskError, match="unknown group"):
        document.edit("Group", edits.update(diamond, replace(diamond.activity("A"), groups=("X",))))
    assert document.project is diamond
    assert not document.undo_stack.canUndo()
