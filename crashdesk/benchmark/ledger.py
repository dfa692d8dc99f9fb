"""A benchmark's results as a CSV file that grows row by row, so that a run can be resumed."""

import csv
import io
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Lock

from tqdm import tqdm

from crashdesk.formats.atomic import replacing
from crashdesk.model import CrashdeskError

Row = dict[str, str]
#: The values of the key columns, and the work that gives the other columns.
Job = tuple[Sequence[object], Callable[[], Mapping[str, object]]]


class Ledger:
    """One row a job. ``keys`` are the columns that tell whether a job was done before."""

    def __init__(self, path: Path, keys: Sequence[str], columns: Sequence[str]) -> None:
        self.path = path
        self._keys = tuple(keys)
        self._header = [*keys, *columns]
        self._rows = {tuple(row[key] for key in keys): row for row in self._read()}
        self._lock = Lock()

    def run(self, jobs: Iterable[Job], *, at_once: int = 1) -> list[Row]:
        """Do the jobs that have no row yet, under a progress bar. Returns every job's row."""
        work = {tuple(map(str, key)): job for key, job in jobs}
        open_keys = [key for key in work if key not in self._rows]
        done = len(work) - len(open_keys)
        with tqdm(total=len(work), initial=done, desc=self.path.stem, file=sys.stderr) as bar:

            def do(key: tuple[str, ...]) -> None:
                self._add(key, work[key]())
                bar.update()

            if at_once == 1:
                for key in open_keys:
                    do(key)
            else:
                with ThreadPoolExecutor(at_once) as pool:
                    list(pool.map(do, open_keys))
        return [self._rows[key] for key in work]

    def _read(self) -> list[Row]:
        if not self.path.exists():
            return []
        with self.path.open(newline="", encoding="utf-8", errors="replace") as stream:
            reader = csv.DictReader(stream)
            if reader.fieldnames != self._header:
                raise CrashdeskError(
                    f"{self.path} holds other results. Remove it, or choose another --output."
                )
            return list(reader)

    def _add(self, key: tuple[str, ...], values: Mapping[str, object]) -> None:
        row = dict(zip(self._keys, key, strict=True))
        row |= {name: "" if value is None else str(value) for name, value in values.items()}
        with self._lock:
            self._rows[key] = dict.fromkeys(self._header, "") | row
            text = io.StringIO()
            writer = csv.DictWriter(text, self._header)
            writer.writeheader()
            writer.writerows(self._rows.values())
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with replacing(self.path) as stream:
                stream.write(text.getvalue().encode())


def text_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table with its columns lined up."""
    lines = [list(header), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join("| " + " | ".join(map(str.ljust, line, widths)) + " |" for line in lines)
