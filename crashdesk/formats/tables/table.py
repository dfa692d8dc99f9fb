"""A grid whose columns have roles: its cells by role, and faults by place."""

import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import cached_property
from operator import itemgetter
from typing import TypeVar

from crashdesk.formats.options import DECIMAL_MARKS, DecimalMark, Doubt, ReadOptions
from crashdesk.formats.tables import cells
from crashdesk.formats.tables.cells import Span, Stored, Uncalculated, is_blank, shown
from crashdesk.formats.tables.layout import find_layout
from crashdesk.formats.tables.remarks import Remarks, listed
from crashdesk.formats.tables.rows import data_rows
from crashdesk.formats.tables.sheets import open_sheet
from crashdesk.formats.tables.vocabulary import CRASH_COST_ROLES, MONEY_ROLES, TIME_ROLES, Role
from crashdesk.formats.tables.words import CANNOT_CRASH, UNITS, Unit, fold
from crashdesk.model import CrashdeskError

_Value = TypeVar("_Value")


class Table:
    """Rows are counted from 0 among the rows of data; a *place* is a column's index."""

    def __init__(self, content: bytes | str, options: ReadOptions, *, is_whole: bool) -> None:
        """``is_whole`` is false for a table that only adds modes to a project."""
        sheet = open_sheet(content, options)
        if sheet.doubt:
            raise sheet.doubt
        self.layout = find_layout(sheet.grid, options.columns, needs_duration=is_whole)
        if self.layout.doubt:
            raise self.layout.doubt
        self.columns = self.layout.columns
        self.options = options
        self.remarks = Remarks(*sheet.warnings, *self.layout.warnings)
        self._separator = sheet.grid.separator
        self._check_durations(is_whole)
        self.rows, self.numbers = data_rows(sheet.grid, self.layout, self.remarks)
        self.remarks.raise_faults()
        if not self.rows:
            raise CrashdeskError("The table has a header, but no activities beneath it.")
        self._texts: dict[int, list[str]] = {}
        self._spans: dict[int, list[Span | None]] = {}
        self._lengths: dict[Span, Span] = {}
        self._used: set[int] = set()
        self._join_unit_column()

    def places(self, *roles: Role) -> list[int]:
        return [place for place, column in enumerate(self.columns) if column.role in roles]

    def place(self, role: Role, mode: int | None = None) -> int | None:
        return next((each for each in self.places(role) if self.columns[each].mode == mode), None)

    def texts(self, place: int | None) -> list[str]:
        """A column's cells, all empty if there is no such column. This counts as using it."""
        if place is None:
            return [""] * len(self.rows)
        self._used.add(place)
        return self.peek(place)

    def peek(self, place: int) -> list[str]:
        if place not in self._texts:
            column = map(itemgetter(place), self.rows)
            texts = [each.strip() if type(each) is str else each for each in column]
            if self.columns[place].role in (*TIME_ROLES[1:], *CRASH_COST_ROLES):
                refusals = {text for text in set(texts) if fold(text) in CANNOT_CRASH}
                texts = ["" if text in refusals else text for text in texts]
            self._texts[place] = texts
        return self._texts[place]

    def parsed(self, place: int | None, parse: Callable[[str], _Value]) -> list[_Value | None]:
        """A column's values: None for a blank, or for a cell whose fault has been noted."""
        texts = self.texts(place)
        values: dict[str, _Value] = {}
        causes = {}
        for text in dict.fromkeys(texts):
            try:
                if not is_blank(text):
                    values[text] = parse(text)
            except CrashdeskError as error:
                causes[text] = str(error)
        for row, text in enumerate(texts if causes else ()):
            if text in causes:
                self.fault(row, place, causes[text])
        return list(map(values.get, texts))

    def spans(self, place: int | None) -> list[Span | None]:
        """Lengths of time, in the header's unit where they have none of their own."""
        if place is None:
            return [None] * len(self.rows)
        column, decimal = self.columns[place], self.decimal

        def parse(text: str) -> Span:
            span = cells.parse_span(text, decimal)
            if span.amount < 0 and column.role != "lag":
                raise CrashdeskError(f"A duration cannot be negative, but is {text}.")
            span = span if span.unit else span._replace(unit=column.unit)
            # Equal spans become one object, which makes looking them up quick.
            return self._lengths.setdefault(span, span)

        if place not in self._spans:
            self._spans[place] = self.parsed(place, parse)
        return self._spans[place]

    def amounts(self, place: int | None) -> list[Decimal | None]:
        decimal = self.decimal
        if place is None or self.columns[place].role != "cost-per-period":
            return self.parsed(place, lambda text: cells.parse_money(text, decimal))
        unit = self.columns[place].unit or self.unit or self.options.period or "day"

        def parse_rate(text: str) -> Decimal:
            amount, _, per = text.replace(" per ", "/").partition("/")
            return cells.parse_money(amount if UNITS.get(fold(per)) == unit else text, decimal)

        return self.parsed(place, parse_rate)

    def fault(self, row: int, place: int | None, cause: str) -> None:
        self.remarks.fault(f"{self.where(row, place)}: {cause}")

    def where(self, row: int, place: int | None = None) -> str:
        labels = (self.peek(each)[row] for each in (*self.places("id"), *self.places("name")))
        label = shown(next(filter(None, labels), ""))[1:-1]
        activity = f" (activity {label})" if label else ""
        column = "" if place is None else f", column {self.layout.title(place)}"
        return f"Row {self.numbers[row]}{activity}{column}"

    def check_formulas(self) -> None:
        for place, column in enumerate(self.columns):
            if column.role not in (None, "ignore") and not self._separator:
                for row, text in enumerate(self.peek(place)):
                    if isinstance(text, Uncalculated):
                        cause = "The formula was saved without its result. Open the workbook in "
                        self.fault(row, place, f"{cause}a spreadsheet program and save it again.")
        self.remarks.raise_faults()

    def warn_of_unused_columns(self) -> None:
        unused = [
            self.layout.title(place)
            for place, column in enumerate(self.columns)
            if place not in self._used and column.role != "ignore" and any(self.peek(place))
        ]
        if unused:
            self.remarks.warn(f"Columns that were not used: {listed(unused, 30)} (--columns).")

    @cached_property
    def lengths(self) -> set[Span]:
        """Every different duration and reduction in the table."""
        return {span for place in self.places(*TIME_ROLES) for span in self.spans(place) if span}

    @cached_property
    def unit(self) -> Unit | None:
        """The unit of bare numbers, where the headers or the other cells show one."""
        in_headers = {self.columns[place].unit for place in self.places(*TIME_ROLES)} - {None}
        in_cells = {span.unit for span in self.lengths if span.amount}
        if in_cells == {None}:
            in_cells = {self.columns[place].unit for place in self.places("cost-per-period")}
        units = in_headers or in_cells
        return units.pop() if len(units) == 1 else None

    @cached_property
    def currency(self) -> str:
        places = self.places(*MONEY_ROLES)
        texts = [self.layout.title(place) for place in places]
        texts += {text for place in places for text in set(self.peek(place)) if not text.isdigit()}
        signs = sorted({cells.currency_in(text) for text in texts} - {""})
        if len(signs) > 1:
            self.remarks.warn(f"The table mixes currencies ({listed(signs)}). None was converted.")
        are_scaled = {"thousands" in self.columns[place].notions for place in places}
        if len(are_scaled) > 1:
            self.remarks.warn("Only some cost columns are in thousands. All were read as they are.")
        elif any(are_scaled):
            self.remarks.warn(
                f"Costs stay on the scale of {texts[0]}, so give a budget, indirect cost, penalty "
                "and bonus on that scale too."
            )
        return signs[0] if len(signs) == 1 else ""

    @cached_property
    def decimal(self) -> DecimalMark:
        """The decimal mark, from every number in the table."""
        if self.options.decimal:
            return self.options.decimal
        figures = list(self._figures())
        proven = {figure.decimal_mark for _, _, figure in figures} - {None}
        unclear = [each for each in figures if each[2].reads_either_way]
        if len(proven) > 1 and not unclear:
            self.remarks.warn("The table has both decimal points and decimal commas.")
        if proven == {"comma"} and self._separator == ",":
            row, place, figure = next(each for each in figures if each[2].decimal_mark)
            if "." not in figure.digits:
                self.remarks.warn(
                    f"{self.where(row, place)}: {figure.digits} was read as one number with a "
                    "decimal comma, not as a list (--decimal)."
                )
        if len(proven) == 1 or not unclear:
            return "comma" if proven == {"comma"} else "point"
        amounts = [each for each in unclear if self.columns[each[1]].role in MONEY_ROLES]
        row, place, figure = (amounts or unclear)[0]
        as_decimal: DecimalMark = "point" if "." in figure.digits else "comma"
        as_thousands: DecimalMark = "comma" if "." in figure.digits else "point"
        if not proven and len({"." in each[2].digits for each in unclear}) == 1:
            if amounts and self._groups_thousands([each[2] for each in amounts]):
                return as_thousands
            if not amounts and (self._separator == ";") == (as_decimal == "comma"):
                return as_decimal
        plain = re.sub("[.,]", "", figure.digits)
        raise Doubt(
            f"{self.where(row, place)}: {figure.digits} may be {plain} or "
            f"{int(plain) / 1000:g}, depending on the decimal mark.",
            "decimal",
            DECIMAL_MARKS,
            as_thousands if amounts else as_decimal,
        )

    def _join_unit_column(self) -> None:
        """A column of units beside the durations belongs to them."""
        times = self.places(*TIME_ROLES)
        for place, column in enumerate(self.columns):
            is_beside = column.role is None and place - 1 in times
            words = set(map(fold, self.peek(place))) - {""} if is_beside else set()
            # A lone m or t is more likely metres or tonnes.
            if words and words <= UNITS.keys() - {"m", "t"}:
                units = self.texts(place)
                for each in times:
                    self._texts[each] = [
                        f"{text} {unit}".strip() if text[-1:].isdigit() else text
                        for text, unit in zip(self.peek(each), units, strict=True)
                    ]

    def _figures(self) -> Iterator[tuple[int, int, cells.Figure]]:
        for place in self.places(*TIME_ROLES, *MONEY_ROLES, "lag"):
            is_plain = "".join(self.peek(place)).isdigit()
            for row, text in enumerate(() if is_plain else self.peek(place)):
                is_marked = ("." in text or "," in text) and not isinstance(text, Stored)
                if is_marked and (figure := cells.figure_in(text)):
                    yield row, place, figure

    def _groups_thousands(self, amounts: list[cells.Figure]) -> bool:
        """Whether the table gives a clue that the mark in amounts such as 1.500 groups digits."""
        if any(figure.before.strip("-+(") or figure.after.strip("-)") for figure in amounts):
            return True  # No price has three decimals.
        if (self._separator == ";") == ("." in amounts[0].digits):
            return True  # Where decimals take a comma, a semicolon separates cells.
        # A format that prints 1.500 for one and a half would print 900 as 900.000.
        texts = (text for place in self.places(*MONEY_ROLES) for text in self.peek(place))
        bare = {len(text) for text in texts if text.isdigit() and text != "0"}
        return max(bare, default=0) == 3 and any(each.digits.endswith("0") for each in amounts)

    def _check_durations(self, is_whole: bool) -> None:
        if not self.places("duration") and (is_whole or not self.places(*TIME_ROLES)):
            headers = [shown(text) for text in self.layout.header.texts if text]
            found = f"Its headers seem to be {listed(headers)}. " if headers else ""
            raise CrashdeskError(
                f"No column of durations was found. {found}A table needs a header such as "
                '"id, predecessors, duration, cost", or say which column is which (--columns).'
            )
