"""A folder of instances."""

import csv
import re
from dataclasses import replace
from pathlib import Path

from crashdesk import formats
from crashdesk.model import CrashdeskError, Project

_EXTENSIONS = (".crashdesk", ".csv", ".tsv", ".txt", ".xlsx", ".xer", ".xml")
_NOT_INSTANCES = ("reference.csv", "curves.csv", "expected.csv", ".staff.csv")


def instance_files(folder: Path | None) -> list[Path]:
    """Smaller numbers in the names come first."""
    if folder is None or not folder.is_dir():
        raise CrashdeskError(
            f"This needs a folder of instances{f', and {folder} is none' if folder else ''}."
        )
    paths = [
        path
        for path in folder.iterdir()
        if path.suffix.lower() in _EXTENSIONS and not path.name.endswith(_NOT_INSTANCES)
    ]
    if not paths:
        raise CrashdeskError(f"{folder} holds no project files ({', '.join(_EXTENSIONS)}).")
    return sorted(
        paths, key=lambda path: re.sub(r"\d+", lambda digits: digits[0].zfill(12), path.name)
    )


def reference(path: Path) -> dict[str, str]:
    """The instance's row in the ``reference.csv`` beside it, if any."""
    table = path.with_name("reference.csv")
    if not table.is_file():
        return {}
    with table.open(newline="", encoding="utf-8-sig") as stream:
        return next((row for row in csv.DictReader(stream) if row.get("file") == path.name), {})


def load_instance(path: Path) -> Project:
    """With the contract of its reference row, and the people of ``NAME.staff.csv``."""
    project, row = formats.load(path), reference(path)
    terms = {name: row[name] for name in ("indirect", "due", "penalty", "bonus") if row.get(name)}
    project = replace(project, contract=replace(project.contract, **terms))  # type: ignore[arg-type]
    if (staff := path.with_suffix(".staff.csv")).is_file():
        project = replace(project, people=formats.read_staff(staff))
    if "optimal_duration" in row:
        project = replace(project, question=replace(project.question, goal="time"))
    return project
