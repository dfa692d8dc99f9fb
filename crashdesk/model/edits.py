"""Changes to a project. Each returns a new project, or raises and leaves the old one as it is."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from itertools import count

from crashdesk.model.activity import Activity, Link
from crashdesk.model.project import Project


def free_ids(project: Project, how_many: int = 1) -> list[str]:
    """Unused ids that carry on the last activity's numbering: A7 is followed by A8."""
    last = project.activities[-1].id if project.activities else "0"
    stem = last.rstrip("0123456789")
    digits = last[len(stem) :]
    if not 0 < len(digits) < 10:
        stem, digits = "", str(len(project.activities))
    candidates = (f"{stem}{number:0{len(digits)}}" for number in count(int(digits) + 1))
    unused = (candidate for candidate in candidates if candidate not in project.index)
    return [next(unused) for _ in range(how_many)]


def add(
    project: Project,
    activities: Iterable[Activity] = (),
    links: Iterable[Link] = (),
    positions: Mapping[str, tuple[float, float]] | None = None,
) -> Project:
    return replace(
        project,
        activities=(*project.activities, *activities),
        links=(*project.links, *links),
        positions={**project.positions, **positions} if positions else project.positions,
    )


def remove(project: Project, ids: Collection[str] = (), links: Collection[Link] = ()) -> Project:
    """Remove activities with all their links, and further ``links``."""
    gone, cut = set(ids), set(links)
    return replace(
        project,
        activities=tuple(each for each in project.activities if each.id not in gone),
        links=tuple(
            link
            for link in project.links
            if link.predecessor not in gone and link.successor not in gone and link not in cut
        ),
        positions={key: at for key, at in project.positions.items() if key not in gone},
    )


def update(project: Project, *activities: Activity) -> Project:
    """Put each of ``activities`` in the place of the one with its id."""
    return project.updated(activities)


def change_id(project: Project, old: str, new: str) -> Project:
    def renamed(activity_id: str) -> str:
        return new if activity_id == old else activity_id

    return replace(
        project,
        activities=tuple(
            replace(each, id=new) if each.id == old else each for each in project.activities
        ),
        links=tuple(
            replace(link, predecessor=renamed(link.predecessor), successor=renamed(link.successor))
            if old in (link.predecessor, link.successor)
            else link
            for link in project.links
        ),
        positions={renamed(key): at for key, at in project.positions.items()},
    )


def replace_link(project: Project, old: Link, new: Link) -> Project:
    return replace(project, links=tuple(new if link == old else link for link in project.links))


def set_predecessors(project: Project, activity_id: str, links: Iterable[Link]) -> Project:
    """Make ``links`` the only ones into an activity. Those that stay keep their order."""
    wanted = dict.fromkeys(links)
    kept = [link for link in project.links if link.successor != activity_id or link in wanted]
    present = {link for link in kept if link.successor == activity_id}
    return replace(project, links=(*kept, *(link for link in wanted if link not in present)))


def move(project: Project, positions: Mapping[str, tuple[float, float]]) -> Project:
    return replace(project, positions={**project.positions, **positions})


def allow_only(activity: Activity, modes: Collection[int]) -> Activity:
    """Forbid every mode whose index is not in ``modes``. With one index, that pins it."""
    return replace(
        activity,
        modes=tuple(
            replace(mode, forbidden=index not in modes) for index, mode in enumerate(activity.modes)
        ),
    )
