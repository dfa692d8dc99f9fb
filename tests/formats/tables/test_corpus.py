"""Tables that other people wrote, where the optional corpus is at hand."""

import csv
from datetime import datetime

import pytest

from crashdesk import Question, formats, solve
from crashdesk.model import CrashdeskError
from crashdesk.schedule import Schedule


@pytest.mark.parametrize(
    ("name", "size", "duration"),
    [
        ("benchmarks/construction/case-81.txt", 81, 447),
        ("benchmarks/construction/case-146.txt", 146, 599),
        ("benchmarks/construction/case-208.txt", 208, 539),
        ("benchmarks/construction/case-291.txt", 291, 824),
        ("files/tables/glued_crashing.xlsx", 7, 33),
        ("files/tables/es_glued_predecessors.csv", 8, 92),
        ("files/tables/names_as_predecessors.csv", 6, 9),
        ("files/tables/msproject_commercial_construction.csv", 126, 344),
    ],
)
def test_opens_as_it_is(corpus, name, size, duration):
    project = formats.load(corpus / name)
    assert (len(project.activities), Schedule.baseline(project).duration) == (size, duration)


def test_ms_projects_dates_are_reproduced(corpus):
    path = corpus / "files/tables/msproject_commercial_construction.csv"
    rows = {row["ID"]: row for row in csv.DictReader(path.read_text("utf-8").splitlines())}
    for each in Schedule.baseline(formats.load(path)).activities:
        for ours, column in ((each.start_date, "Start"), (each.finish_date, "Finish")):
            assert ours == datetime.strptime(rows[each.id][column], "%d %B %Y %I:%M %p")


@pytest.mark.parametrize(
    ("name", "costs"),
    [
        ("vn_dot_thousands.csv", {15: 308_000, 13: 311_000, 7: 326_000}),
        ("vn_slope_tabs.csv", {13: 3_000, 7: 18_000}),
    ],
)
def test_our_guesses_are_right(corpus, name, costs):
    options, project = {}, None
    while project is None:
        try:
            project = formats.load(corpus / "files/tables" / name, **options)
        except formats.Doubt as doubt:
            assert doubt.option not in options
            options[doubt.option] = doubt.guess
    for deadline, cost in costs.items():
        assert solve(project, Question(deadline=deadline)).schedule.total_cost == cost


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("pmhelper_cpm_test_2.csv", r"(?s)3 things.*activity C.*activity D.*activity J"),
        ("es_macroman_spaces.csv", "activity 29.*itself"),
    ],
)
def test_faults_are_named(corpus, name, message):
    with pytest.raises(CrashdeskError, match=message):
        formats.load(corpus / "files/tables" / name)
