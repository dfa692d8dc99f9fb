"""What was approximated or left out, gathered into one sentence for each kind."""

_MOST_NAMED = 30


class Notes:
    def __init__(self) -> None:
        self._subjects: dict[str, dict[str, None]] = {}

    def add(self, text: str, *subjects: str) -> None:
        """``text`` has no full stop: the list of all that it applies to may follow it."""
        self._subjects.setdefault(text, {}).update(dict.fromkeys(subjects))

    def sentences(self) -> tuple[str, ...]:
        return tuple(
            f"{text}: {_listed(list(subjects))}." if subjects else f"{text}."
            for text, subjects in self._subjects.items()
        )


def _listed(subjects: list[str]) -> str:
    more = len(subjects) - _MOST_NAMED
    return ", ".join(subjects[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")
