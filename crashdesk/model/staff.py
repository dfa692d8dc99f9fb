"""The people who do the work."""

from dataclasses import dataclass

from crashdesk.model.errors import CrashdeskError
from crashdesk.model.values import settle


@dataclass(frozen=True, slots=True)
class Person:
    name: str
    skills: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise CrashdeskError("A person needs a name.")
        if isinstance(self.skills, str):
            raise CrashdeskError(f"The skills of {self.name} must be a list, not one text.")
        settle(self, skills=tuple(dict.fromkeys(self.skills)))
