"""Running the compiled search in short bursts, with restarts. Importing this loads numba."""

from time import perf_counter

from crashdesk.schedule import Plan
from crashdesk.solvers.search import Search
from crashdesk.solvers.staff.bounds import prove_if_cheapest
from crashdesk.solvers.staff.decoder import WORST, Decoder, Rank, rank, ranking
from crashdesk.solvers.staff.kernels.evolving import SPARE_ROWS, evolve
from crashdesk.solvers.staff.kernels.tables import Tables
from crashdesk.solvers.watch import Watch

_BURST_SECONDS = 0.01
_SMALLEST_POPULATION = 12
_LARGEST_POPULATION = 200
# A population has settled when its best has stood for this many children a member.
_SETTLED = 60


class Island:
    """A population that starts afresh, and larger, whenever it has settled."""

    def __init__(self, search: Search, tables: Tables, plans: list[Plan], number: int) -> None:
        self._decoder = Decoder(search, tables, 2 * search.settings.seed + number)
        terms = tables.terms[0]
        # Modes and waits gain from many small steps; a list alone gains more from crossover.
        self._climbing = 50 if len(tables.flexible) or terms["may_wait"] else 5
        self._size = _SMALLEST_POPULATION * (1 + 2 * number)
        self._burst = 1
        self.steps = self.improved_at = 0
        self.activities = len(tables.activities)
        self._restart(plans)

    @property
    def best_rank(self) -> Rank:
        return self._decoder.best_rank

    def run(self, watch: Watch) -> None:
        decoder = self._decoder
        while not watch.is_over():
            began, known = perf_counter(), decoder.best_rank
            population, scores = self._population, self._scores
            evolve(decoder.tables, decoder.work, population, scores, self._burst, self._climbing)
            self.steps += self._burst
            pace = _BURST_SECONDS / max(perf_counter() - began, 1e-6)
            self._burst = max(round(self._burst * min(pace, 2)), 1)
            best = ranking(scores[:-SPARE_ROWS])[0]
            decoder.note(population[best], scores[best])
            prove_if_cheapest(decoder.search)
            if decoder.best_rank < known:
                self.improved_at = self.steps
            if rank(scores[best]) < self._rank:
                self._rank, self._stood_since = rank(scores[best]), self.steps
            elif self.steps - self._stood_since > _SETTLED * max(self._size, self.activities):
                self._size = min(self._size * 3 // 2, _LARGEST_POPULATION)
                self._restart([])
        decoder.offer()
        prove_if_cheapest(decoder.search)

    def _restart(self, plans: list[Plan]) -> None:
        self._population, self._scores = self._decoder.population(self._size + SPARE_ROWS, plans)
        self._rank, self._stood_since = WORST, self.steps
