"""Writing a file so that it is either whole or untouched."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from secrets import token_hex
from typing import BinaryIO

from crashdesk.model import CrashdeskError


@contextmanager
def replacing(path: Path, *, keep_backup: bool = False) -> Iterator[BinaryIO]:
    """A stream whose content becomes ``path`` once the block ends well.

    With ``keep_backup`` the former content stays beside it, with ``.bak`` added to its name.
    """
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:100]}.{token_hex(4)}.tmp")
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(0, "The file is read-only")
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.is_file():
            with suppress(OSError):  # Some network drives have no modes.
                shutil.copymode(target, draft)
            if keep_backup:
                with replacing(target.with_name(f"{target.name}.bak")) as backup:
                    backup.write(target.read_bytes())
        draft.replace(target)
    except OSError as error:
        raise CrashdeskError(
            f"{path} could not be written: {error.strerror or error}. It is unchanged."
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()
