"""Opening and saving a project, whatever its format."""

import csv
from os import PathLike
from pathlib import Path
from typing import Any

from crashdesk.formats import native
from crashdesk.formats.atomic import replacing
from crashdesk.formats.options import Reading, ReadOptions
from crashdesk.formats.tables.cells import parse_list, parse_money, parse_needs
from crashdesk.formats.tables.predecessors import Directory
from crashdesk.model import Activity, Clock, Group, Link, Mode, Person, Project


def read(path: str | PathLike[str], options: ReadOptions | None = None) -> Reading:
    text = Path(path).read_text("utf-8")
    if text.startswith("{"):
        return Reading(native.loads(text))
    return Reading(_plain_table(text, options or ReadOptions()))


def load(path: str | PathLike[str], **options: Any) -> Project:
    return read(path, ReadOptions(**options)).project


def read_staff(path: str | PathLike[str]) -> tuple[Person, ...]:
    rows = csv.DictReader(Path(path).read_text("utf-8").splitlines())
    return tuple(Person(row["name"], parse_list(row["skills"])) for row in rows)


def save(project: Project, path: str | PathLike[str]) -> tuple[str, ...]:
    with replacing(Path(path), keep_backup=True) as stream:
        stream.write(native.dumps(project).encode())
    return ()


def _plain_table(text: str, options: ReadOptions) -> Project:
    if "Task\tPredec" in text:
        lines = text[text.index("Task\tPredec") :].strip().splitlines()[1:]
        header = ["id", "predecessors"]
        header += [f"{word} {k}" for k in range(1, 7) for word in ("duration", "cost")]
        cells = [line.split("\t") for line in lines]
        cells = [row[0].split(None, 1) + row[1:] for row in cells]
        rows = [dict(zip(header, row, strict=False)) for row in cells]
    else:
        rows = list(csv.DictReader(text.splitlines()))
    directory = Directory({row["id"] for row in rows})
    activities = [
        Activity(
            row["id"],
            tuple(
                Mode(
                    int(row[f"duration {k}"]),
                    parse_money(row[f"cost {k}"]),
                    needs=parse_needs(row.get("needs", "")),
                )
                for k in range(1, len(row))
                if row.get(f"duration {k}")
            ),
            name=row.get("name", ""),
            calendar=row.get("calendar") or None,
            groups=parse_list(row.get("group", "")),
            payment=parse_money(row.get("payment", "")),
        )
        for row in rows
    ]
    links = [
        Link(r.id, row["id"], r.type, int(r.lag.amount) if r.lag else 0, lag_percent=r.percent)
        for row in rows
        for r in directory.references(row["predecessors"])
    ]
    groups = dict.fromkeys(name for each in activities for name in each.groups)
    shifts = any(each.calendar for each in activities)
    return Project(
        tuple(activities),
        tuple(links),
        groups=tuple(map(Group, groups)),
        clock=Clock(period=options.period or ("shift" if shifts else "day")),
    )
