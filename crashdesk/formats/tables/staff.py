"""Staff files: a name and skills on each row, or a matrix with a column for each skill."""

import re

from crashdesk.formats.options import ReadOptions
from crashdesk.formats.tables.cells import is_blank, parse_list, shown
from crashdesk.formats.tables.grid import Grid
from crashdesk.formats.tables.remarks import Remarks
from crashdesk.formats.tables.sheets import open_sheet
from crashdesk.formats.tables.words import NO, fold, word_set
from crashdesk.model import CrashdeskError, Person
from crashdesk.model.limits import MAX_CREW

_NAME = word_set(
    "name names person people employee worker staff resource resource_name full_name "
    "employee_name nombre nom nome naam mitarbeiter persona personne имя 姓名"
)
_ID = word_set("id no nr #")
_SKILLS = word_set(
    "skills skill trade trades qualifications competences competencies fähigkeiten qualifikationen "
    "habilidades compétences competências competenze vaardigheden навыки 技能"
)
_COUNT = word_set("count number quantity qty headcount anzahl cantidad")
_YES = word_set("x 1 y yes true ja sí oui sim ✓ ✔ •")


def read_people(content: bytes | str, options: ReadOptions) -> tuple[Person, ...]:
    sheet = open_sheet(content, options, _rate)
    if sheet.doubt:
        raise sheet.doubt
    grid = sheet.grid
    if not _rate(grid):
        raise CrashdeskError('A staff file needs a header with the columns "name" and "skills".')
    start = _header_index(grid)
    header = grid.rows[start]
    name_place = (_places(header, _NAME) or _places(header, _ID))[0]
    skill_places, count_places = _places(header, _SKILLS), _places(header, _COUNT)
    matrix = _matrix_places(grid, start)
    remarks = Remarks()
    people: dict[str, list[str]] = {}
    for row, number in zip(grid.rows[start + 1 :], grid.numbers[start + 1 :], strict=True):
        cells = [cell.strip() for cell in row] + [""] * (len(header) - len(row))
        if skill_places:
            # An unquoted list at the end of the row spills into further cells.
            spilled = cells[len(header) :] if skill_places[-1] == len(header) - 1 else []
            lists = [cells[place] for place in skill_places] + spilled
            skills = [skill for text in lists for skill in parse_list(text)]
        else:
            skills = [header[place].strip() for place in matrix if fold(cells[place]) in _YES]
        name, count = cells[name_place], cells[count_places[0]] if count_places else ""
        if not name:
            remarks.fault(f"Row {number}: the name is missing.")
        elif count and not (re.fullmatch(r"[0-9]{1,5}", count) and int(count) <= MAX_CREW):
            remarks.fault(f"Row {number}: {shown(count)} is not a number of people.")
        elif name in people and (len(skills) != 1 or skills[0] in people[name]):
            remarks.fault(f"Row {number}: {shown(name)} is in the file twice.")
        elif count in ("", "1"):
            people.setdefault(str(name), []).extend(skills)
        else:
            people |= {f"{name} {each + 1}": list(skills) for each in range(int(count))}
        if len(people) > MAX_CREW:
            raise CrashdeskError(f"The file lists more than {MAX_CREW:,} people, the limit.")
    remarks.raise_faults()
    if not people:
        raise CrashdeskError("The staff file has a header, but no people beneath it.")
    return tuple(Person(name, tuple(skills)) for name, skills in people.items())


def _places(row: list[str], words: frozenset[str]) -> list[int]:
    return [place for place, cell in enumerate(row) if fold(cell).rstrip(" :0123456789") in words]


def _header_index(grid: Grid) -> int:
    rows = enumerate(grid.rows[:60])
    return next((index for index, row in rows if row[1:] and _places(row, _NAME | _ID)), -1)


def _rate(grid: Grid) -> int:
    start = _header_index(grid)
    if start < 0:
        return 0
    return 2 if _places(grid.rows[start], _SKILLS) else min(len(_matrix_places(grid, start)), 1)


def _matrix_places(grid: Grid, start: int) -> list[int]:
    header, rows = grid.rows[start], grid.rows[start + 1 : start + 30]
    others = _places(header, _NAME | _ID | _COUNT)
    return [
        place
        for place, title in enumerate(header)
        if title.strip() and place not in others
        if all(_is_tick(row[place]) for row in rows if place < len(row))
    ]


def _is_tick(cell: str) -> bool:
    return is_blank(cell.strip()) or fold(cell) in _YES or fold(cell) in NO
