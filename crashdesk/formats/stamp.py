"""Telling whether another program has changed a file since we read or wrote it."""

from dataclasses import dataclass
from hashlib import file_digest
from pathlib import Path


@dataclass(frozen=True, slots=True)
class FileStamp:
    """A file's content at one moment. Take it on opening and after each save.

    It goes by content, since sync programs touch files without changing them, and some drives
    keep times only to two seconds.
    """

    path: Path
    digest: bytes | None

    @staticmethod
    def of(path: Path) -> "FileStamp":
        try:
            with path.open("rb") as stream:
                return FileStamp(path, file_digest(stream, "sha256").digest())
        except OSError:
            return FileStamp(path, None)

    def has_changed(self) -> bool:
        """Whether saving would overwrite someone else's work. A file that is gone holds none."""
        return FileStamp.of(self.path).digest not in (None, self.digest)
