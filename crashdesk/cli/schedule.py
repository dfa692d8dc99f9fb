"""``crashdesk schedule``."""

from argparse import ArgumentParser, Namespace

from crashdesk.cli import as_json, options
from crashdesk.cli.outputs import Outputs
from crashdesk.cli.reading import read_project
from crashdesk.cli.terminal import answer, warn
from crashdesk.formats.import_report import compare
from crashdesk.model import CrashdeskError
from crashdesk.reports import console, summary
from crashdesk.reports.report import Report
from crashdesk.reports.wording import one_line
from crashdesk.schedule import Schedule
from crashdesk.solvers import Result, Status


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = "For a P6 or MS Project file, this also sets our dates beside the file's own."
    options.add_project(parser)
    options.add_output(parser, "schedule")


def run(args: Namespace) -> int:
    project = read_project(args, report_import=False)
    if not project.activities:
        raise CrashdeskError(f"{args.file} has no activities yet.")
    outputs, baseline = Outputs(args, project), Schedule.baseline(project)
    baseline.network.time_cost.check()
    if outputs.needs_curve:
        raise CrashdeskError(f"The table '{args.table}' needs the command crashdesk curve.")
    report = Report(baseline)
    imported = compare(project) if project.source else None
    if args.json:
        result = Result(
            status=Status.FEASIBLE,
            goal=project.question.goal,
            method="",
            schedule=baseline,
            messages=tuple(summary.cautions(report)),
        )
        content = as_json.of_result(project, result)
        if imported:
            content["import_report"] = as_json.of_import(imported)
        answer(as_json.dumps(content))
        warn(*result.messages, *([imported.text()] if imported else []))
    else:
        answer(console.schedule_text(report))
        if imported:
            answer("\n".join(["", *map(one_line, imported.text().splitlines())]))
    outputs.write(baseline)
    return 0
