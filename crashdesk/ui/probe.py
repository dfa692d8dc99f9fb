"""Using the window as a person would, with a stopwatch. ``measure`` runs this."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from statistics import median
from time import perf_counter, time

from PySide6.QtCore import QEventLoop, QPointF, QSettings, Qt, QTimer
from PySide6.QtWidgets import QAbstractScrollArea, QApplication, QTableView

from crashdesk.model import edits
from crashdesk.ui.app import running_window
from crashdesk.ui.main_window import MainWindow

_EDITS, _FRAMES = 5, 40
_MS_BETWEEN_BEATS = 2
_SECONDS_TO_WARM_UP = 3.0
_SECONDS_TO_COMPILE = 180.0


def run(path: Path, launched: float, seconds: float) -> dict[str, object]:
    """Times include the painting that follows. The solve gets ``seconds``, and is then stopped."""
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(path.parent))
    with running_window() as window:
        window.showNormal()
        window.resize(1366, 768)
        _wait(5, window.windowHandle().isExposed)
        _settle()
        figures: dict[str, object] = {"start_s": f"{time() - launched:.2f}"}
        figures["open_s"] = f"{_timed(lambda: window.files.open(path)):.2f}"
        figures |= _edit(window) | _scroll(window) | _solve(window, seconds)
        window.document.undo_stack.setClean()
        window.close()
    return figures


def _edit(window: MainWindow) -> dict[str, object]:
    document = window.document

    def lengthen(index: int) -> None:
        activity = document.project.activities[index]
        first = replace(activity.modes[0], duration=activity.modes[0].duration + 7)
        changed = replace(activity, modes=(first, *activity.modes[1:]))
        document.edit("Lengthen", edits.update(document.project, changed))

    slowest_edit = slowest_undo = 0.0
    for tab in ("dates", "activities", "network"):
        window.workspace.reveal(tab)
        document.reveal(document.project.activities[0].id)
        _settle()
        edited = [_timed(lambda: lengthen(0)) for _ in range(_EDITS)]
        undone = [_timed(document.undo_stack.undo) for _ in range(_EDITS)]
        slowest_edit = max(slowest_edit, median(edited))
        slowest_undo = max(slowest_undo, median(undone))
    return {"edit_ms": round(slowest_edit * 1000), "undo_ms": round(slowest_undo * 1000)}


def _scroll(window: MainWindow) -> dict[str, object]:
    def rate(frame: Callable[[], object]) -> int:
        _settle()
        return round(_FRAMES / sum(_timed(frame) for _ in range(_FRAMES)))

    def scrolling(area: QAbstractScrollArea) -> int:
        bar = area.verticalScrollBar()
        return rate(
            lambda: bar.setValue((bar.value() + 3 * bar.singleStep()) % (bar.maximum() + 1))
        )

    table = scrolling(window.workspace.reveal("activities").findChild(QTableView))
    network = window.workspace.reveal("network")
    close_up = rate(lambda: network.pan(QPointF(-15, -5)))
    network.fit()
    whole = rate(lambda: network.pan(QPointF(-4, -2)))
    gantt = scrolling(window.workspace.reveal("gantt"))
    return {"pan_fps": min(close_up, whole), "gantt_fps": gantt, "table_fps": table}


def _solve(window: MainWindow, seconds: float) -> dict[str, object]:
    session = window.session

    def has_curve() -> bool:
        return bool(session.trade_off and len(session.trade_off.points) > 2)

    # The first solve on a machine compiles kernels, which no later one does.
    window.solve()
    _wait(
        _SECONDS_TO_COMPILE, lambda: not session.is_running or (bool(session.shown) and has_curve())
    )
    session.stop()
    _wait(min(seconds, _SECONDS_TO_WARM_UP))
    window.files.adopt(window.document.project)
    _settle()
    beats = [perf_counter()]
    firsts: dict[str, object] = {}

    def beat() -> None:
        beats.append(perf_counter())
        for name, has_come in (("answer_s", session.shown), ("curve_s", has_curve())):
            if has_come:
                firsts.setdefault(name, f"{beats[-1] - beats[0]:.2f}")

    heart = QTimer(interval=_MS_BETWEEN_BEATS, timerType=Qt.TimerType.PreciseTimer)
    heart.timeout.connect(beat)
    heart.start()
    window.solve()
    _wait(seconds, lambda: not session.is_running)
    memory = sum(_peak_megabytes(worker.process_id) for worker in session.workers)
    was_running, asked = session.is_running, perf_counter()
    session.stop()
    _wait(10, lambda: not session.is_running)
    stopped = perf_counter()
    _wait(0.1)
    heart.stop()
    return firsts | {
        "solvers_mb": memory or None,
        "points": len(session.trade_off.points) if session.trade_off else 0,
        "stall_ms": round(1000 * max(after - before for before, after in pairwise(beats))),
        "stop_s": f"{stopped - asked:.2f}" if was_running else "done before",
    }


def _timed(action: Callable[[], object]) -> float:
    began = perf_counter()
    action()
    _settle()
    return perf_counter() - began


def _settle() -> None:
    """A change starts a timer, which asks for a layout, which asks for a repaint."""
    for _ in range(3):
        QApplication.processEvents()


def _wait(seconds: float, is_done: Callable[[], bool] = bool) -> None:
    loop, timer, end = QEventLoop(), QTimer(interval=5), perf_counter() + seconds
    timer.timeout.connect(lambda: loop.quit() if is_done() or perf_counter() > end else None)
    timer.start()
    loop.exec()
    timer.stop()


def _peak_megabytes(process: int | None) -> int:
    """0 on a system that does not tell."""
    with suppress(OSError):
        if found := re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process}/status").read_text()):
            return int(found[1]) // 1024
    return 0
