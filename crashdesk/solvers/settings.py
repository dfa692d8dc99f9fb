"""How to search."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

from crashdesk.model import CrashdeskError
from crashdesk.model.values import one_of

MethodName = Literal["auto", "mip", "paths", "em", "simulation", "ga"]
METHODS: tuple[MethodName, ...] = get_args(MethodName)
RepairRule = Literal["ran", "lct", "lac", "none"]
REPAIR_RULES: tuple[RepairRule, ...] = get_args(RepairRule)

DEFAULT_TIME_LIMIT = 60.0


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    """The method and when it stops. A setting left at None takes the method's own default.

    ``time_limit`` is in seconds and may be ``math.inf``. By default ``mip`` and ``paths`` run
    until they have a proof, and the others for a minute at the most. ``gap`` is the share of the
    goal's figure by which a result may miss its bound.
    """

    method: MethodName = "auto"
    time_limit: float | None = None
    gap: float = 0.0
    seed: int = 0
    # em and ga
    population: int | None = None
    # em
    schedules: int = 5000
    repair: RepairRule | None = None
    improve: bool = True
    # simulation
    weight: float = 0.6
    trials: int = 1000
    # ga
    generations: int | None = None
    crossover: float | None = None
    mutation: float | None = None
    reproduction: float | None = None
    relink: bool = True

    def __post_init__(self) -> None:
        one_of(self.method, METHODS, "The method")
        if self.repair is not None:
            one_of(self.repair, REPAIR_RULES, "The repair rule")
        if self.time_limit is not None and not self.time_limit > 0:
            raise CrashdeskError(f"The time limit must be above 0 seconds, not {self.time_limit}.")
        for name in ("gap", "weight", "crossover", "mutation", "reproduction"):
            share = getattr(self, name)
            if share is not None and not 0 <= share <= 1:
                raise CrashdeskError(f"The {name} must lie between 0 and 1, not {share}.")
        for name, least, most in (
            ("seed", 0, 2**31 - 1),
            ("population", 2, 2000),
            ("schedules", 1, 10**12),
            ("trials", 1, 10**12),
            ("generations", 1, 10**12),
        ):
            count = getattr(self, name)
            if count is not None and not (isinstance(count, int) and least <= count <= most):
                raise CrashdeskError(
                    f"The setting '{name}' must be a whole number from {least} to {most:,}, "
                    f"not {count}."
                )

    @property
    def seconds_allowed(self) -> float:
        if self.time_limit is not None:
            return self.time_limit
        return math.inf if self.method in ("mip", "paths") else DEFAULT_TIME_LIMIT
