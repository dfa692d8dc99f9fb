"""The modes that the user has ruled out."""

from crashdesk.model import Activity, Project, edits


def restricted(project: Project) -> list[Activity]:
    found = {each.id: each for each in project.activities for mode in each.modes if mode.forbidden}
    return list(found.values())


def released(project: Project) -> Project:
    """The project with every mode allowed."""
    free = [edits.allow_only(each, range(len(each.modes))) for each in restricted(project)]
    return edits.update(project, *free) if free else project
