"""The method ``auto``: the best that we have for each kind of project."""

from crashdesk.solvers import mip
from crashdesk.solvers.frontier import Frontier
from crashdesk.solvers.search import Search


def solve(search: Search) -> None:
    mip.solve(search)


def curve(frontier: Frontier) -> None:
    mip.curve(frontier)
