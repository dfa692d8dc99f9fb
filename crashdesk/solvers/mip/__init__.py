"""The method ``mip``: exact models on HiGHS."""

from crashdesk.solvers.deadlines import sweep
from crashdesk.solvers.frontier import Frontier
from crashdesk.solvers.mip import precedence
from crashdesk.solvers.search import Search


def solve(search: Search) -> None:
    search.problem.refuse("mip")
    precedence.solve(search)


def curve(frontier: Frontier) -> None:
    sweep(frontier, solve)
