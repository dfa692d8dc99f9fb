"""Where the standalone app starts."""

import os
import sys
from pathlib import Path

from crashdesk import __version__
from crashdesk.cli import main


def cache_folder() -> Path:
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Caches"
    variable = "LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME"
    return Path(os.environ.get(variable) or Path.home() / ".cache")


if __name__ == "__main__":
    # The app's own folder may be read-only, and compiled kernels are worth keeping.
    cache = cache_folder() / "crashdesk" / __version__
    os.environ.setdefault("NUMBA_CACHE_DIR", str(cache / "kernels"))
    # PyInstaller points this at a new folder, so each PDF would list the system's fonts again.
    os.environ["MPLCONFIGDIR"] = str(cache / "fonts")
    sys.exit(main())
