"""The modes that the user has ruled out."""

from crashdesk.model import Activity, Project, edits


def restricted(project: Project) -> list[Activity]:
    return [each for each in project.activities if any(mode.forbidden for mode in each.modes)]


def released(project: Project) -> Project:
    """The project with every mode allowed."""
    free = [edits.allow_only(each, range(len(each.modes))) for each in restricted(project)]
    return edits.update(project, *free) if free else project
