"""The method ``ga`` of Tabrizi et al. (2014): a genetic algorithm, then path relinking."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from crashdesk.solvers.deadlines import sweep
from crashdesk.solvers.frontier import Frontier
from crashdesk.solvers.problem import Value
from crashdesk.solvers.search import Search, shown_bound
from crashdesk.solvers.staff.bounds import apply_bounds
from crashdesk.solvers.staff.greedy import offer_greedy
from crashdesk.solvers.staff.loading import load_kernels
from crashdesk.solvers.watch import Watch

if TYPE_CHECKING:
    from crashdesk.solvers.staff.genetic import Population


class Parameters(NamedTuple):
    """``reproduction`` is the share of each generation, its best, that lives on unchanged."""

    generations: int
    population: int
    crossover: float
    mutation: float
    reproduction: float


#: The paper's settings for its two types of organisation.
TUNED = {"I": Parameters(80, 50, 0.8, 0.2, 0.15), "II": Parameters(200, 100, 0.8, 0.15, 0.125)}
# Type I has up to 40 activities and 10 people, type II has 50 people.
_MOST_ACTIVITIES_OF_TYPE_I = 40
_MOST_PEOPLE_OF_TYPE_I = 30
# Where time is short, the rest of it is kept for path relinking.
_FIRST_PHASE_SHARE = 0.8


def solve(search: Search) -> None:
    """With a time limit and no number of generations, the phases repeat until time is up."""
    settings, parameters = search.settings, _parameters(search)
    plans = offer_greedy(search)
    apply_bounds(search)
    search.details.update(
        {"Population": parameters.population, "Generations": 0, "Paths relinked": 0}
    )
    if not plans or search.lower == math.inf or not load_kernels(search.watch):
        return
    from crashdesk.solvers.staff.genetic import Population

    population = Population(search, plans, parameters.population)
    watch = search.watch.lap(stop=search.should_stop)
    fills_time = settings.generations is None and math.isfinite(settings.time_limit or math.inf)
    population.draw(watch)
    first = search.value
    gains = [0.0, 0.0]

    def gain(phase: Callable[[], None]) -> float:
        before = search.value
        phase()
        population.hand_over()
        return float(before - search.value) if before < math.inf else 0.0

    while True:
        gains[0] += gain(lambda: _breed(population, watch, parameters, fills_time, settings.relink))
        if settings.relink:
            gains[1] += gain(lambda: population.relink(watch))
        if not fills_time or watch.is_over():
            break
        population.thin_out()
    scale = 1 if search.problem.goal == "time" else 100
    figure = {"cost": "total cost", "time": "periods", "npv": "NPV"}[search.problem.goal]
    search.details.update(
        {"Generations": population.generations, "Paths relinked": population.paths}
    )
    if search.best is not None:
        search.details[f"Best of the first generation ({figure})"] = _plain(search, first)
        search.details[f"Gained by the genetic algorithm ({figure})"] = round(gains[0] / scale, 4)
        search.details[f"Gained by path relinking ({figure})"] = round(gains[1] / scale, 4)


def curve(frontier: Frontier) -> None:
    sweep(frontier, solve)
    # These would describe only the last point.
    frontier.details.clear()


def _breed(
    population: "Population", watch: Watch, parameters: Parameters, fills_time: bool, relinks: bool
) -> None:
    """The first phase. To fill the time, it goes on for as long as it improves."""
    watch = watch.lap(watch.remaining * _FIRST_PHASE_SHARE if relinks else math.inf)
    population.draw(watch)
    left = parameters.generations
    while left and not watch.is_over():
        known = population.decoder.best_rank
        population.breed(watch, parameters.crossover, parameters.mutation, parameters.reproduction)
        is_better = population.decoder.best_rank < known
        left = parameters.generations if fills_time and is_better else left - 1


def _parameters(search: Search) -> Parameters:
    project = search.problem.project
    is_small = (
        len(project.activities) <= _MOST_ACTIVITIES_OF_TYPE_I
        and len(project.people) <= _MOST_PEOPLE_OF_TYPE_I
    )
    given = {name: getattr(search.settings, name) for name in Parameters._fields}
    return TUNED["I" if is_small else "II"]._replace(
        **{name: value for name, value in given.items() if value is not None}
    )


def _plain(search: Search, value: Value) -> float | None:
    shown = shown_bound(search.problem, value)
    return None if shown is None else round(float(shown), 4)
