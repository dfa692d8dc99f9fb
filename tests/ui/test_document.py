from dataclasses import replace
from random import Random

import pytest

from crashdesk.model import CrashdeskError, Mode, edits
from crashdesk.schedule import Schedule
from crashdesk.ui.document import Document
from tests.support.random_projects import random_project


@pytest.mark.parametrize("seed", range(12))
def test_a_baseline_that_shares_with_the_last_equals_a_fresh_one(seed):
    chance, document = Random(seed), Document(random_project(seed, 8, dates=seed % 2))
    for _ in range(30):
        activity = chance.choice(document.project.activities)
        size = chance.choice([len(activity.modes), 2])
        modes = [Mode(chance.randint(0, 9), chance.randint(0, 99)) for _ in range(size)]
        changed = replace(activity, modes=modes, constraints=activity.constraints[: size % 2])
        document.edit("Change", edits.update(document.project, changed))
        for _ in range(chance.choice([0, 0, 1, 10])):
            document.undo_stack.undo()
        shared, fresh = document.baseline, Schedule.baseline(replace(document.project))
        assert (shared.network.arcs, shared.network.costs) == (
            fresh.network.arcs,
            fresh.network.costs,
        )
        assert shared.activities == fresh.activities


def test_an_edit_that_breaks_the_project_changes_nothing(document, diamond):
    with pytest.raises(CrashdeskError, match="unknown group"):
        document.edit("Group", edits.update(diamond, replace(diamond.activity("A"), groups=("X",))))
    assert document.project is diamond
    assert not document.undo_stack.canUndo()
