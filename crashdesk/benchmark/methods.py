"""Methods beside the baseline on a folder of instances."""

import io
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from statistics import mean

from matplotlib.figure import Figure

from crashdesk.benchmark.baseline import baseline
from crashdesk.benchmark.instances import instance_files, load_instance
from crashdesk.benchmark.ledger import Job, Ledger, Row, text_table
from crashdesk.formats.atomic import replacing
from crashdesk.model import CrashdeskError
from crashdesk.solvers import Settings, solve

_BASELINE = "baseline"
_COLUMNS = ("activities", "goal", "status", "figure", "bound", "gap", "seconds", "message")
_CLOSE_GAP = 1e-4


def compare_methods(
    folder: Path | None,
    output: Path,
    runs: Sequence[Settings],
    baseline_seconds: float,
    at_once: int = 1,
) -> str:
    """Writes a row for each run to ``output`` and a plot beside it, and returns a summary.

    ``at_once`` is how many runs of the baseline, which uses one core, may share the machine.
    """
    paths = instance_files(folder)
    ledger = Ledger(output, ("file", "method", "time_limit", "gap_allowed", "seed"), _COLUMNS)
    groups: dict[str, list[Row]] = {}
    for settings in runs:
        limit = f"{settings.seconds_allowed:g}"
        jobs: list[Job] = [
            (
                (path.name, settings.method, limit, f"{settings.gap:g}", settings.seed),
                partial(_run, path, settings),
            )
            for path in paths
        ]
        groups[f"{settings.method}, {limit} s"] = ledger.run(jobs)
    jobs = [
        (
            (path.name, _BASELINE, f"{baseline_seconds:g}", 0, 0),
            partial(_run, path, baseline_seconds),
        )
        for path in paths
    ]
    groups[f"{_BASELINE}, {baseline_seconds:g} s"] = yardstick = ledger.run(jobs, at_once=at_once)
    _plot(groups, output.with_suffix(".png"))
    return text_table(
        (
            "Method",
            "Solved",
            "As good as the baseline",
            "Better",
            "Proven",
            "Within 0.01%",
            "Mean gap",
            "Mean time",
        ),
        ([label, *_summary(rows, yardstick)] for label, rows in groups.items()),
    )


def _run(path: Path, how: Settings | float) -> dict[str, object]:
    try:
        project = load_instance(path)
        if isinstance(how, Settings):
            result = solve(project, settings=how)
        else:
            result = baseline(project, project.question, how)
    except CrashdeskError as error:
        return {"status": "refused", "message": str(error)}
    return {
        "activities": len(project.activities),
        "goal": result.goal,
        "status": result.status,
        "figure": result.figure,
        "bound": result.bound,
        "gap": result.gap,
        "seconds": round(result.seconds, 3),
    }


def _loss(row: Row) -> float:
    """Smaller is better."""
    if not row["figure"]:
        return float("inf")
    return round(float(row["figure"]), 2) * (-1 if row["goal"] == "npv" else 1)


def _summary(rows: list[Row], yardstick: list[Row]) -> list[object]:
    pairs = [
        (_loss(row), _loss(other))
        for row, other in zip(rows, yardstick, strict=True)
        if row["figure"]
    ]
    gaps = [float(row["gap"]) for row in rows if row["gap"]]
    times = [float(row["seconds"]) for row in rows if row["seconds"]]
    return [
        f"{len(pairs)} of {len(rows)}",
        sum(ours <= theirs for ours, theirs in pairs),
        sum(ours < theirs for ours, theirs in pairs),
        sum(row["status"] == "optimal" for row in rows),
        sum(gap <= _CLOSE_GAP for gap in gaps),
        f"{mean(gaps):.4%}" if gaps else "no bound",
        f"{mean(times):.1f} s" if times else "",
    ]


def _plot(groups: dict[str, list[Row]], path: Path) -> None:
    figure = Figure(figsize=(10, 4), layout="constrained")
    by_time, by_quality = figure.subplots(1, 2, sharey=True)
    best = [min(map(_loss, rows)) for rows in zip(*groups.values(), strict=True)]
    for number, (label, rows) in enumerate(groups.items()):
        times = [max(float(row["seconds"]), 0.01) for row in rows if row["status"] == "optimal"]
        excesses = [
            100 * (_loss(row) - least) / (abs(least) or 1)
            for row, least in zip(rows, best, strict=True)
            if row["figure"]
        ]
        for axes, values, first in ((by_time, times, 0.01), (by_quality, excesses, 0)):
            style = ("-", "--", "-.", ":")[number % 4]
            axes.step(
                [first, *sorted(values)], range(len(values) + 1), style, where="post", label=label
            )
    by_time.set(xscale="log", xlabel="Seconds", ylabel="Instances", title="Proven optimal within")
    by_quality.set_xscale("symlog", linthresh=0.001)
    by_quality.set_xlim(left=-0.0001)
    by_quality.set(xlabel="% from the best found by any", title="Schedules within")
    by_quality.legend(loc="lower right")
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=120)
    with replacing(path) as stream:
        stream.write(picture.getvalue())
