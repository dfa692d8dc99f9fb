"""What a search returns, and reports while it runs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum

from crashdesk.model import Goal
from crashdesk.schedule import Schedule


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    """The best schedule found, if any.

    ``bound`` is a proven limit on the goal's figure (total cost, periods or NPV), or None.
    ``messages`` are for the user: why nothing was found, or why a proof was not tried.
    ``details`` are the method's own counts, by a readable label.
    """

    status: Status
    goal: Goal
    method: str
    schedule: Schedule | None = None
    bound: Decimal | float | int | None = None
    seconds: float = 0.0
    messages: tuple[str, ...] = ()
    details: Mapping[str, object] = field(default_factory=dict)

    @property
    def figure(self) -> Decimal | float | int | None:
        """The goal's figure: total cost, duration in periods, or NPV."""
        if self.schedule is None:
            return None
        if self.goal == "cost":
            return self.schedule.total_cost
        return self.schedule.duration if self.goal == "time" else self.schedule.npv

    @property
    def gap(self) -> float | None:
        """How far the figure may be from the best, as a share of itself."""
        if self.figure is None or self.bound is None:
            return None
        figure = float(self.figure)
        distance = abs(figure - float(self.bound))
        return distance / abs(figure) if figure else float(distance > 0)


@dataclass(frozen=True, slots=True, kw_only=True)
class CurvePoint:
    """The best schedule within ``duration`` periods. ``bound`` is on direct plus group cost, or
    on NPV. Only under the payment model ``intervals`` can the schedule itself be shorter."""

    duration: int
    schedule: Schedule
    bound: Decimal | float | None
    proven: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class Curve:
    """The efficient points, shortest first. It is optimal when none is missing or too dear.

    ``progress`` is the share of durations that are settled, from 0 to 1.
    """

    status: Status
    goal: Goal
    method: str
    points: tuple[CurvePoint, ...] = ()
    progress: float = 0.0
    seconds: float = 0.0
    messages: tuple[str, ...] = ()
    details: Mapping[str, object] = field(default_factory=dict)
