"""NPV without calendars. On the discounted clock a link is linear for each mode (Grinold, 1972),
so the model needs no column for each period."""

from itertools import pairwise

from crashdesk.schedule import Arc
from crashdesk.solvers.mip.modes import Sum
from crashdesk.solvers.mip.present_value import PresentValueModel

#: Once money has lost this much of its worth, a period on the clock is too short to trust.
FAINTEST_WORTH = 1e-4


class DiscountedModel(PresentValueModel):
    """Each mode has a column for how long it waits past its earliest start."""

    def _build(self) -> None:
        self._waits = [
            {mode: self._wait(index, mode) for mode in choices}
            for index, choices in enumerate(self.choices)
        ]
        for arc in self.network.arcs:
            self.check()
            self._link(arc)
        if self.discount.worth(self.last) < FAINTEST_WORTH:
            self._links_in_plain_time()
        self.charge_present_value()

    def time(self, index: int, at_finish: bool) -> Sum:
        return [
            term for mode in self.choices[index] for term in self.mode_time(index, mode, at_finish)
        ]

    def mode_time(self, index: int, mode: int, at_finish: bool) -> Sum:
        return self._after_start(index, mode, self.network.durations[index][mode] * at_finish)

    def finishes_after(self, index: int, dates: list[int]) -> list[Sum]:
        if not dates:
            return []
        clock, finish = self.discount.clock, self.time(index, True)
        first, last = self.span(index, True)
        missed = self.steps(len(dates))

        def staircase(times: list[int]) -> Sum:
            rises = [clock(after) - clock(before) for before, after in pairwise(times)]
            return [(self.one, clock(times[0])), *zip(missed, rises, strict=True)]

        self.at_least(staircase([*dates, last]), finish)
        self.at_least(finish, staircase([first, *(date + 1 for date in dates)]))
        return [[(column, 1)] for column in missed]

    def _wait(self, index: int, mode: int) -> int:
        window, clock = self.windows[index][mode], self.discount.clock
        most = clock(window.late_start) - clock(window.early_start)
        column = self.linear.column(0, 0, most)
        self.at_least([(self.choices[index][mode], most)], [(column, 1)])
        return column

    def _after_start(self, index: int, mode: int, periods: int) -> Sum:
        early_start = self.windows[index][mode].early_start
        return [
            (self.choices[index][mode], self.discount.clock(early_start + periods)),
            (self._waits[index][mode], self.discount.worth(periods)),
        ]

    def _reaches(self, arc: Arc) -> dict[int, int]:
        """How long after the predecessor's start the link asks for its successor, by mode."""
        durations = self.network.durations[arc.predecessor]
        return {
            mode: arc.lags[mode] + durations[mode] * arc.from_finish
            for mode in self.choices[arc.predecessor]
        }

    def _link(self, arc: Arc) -> None:
        before, windows = arc.predecessor, self.windows[arc.predecessor]
        soonest = self.span(arc.successor, arc.to_finish)[0]
        asked: Sum = []
        can_bind = False
        for mode, reach in self._reaches(arc).items():
            # An overlap so long that it would swamp the row is left to the links in plain time.
            if windows[mode].late_start + reach <= soonest or (
                reach < 0 and self.discount.worth(-reach) < FAINTEST_WORTH
            ):
                asked.append((self.choices[before][mode], self.discount.clock(soonest)))
            else:
                asked += self._after_start(before, mode, reach)
                can_bind = True
        if can_bind:
            self.at_least(self.time(arc.successor, arc.to_finish), asked)

    def _links_in_plain_time(self) -> None:
        """These keep the modes within the deadline where the clock has all but stopped."""
        starts: list[Sum] = []
        for index, windows in enumerate(self.windows):
            start: Sum = [(self.linear.column(), 1)]
            choices = self.choices[index].items()
            self.at_least(start, [(column, windows[m].early_start) for m, column in choices])
            self.at_least([(column, windows[m].late_start) for m, column in choices], start)
            starts.append(start)
        for arc in self.network.arcs:
            self.check()
            durations = self.network.durations[arc.successor]
            work = self.by_mode(arc.successor, durations.__getitem__) if arc.to_finish else []
            reach = self.by_mode(arc.predecessor, self._reaches(arc).__getitem__)
            self.at_least([*starts[arc.successor], *work], [*starts[arc.predecessor], *reach])
