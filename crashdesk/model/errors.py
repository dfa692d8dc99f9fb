"""Errors whose message is written for the user."""

from collections.abc import Sequence


class CrashdeskError(ValueError):
    """Bad input or options. The message names the place and the cause."""


class DuplicateLinkError(CrashdeskError):
    """The very same link exists already."""


class CycleError(CrashdeskError):
    """The links form a loop; ``loop`` holds its activity ids, the first one again at the end."""

    def __init__(self, loop: Sequence[str]) -> None:
        super().__init__(tuple(loop))
        self.loop = tuple(loop)

    def __str__(self) -> str:
        return f"The links form a loop: {' > '.join(self.loop)}. Remove one of them."
