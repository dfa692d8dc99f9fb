"""From the program's arguments to its exit status."""

import io
import os
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress

from crashdesk.cli import commands

_BAD_INPUT, _FAULT, _INTERRUPTED = 2, 70, 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Without ``arguments`` this is the whole process, and uses the process's own."""
    if arguments is not None:
        return _run(list(arguments))
    if getattr(sys, "frozen", False):
        import multiprocessing

        # In a standalone build a worker process starts here too, and does not return.
        multiprocessing.freeze_support()
    _prepare_streams()
    arguments = sys.argv[1:]
    status = _run(arguments)
    if arguments[:1] in (["solve"], ["curve"]) and threading.active_count() > 1:
        _exit_at_once(status)
    return status


def _run(arguments: list[str]) -> int:
    try:
        return commands.run(arguments)
    except SystemExit as leaving:  # argparse's way out, after --help or a bad option
        return leaving.code if isinstance(leaving.code, int) else _BAD_INPUT
    except KeyboardInterrupt:
        print("crashdesk: interrupted.", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        return 0
    except Exception as error:
        return _explain(error)
    finally:
        _flush()


def _explain(error: Exception) -> int:
    import traceback

    from crashdesk.model import CrashdeskError
    from crashdesk.reports.wording import one_line

    if isinstance(error, CrashdeskError):
        message = "\n".join(map(one_line, str(error).splitlines()))
    elif isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        message = f"{place}{error.strerror or error}."
    elif isinstance(error, MemoryError):
        message = "There is not enough memory for this project and method."
    else:
        traceback.print_exception(error)
        print("crashdesk: this is a fault in crashdesk, not in your project.", file=sys.stderr)
        return _FAULT
    print(f"crashdesk: {message}", file=sys.stderr)
    return _BAD_INPUT


def _prepare_streams() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def _flush() -> None:
    try:
        if sys.stdout is not None:
            sys.stdout.flush()
    except OSError:
        # The reader has gone, as `head` does. Python would complain again on its way out.
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _exit_at_once(status: int) -> None:
    """HiGHS cannot be interrupted everywhere, and Python would wait for its thread."""
    import multiprocessing

    for child in multiprocessing.active_children():
        child.kill()
    if sys.stderr is not None:
        sys.stderr.flush()
    os._exit(status)
