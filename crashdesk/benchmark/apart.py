"""Running one measurement in a fresh process, so that its peak memory is its own."""

import multiprocessing
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

Measure = Callable[..., dict[str, object]]


def run_apart(measure: Measure, *arguments: Any) -> dict[str, object]:
    """What ``measure``, a module's own function, returns; and ``memory_mb``, unless it does."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_memory, measure, *arguments).result()


def peak_memory_mb(process: int | None = None) -> int | None:
    """The most memory that a process, by default this one, has held. None where that is unknown."""
    if sys.platform == "win32":
        return None
    # Linux carries getrusage's figure over from the parent process, but not this one.
    with suppress(OSError, IndexError):
        return (
            int(Path(f"/proc/{process or 'self'}/status").read_text().split("VmHWM:")[1].split()[0])
            // 1024
        )
    if process is not None:
        return None
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // (
        2**20 if sys.platform == "darwin" else 1024
    )


def _with_memory(measure: Measure, *arguments: Any) -> dict[str, object]:
    figures = measure(*arguments)
    return {"memory_mb": peak_memory_mb(), **figures}
