"""Whether a recording can be analysed. The stages that judge it succeed either way."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tfpeaks.errors import InputError
from tfpeaks.storage.atomic import read_json, write_json, write_text
from tfpeaks.utils.paths import PathLike
from tfpeaks.utils.progress import logger


@contextmanager
def judging(verdict_path: PathLike, outputs: Iterable[PathLike]) -> Iterator[dict[str, Any]]:
    """Yield a verdict to add facts to, and write it.

    An `InputError` becomes its ``fault`` and leaves the other outputs empty. Nothing else does, so
    a fault of ours is never blamed on a recording.
    """
    verdict: dict[str, Any] = {"fault": None, "inputs": {}}
    try:
        yield verdict
    except InputError as error:
        verdict["fault"] = str(error)
        logger.debug("Cannot be analysed: %s", error)
        for path in outputs:
            write_text(path, "")
    write_json(verdict_path, verdict)


def require_passed(verdict_path: PathLike) -> dict[str, Any]:
    """An earlier stage's verdict, or its fault raised again."""
    verdict = read_json(verdict_path)
    if verdict["fault"]:
        raise InputError(verdict["fault"])
    return verdict


def checked_input(file: Mapping[str, Any], verdict: dict[str, Any]) -> Path:
    """The path of an input file, whose checksum and its companions' are noted in the verdict."""
    path = Path(file["path"])
    if file["stamp"] is None:
        cause = "cannot be read" if path.exists() else "does not exist"
        raise InputError(
            f"{path} {cause}. Correct its path in the sample sheet, or its permissions."
        )
    with path.open("rb") as content:
        verdict["inputs"][str(path)] = hashlib.file_digest(content, "sha256").hexdigest()
    for companion in file.get("companions", ()):
        checked_input(companion, verdict)
    return path
