"""The shortest duration, from a method that only knows the least cost within a deadline."""

from crashdesk import Question, Settings, solve
from crashdesk.solvers import mip
from crashdesk.solvers.deadlines import shortest_by_deadlines
from crashdesk.solvers.problem import Problem
from crashdesk.solvers.search import Search
from crashdesk.solvers.watch import Watch


def search_for_shortest(project):
    budget = solve(project).schedule.direct_cost
    problem = Problem.of(project, Question(goal="time", budget=budget))
    return Search(problem, Settings(), Watch(1000))


def test_deadlines_that_ran_out_of_time_are_tried_again_with_more(diamond):
    def slow_method(part):
        if part.watch.remaining > 900:
            mip.solve(part)
        else:
            part.watch.limit = 0

    search = search_for_shortest(diamond)

    shortest_by_deadlines(search, slow_method)

    assert search.result().status == "optimal"
    assert search.best.duration == solve(diamond).schedule.duration


def test_a_method_that_gives_up_by_itself_is_not_asked_again(diamond):
    deadlines = []
    search = search_for_shortest(diamond)

    shortest_by_deadlines(search, lambda part: deadlines.append(part.problem.deadline))

    assert len(deadlines) == len(set(deadlines)) == 2
    assert search.result().status == "unknown"
