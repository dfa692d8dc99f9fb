"""Opening the window, or saying why that cannot be done."""

import os
import sys
from pathlib import Path

from crashdesk import system_libraries
from crashdesk.model import CrashdeskError

_DISPLAY_VARIABLES = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")


def open_window(file: str | None) -> int:
    # Qt would abort the process over either lack, so they are looked for first.
    path = None if file is None else Path(file)
    if path is not None and not path.suffix and not path.exists():
        raise CrashdeskError(f"{file} is neither a command nor a file. See crashdesk --help.")
    if sys.platform.startswith("linux") and not any(map(os.environ.get, _DISPLAY_VARIABLES)):
        raise CrashdeskError(
            "There is no display to open the window on. The commands need none: try "
            f"crashdesk solve {file or 'FILE'}, or see crashdesk --help."
        )
    if missing := system_libraries.missing(for_x11=system_libraries.uses_x11()):
        raise CrashdeskError(system_libraries.advice(missing))
    from crashdesk.ui import app

    return app.main(path)
