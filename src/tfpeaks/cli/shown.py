"""Paths as `tfpeaks init` writes them, in the sample sheet and on the screen."""

import os
from collections.abc import Iterable
from pathlib import Path

from tfpeaks.readers.text.decode import listed


def shown(path: Path) -> str:
    """From the current folder if the file is near, so that the two can move together."""
    absolute = path.absolute()
    if ".." in absolute.parts:  # out of a linked folder, ".." does not lead back
        absolute = absolute.parent.resolve() / path.name
    relative = Path(os.path.relpath(absolute))
    return (absolute if relative.parts[:2] == ("..", "..") else relative).as_posix()


def shown_all(paths: Iterable[Path]) -> str:
    """The first few paths."""
    return listed(map(shown, paths))
