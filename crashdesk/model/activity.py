"""Activities, their modes, and the links between them."""

from dataclasses import KW_ONLY, dataclass
from datetime import datetime
from decimal import Decimal
from typing import Literal, get_args

from crashdesk.model.errors import CrashdeskError
from crashdesk.model.limits import MAX_CREW, MAX_MODES
from crashdesk.model.values import ZERO, money, number, one_of, settle, whole

LinkType = Literal["FS", "SS", "FF", "SF"]
LINK_TYPES: tuple[LinkType, ...] = get_args(LinkType)

ConstraintKind = Literal[
    "start_on_or_after", "finish_on_or_after", "start_on_or_before", "finish_on_or_before", "fixed"
]


@dataclass(frozen=True, slots=True)
class Mode:
    """One way to do an activity: ``duration`` working periods for ``cost``.

    ``needs`` pairs each skill with a number of people. No solver chooses a ``forbidden`` mode.
    """

    duration: int
    cost: Decimal = ZERO
    _: KW_ONLY
    name: str = ""
    needs: tuple[tuple[str, int], ...] = ()
    forbidden: bool = False

    def __post_init__(self) -> None:
        needs = {
            skill: whole(count, f"The need for {skill}", most=MAX_CREW)
            for skill, count in dict(self.needs).items()
        }
        settle(
            self,
            duration=whole(self.duration, "A duration"),
            cost=money(self.cost, "A cost", signed=True),
            needs=tuple((skill, count) for skill, count in needs.items() if count),
        )


@dataclass(frozen=True, slots=True)
class Constraint:
    """A date that binds an activity.

    ``fixed`` starts it there whatever its links say. The two ``…_or_before`` kinds move nothing:
    solvers keep them, or, where the baseline misses one already, finish no later than it does.
    """

    kind: ConstraintKind
    date: datetime

    def __post_init__(self) -> None:
        one_of(self.kind, get_args(ConstraintKind), "A date constraint")


@dataclass(frozen=True, slots=True)
class Activity:
    """A piece of work that runs in exactly one of its modes. The first mode is the baseline.

    ``parent`` is the id of its summary in the outline. Once work has an ``actual_start``, its
    modes hold what remains of it. A milestone stays where its predecessors finish; P6's
    ``start_milestone`` moves on from there to the next working moment.
    """

    id: str
    modes: tuple[Mode, ...]
    _: KW_ONLY
    name: str = ""
    calendar: str | None = None
    groups: tuple[str, ...] = ()
    payment: Decimal = ZERO
    parent: str | None = None
    constraints: tuple[Constraint, ...] = ()
    as_late_as_possible: bool = False
    start_milestone: bool = False
    actual_start: datetime | None = None
    actual_finish: datetime | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.id, str) or not self.id.strip():
            raise CrashdeskError(f"An activity needs an id that is text, not {self.id!r}.")
        settle(
            self,
            modes=tuple(self.modes),
            groups=tuple(dict.fromkeys(self.groups)),
            constraints=tuple(self.constraints),
            payment=money(self.payment, f"The payment of activity {self.id}", signed=True),
        )
        if not 1 <= len(self.modes) <= MAX_MODES:
            raise CrashdeskError(
                f"Activity {self.id} has {len(self.modes):,} modes; it needs 1 to {MAX_MODES:,}."
            )
        if all(mode.forbidden for mode in self.modes):
            raise CrashdeskError(f"Every mode of activity {self.id} is forbidden. Allow one.")

    @property
    def label(self) -> str:
        return self.name or self.id

    @property
    def allowed_modes(self) -> tuple[int, ...]:
        """Indices of the modes that a solver may choose. Finished work keeps its first."""
        if self.actual_finish is not None:
            return (0,)
        return tuple(index for index, mode in enumerate(self.modes) if not mode.forbidden)


@dataclass(frozen=True, slots=True)
class Link:
    """``successor`` waits for ``predecessor``, plus ``lag`` periods (negative: an overlap).

    ``lag_percent`` adds that share of the predecessor's chosen duration, rounded towards later.
    The lag counts all periods, or only the working ones of ``calendar`` where that is named.
    """

    predecessor: str
    successor: str
    type: LinkType = "FS"
    lag: int = 0
    _: KW_ONLY
    lag_percent: Decimal = ZERO
    calendar: str | None = None

    def __post_init__(self) -> None:
        one_of(self.type, LINK_TYPES, "A link's type")
        settle(
            self,
            lag=whole(self.lag, "A lag", signed=True),
            lag_percent=number(self.lag_percent, "A percent lag", most=10_000, signed=True),
        )

    def lag_after(self, duration: int) -> int:
        """The whole lag when the predecessor takes ``duration`` periods."""
        if not self.lag_percent:
            return self.lag
        numerator, denominator = self.lag_percent.as_integer_ratio()
        return self.lag - (-numerator * duration) // (100 * denominator)


@dataclass(frozen=True, slots=True)
class Summary:
    """A heading of the outline (WBS). It takes no part in scheduling."""

    id: str
    name: str = ""
    parent: str | None = None
