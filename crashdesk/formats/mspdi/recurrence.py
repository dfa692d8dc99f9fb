"""Which days a recurring calendar exception falls on."""

from calendar import monthrange
from collections.abc import Callable
from datetime import date

from crashdesk.formats.mspdi.document import Record

_LAST = 4
#: MonthItem's first three values, as weekdays from Monday. Sunday to Saturday follow them.
_KINDS_OF_DAY = (range(7), range(5), range(5, 7))


def falls_on(rule: Record, first: date) -> Callable[[date], bool]:
    """A test for the days of the span that begins on ``first``. Raises ``ValueError``."""
    kind, every = int(rule["Type"] or 1), max(int(rule["Period"] or 1), 1)
    if kind == 1:
        return lambda day: True
    if kind == 7:
        return lambda day: (day - first).days % every == 0
    if kind == 8:
        return lambda day: day.weekday() < 5
    if kind == 6:
        mask = int(rule["DaysOfWeek"])
        # Ordinals that divide by 7 are Sundays, on which MS Project's weeks begin.
        return lambda day: (
            bool(mask >> day.toordinal() % 7 & 1)
            and (day.toordinal() // 7 - first.toordinal() // 7) % every == 0
        )
    if kind not in (2, 3, 4, 5):
        raise ValueError(kind)
    in_month = _by_number(rule) if kind in (2, 4) else _by_position(rule)
    if kind in (2, 3):
        month = int(rule["Month"]) + 1
        return lambda day: day.month == month and in_month(day)
    return lambda day: (
        ((day.year - first.year) * 12 + day.month - first.month) % every == 0 and in_month(day)
    )


def _by_number(rule: Record) -> Callable[[date], bool]:
    number = int(rule["MonthDay"])
    return lambda day: day.day == min(number, monthrange(day.year, day.month)[1])


def _by_position(rule: Record) -> Callable[[date], bool]:
    item, position = int(rule["MonthItem"]), int(rule["MonthPosition"])
    if not (0 <= item <= 9 and 0 <= position <= _LAST):
        raise ValueError(item)
    weekdays = _KINDS_OF_DAY[item] if item < 3 else ((item + 3) % 7,)

    def test(day: date) -> bool:
        opens, length = monthrange(day.year, day.month)
        matches = [number + 1 for number in range(length) if (opens + number) % 7 in weekdays]
        return day.day == matches[-1 if position == _LAST else position]

    return test
