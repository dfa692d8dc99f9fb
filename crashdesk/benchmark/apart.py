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
    """What ``measure`` returns, and ``memory_mb``. It must be a module's own function."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_memory, measure, *arguments).result()


def peak_memory_mb() -> int | None:
    """The most memory that this process has held. None on Windows."""
    if sys.platform == "win32":
        return None
    # Linux carries getrusage's figure over from the parent process, but not this one.
    with suppress(OSError):
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) // 1024
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // (
        2**20 if sys.platform == "darwin" else 1024
    )


def _with_memory(measure: Measure, *arguments: Any) -> dict[str, object]:
    return {**measure(*arguments), "memory_mb": peak_memory_mb()}
