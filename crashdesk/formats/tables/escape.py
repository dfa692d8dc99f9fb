"""Keeping text such as ``=1+1`` from running as a formula when a spreadsheet opens a CSV file."""

import re

# Text that begins with our own apostrophe gets another, so that escaping can be undone.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def spreadsheet_text(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def plain_text(cell: str) -> str:
    """Undo ``spreadsheet_text``, and the ``="007"`` with which other programs protect text."""
    if cell.startswith("'") and _FORMULA.match(cell):
        return cell[1:]
    if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2:
        return cell[2:-1]
    return cell
