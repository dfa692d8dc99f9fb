"""Opening and saving a project, whatever its format."""

from os import PathLike
from pathlib import Path

from crashdesk.formats import native
from crashdesk.formats.atomic import replacing
from crashdesk.model import Project


def load(path: str | PathLike[str]) -> Project:
    return native.loads(Path(path).read_text("utf-8"))


def save(project: Project, path: str | PathLike[str]) -> None:
    with replacing(Path(path), keep_backup=True) as stream:
        stream.write(native.dumps(project).encode())
