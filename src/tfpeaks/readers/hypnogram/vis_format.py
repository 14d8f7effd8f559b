"""Zurich's .vis files: how many epochs come before the scoring, then each change by its epoch."""

import re

from tfpeaks.errors import InputError
from tfpeaks.readers.text.tables import Table, table_of

_START = re.compile(r"\s*(\d{1,5})[ \t]*\n\s*\d{1,6}[ \t]+[0-6A-Za-z?](?!\S)")
_CHANGE = re.compile(r"\s*(\d{1,6})(?:[ \t]+(\S)(?!\S).*)?\s*")


def is_vis(text: str, name: str) -> bool:
    """Whether a text has a lone number, and then an epoch's number and a stage of one letter.

    In other files that number may be a count, an epoch's length or a subject, and shifts nothing.
    """
    start = _START.match(text)
    return start is not None and (int(start[1]) == 0 or ".vis" in name.lower())


def vis_table(text: str, name: str) -> Table:
    """The first and last epoch of each stage. What follows a stage on its line is ignored."""
    (_, first), *lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    skipped = int(first)
    changes: list[tuple[int, int, str]] = []
    for line, content in lines:
        change = _CHANGE.fullmatch(content)
        if not change or int(change[1]) + skipped < (changes[-1][1] if changes else 1):
            raise InputError(
                f"{name} starts like a .vis file, but line {line} is not the number of a later "
                "epoch and its stage. Correct that line, or give the columns titles."
            )
        if changes and changes[-1][1] == int(change[1]) + skipped:
            changes.pop()
        changes.append((line, int(change[1]) + skipped, change[2] or "?"))
    lasts = [*(epoch - 1 for _, epoch, _ in changes[1:]), changes[-1][1]]
    rows = [(n, [str(a), str(b), x]) for (n, a, x), b in zip(changes, lasts, strict=True)]
    return table_of([(0, ["start epoch", "end epoch", "stage"]), *rows], name)
