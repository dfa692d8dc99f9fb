from pathlib import Path

import pytest

from crashdesk import CrashdeskError, Question, Settings, curve, load, solve
from crashdesk.solvers.problem import Problem
from crashdesk.solvers.simulation import Trials
from tests.support.exhaustion import all_schedules, best_figures, efficient_points, figures
from tests.support.random_projects import random_project, random_question

CASES = Path(__file__).parents[1] / "cases"
SIMULATION = Settings(method="simulation")


@pytest.fixture
def example():
    return load(CASES / "mohanty.csv")


def test_the_indices_are_those_of_the_papers_table_2(example):
    indices = Trials(Problem.of(example, Question()), SIMULATION).first_indices(30)

    printed = [1, 0.139, 0.417, 0.370, 0.556, 0.417, 0.238, 0.185, 0.238, 0.185]
    assert indices == pytest.approx(printed, abs=0.0005)


def test_the_default_trials_reach_the_papers_optimum_without_claiming_a_proof(example):
    result = solve(example, Question(deadline=30), SIMULATION)

    assert (result.figure, result.status, result.bound) == (49, "feasible", None)
    assert result.details["Trials"] == 1000


def test_with_all_weight_on_the_index_every_trial_is_the_same(example):
    found = {
        solve(
            example,
            Question(deadline=30),
            Settings(method="simulation", weight=1, trials=3, seed=seed),
        ).figure
        for seed in range(5)
    }

    assert len(found) == 1


def test_the_curve_of_a_small_project_is_found(diamond):
    found = curve(diamond, settings=SIMULATION)

    points = [(point.duration, point.schedule.direct_cost) for point in found.points]
    assert points == efficient_points(all_schedules(diamond))


def test_it_answers_every_question_and_mostly_finds_the_optimum():
    hits = 0
    for seed in range(50):
        project = random_project(seed, dates=seed % 3 == 0)
        schedules = all_schedules(project)
        question = random_question(seed, schedules)
        best = best_figures(schedules, question)

        found = figures(
            solve(project, question, Settings(method="simulation", trials=100)).schedule,
            question.goal,
        )

        assert found is None or found >= best, seed
        hits += found == best
    assert hits >= 45


def test_npv_is_refused_by_name(example):
    with pytest.raises(CrashdeskError, match="simulation cannot handle net present value"):
        solve(example, Question(goal="npv", deadline=35), SIMULATION)
