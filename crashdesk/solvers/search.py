"""The referee of one search: methods offer plans and bounds, and it keeps what is true."""

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from threading import RLock

from crashdesk.model.values import from_cents
from crashdesk.schedule import InvalidScheduleError, Plan, Schedule, verify
from crashdesk.schedule.schedule import nearest_cent
from crashdesk.solvers.problem import Problem, Value
from crashdesk.solvers.result import Result, Status
from crashdesk.solvers.settings import Settings
from crashdesk.solvers.watch import Watch

_SECONDS_BETWEEN_BOUND_REPORTS = 0.05


class Search:
    """Holds the best checked schedule and the best bound. Threads may share one.

    Values and bounds are in the units of ``Problem.objective``. ``details`` and ``messages``
    are for methods to add to; they reach the result.
    """

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        watch: Watch,
        on_progress: Callable[[Result], object] | None = None,
        on_plan: Callable[[Plan], object] | None = None,
    ) -> None:
        self.problem = problem
        self.settings = settings
        self.watch = watch
        self.best: Schedule | None = None
        self.lower: Value = -math.inf
        self.details: dict[str, object] = {}
        self.messages: list[str] = []
        self._objective: tuple[Value, ...] = (math.inf,)
        self._is_proven = False
        self._on_progress = on_progress
        self._on_plan = on_plan
        self._reported_at = -math.inf
        self._lock = RLock()

    @property
    def value(self) -> Value:
        """The best schedule's figure; infinite while there is none."""
        return self._objective[0]

    @property
    def is_proven(self) -> bool:
        """Whether the best schedule is optimal, or it is certain that none exists."""
        if self._is_proven or self.lower == math.inf:
            return True
        # The shortest duration still leaves the cost at that duration to be proven.
        return self.problem.goal != "time" and self.lower >= self.value

    def should_stop(self) -> bool:
        return self.is_proven or self._is_within_gap() or self.watch.is_over()

    def part(self, problem: Problem, seconds: float = math.inf) -> "Search":
        """A search of a related problem, whose schedules are offered to this one too."""
        watch = self.watch.lap(seconds, lambda: self.is_proven or self._is_within_gap())
        part = Search(problem, self.settings, watch, on_plan=self.offer)
        part.details, part.messages = self.details, self.messages
        return part

    def offer(self, plan: Plan) -> bool:
        """Recompute and check a plan; keep it, and say so, if it is within limits and better."""
        schedule = self.problem.schedule(plan)
        verify(schedule)
        if not self.problem.admits(schedule):
            return False
        objective = self.problem.objective(schedule)
        with self._lock:
            if objective >= self._objective:
                return False
            self.best, self._objective = self.problem.tidied(schedule), objective
            self._check_bound()
            self._report()
        if self._on_plan:
            self._on_plan(plan)
        return True

    def bound(self, lower: Value) -> None:
        """Record that no schedule within the limits does better; infinite if none exists.

        A float is taken to carry a solver's rounding, and is given the benefit of that doubt.
        """
        lower = self._rounded(lower)
        with self._lock:
            if lower <= self.lower:
                return
            self.lower = lower
            self._check_bound()
            if self.watch.elapsed - self._reported_at > _SECONDS_BETWEEN_BOUND_REPORTS:
                self._reported_at = self.watch.elapsed
                self._report()

    def prove(self) -> None:
        """Record that nothing beats the best schedule, or, without one, that none exists."""
        with self._lock:
            self._is_proven = True
            self.lower = self.value

    def result(self) -> Result:
        with self._lock:
            if self.best is None:
                status = Status.INFEASIBLE if self.is_proven else Status.UNKNOWN
            else:
                status = Status.OPTIMAL if self.is_proven else Status.FEASIBLE
            return Result(
                status=status,
                goal=self.problem.goal,
                method=self.settings.method,
                schedule=self.best,
                bound=shown_bound(self.problem, self.lower),
                seconds=self.watch.elapsed,
                messages=tuple(dict.fromkeys(self.messages)),
                details=dict(self.details),
            )

    def _is_within_gap(self) -> bool:
        gap = self.settings.gap
        return bool(gap and self.best and self.value - self.lower <= gap * math.fabs(self.value))

    def _rounded(self, lower: Value) -> Value:
        if self.problem.goal == "npv" or not math.isfinite(lower):
            return lower
        step = Fraction(1) if self.problem.goal == "time" else self.problem.granule
        steps = Fraction(lower) / step
        if isinstance(lower, float):
            steps -= Fraction(solver_doubt(float(steps)))
        return math.ceil(steps) * step

    def _check_bound(self) -> None:
        if self.best is None:
            return
        doubt = npv_tolerance(self.value) if self.problem.goal == "npv" else 0
        if self.lower > self.value + doubt:
            raise InvalidScheduleError(
                f"The bound {float(self.lower)} lies above a schedule of {float(self.value)}."
            )
        if self.lower >= self.value - doubt:
            self.lower = self.value

    def _report(self) -> None:
        if self._on_progress:
            self._on_progress(self.result())


def solver_doubt(steps: float) -> float:
    """By how much a solver's rounding may overstate a bound that counts whole steps."""
    return 1e-3 + 1e-13 * abs(steps)


def npv_tolerance(cents: Value) -> float:
    """Discounting is done in floating point, so two NPVs this close, in cents, are equal."""
    return 1e-3 + 1e-9 * abs(float(cents))


def shown_bound(problem: Problem, lower: Value) -> Decimal | float | int | None:
    """A bound in the user's terms: money, periods or NPV."""
    if not math.isfinite(lower):
        return None
    if problem.goal == "cost":
        return from_cents(nearest_cent(Fraction(lower)))
    return int(lower) if problem.goal == "time" else -float(lower) / 100
