from dataclasses import replace
from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crashdesk import solve
from crashdesk.model import Activity, CrashdeskError, Link, Mode, Person, Project
from crashdesk.schedule import Network, Plan, Schedule, Share
from crashdesk.schedule.staffing import (
    Duty,
    Shortage,
    check_staffable,
    match_crew,
    roster,
    staffable_modes,
    utilisation,
    why_waiting,
)
from tests.support.staffed_projects import TRIO


def needing(duration=2, **needs):
    return Mode(duration, needs=tuple(needs.items()))


def test_every_activity_without_a_crew_is_named_with_its_short_skills():
    activities = [
        Activity("A", [needing(weld=3, paint=1)], name="Frame"),
        Activity("B", [needing(wire=1)]),
        Activity("C", [needing(wire=4)]),
    ]

    with pytest.raises(CrashdeskError) as refusal:
        solve(Project(activities, people=TRIO))

    first, second = str(refusal.value).splitlines()
    assert all(word in first for word in ("activity A (Frame)", "weld", "only 2", "paint"))
    assert all(word in second for word in ("activity C", "wire"))


def test_skills_that_are_short_only_together_are_named_without_the_others():
    people = (*TRIO, Person("P4", ("paint",)))
    project = Project([Activity("A", [needing(weld=2, paint=1, wire=2)])], people=people)

    with pytest.raises(CrashdeskError, match="4 people at once for weld and wire, but only 3"):
        check_staffable(project)
    assert staffable_modes(replace(project, crews="apart")) == [(0,)]


def test_a_mode_without_a_crew_is_only_unusable():
    project = Project([Activity("A", [needing(1, weld=3), needing(4, weld=1)])], people=TRIO)

    assert solve(project).schedule.modes == (1,)


def test_needs_without_people_point_to_the_staff_file():
    with pytest.raises(CrashdeskError, match=r"weld.*--staff"):
        check_staffable(Project([Activity("A", [needing(weld=1)])]))


@given(
    st.lists(st.sets(st.sampled_from("abc")), max_size=5),
    st.dictionaries(st.sampled_from("abc"), st.integers(1, 2)),
)
def test_a_crew_is_found_whenever_one_exists(skill_sets, needs):
    people = [Person(f"P{n}", tuple(sorted(skills))) for n, skills in enumerate(skill_sets)]
    posts = sorted(skill for skill, count in needs.items() for _ in range(count))
    exists = any(
        all(post in person.skills for post, person in zip(posts, chosen, strict=True))
        for chosen in permutations(people, len(posts))
    )

    found = match_crew(tuple(needs.items()), people)

    if exists:
        assert sorted(found.values()) == posts
        assert all(found[each.name] in each.skills for each in people if each.name in found)
    else:
        assert isinstance(found, Shortage)
        assert found.needed > found.available


@pytest.fixture
def queue():
    """Weld and Grind both take the two welders; Wire follows Weld, and Test idles a day."""
    activities = [
        Activity("A", [needing(3, weld=2)], name="Weld"),
        Activity("B", [needing(2, weld=2)], name="Grind"),
        Activity("C", [needing(1, wire=1)], name="Wire"),
        Activity("D", [needing(1, wire=1)], name="Test"),
    ]
    starts = (0, 3, 3, 1)
    welders = [tuple(Share(name, "weld", start) for name in ("P1", "P2")) for start in starts[:2]]
    wirers = [(Share("P3", "wire", start),) for start in starts[2:]]
    project = Project(activities, [Link("A", "C")], people=(*TRIO, Person("Idle")))
    return Schedule(Network(project), Plan((0,) * 4, starts, (*welders, *wirers)))


def test_the_roster_lists_everybody_with_duties_in_order(queue):
    assert roster(queue)["P3"] == [Duty(1, 2, 3, "wire"), Duty(3, 4, 2, "wire")]
    assert roster(queue)["Idle"] == []


def test_utilisation_is_work_over_the_duration(queue):
    assert utilisation(queue) == {"P1": (5, 1), "P2": (5, 1), "P3": (2, 0.4), "Idle": (0, 0)}


def test_each_kind_of_wait_has_its_reason(queue):
    assert [why_waiting(queue, index) for index in range(4)] == [
        "",
        "Waits 3 days for people skilled in weld, who are busy on Weld.",
        "Starts as soon as Weld allows.",
        "Waits 1 day by choice: it could start sooner.",
    ]
