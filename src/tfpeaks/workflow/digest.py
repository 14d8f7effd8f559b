"""A digest of the code behind a stage, since Snakemake watches a script but not its imports."""

import hashlib
import re
from functools import cache
from pathlib import Path

from tfpeaks.utils.paths import PACKAGE

# A pattern, where a parser would add a third of a second to every start of the workflow.
_IMPORT = re.compile(
    rb"^[ \t]*(?:from (tfpeaks[\w.]*) import (\([^)]*\)|.*)|import (tfpeaks[\w.]*))", re.MULTILINE
)


def code_digest(script: Path) -> str:
    """Changes when the script, or any library file that it may use, does."""
    digest = hashlib.sha256()
    for path in (script, *sorted(files_used(script))):
        digest.update(_read(path)[0])
    return digest.hexdigest()[:16]


def files_used(script: Path) -> set[Path]:
    """The library modules that a file imports, at any depth, and the templates beside them."""
    used: set[Path] = set()
    pending = list(_read(script)[1])
    while pending:
        path = pending.pop()
        if path not in used:
            used.add(path)
            pending += _read(path)[1]
    return used


@cache
def _read(path: Path) -> tuple[bytes, tuple[Path, ...]]:
    source = path.read_bytes()
    uses = []
    for package, names, module in _IMPORT.findall(source):
        imported = [b"%s.%s" % (package, name) for name in re.findall(rb"\w+", names)]
        for dotted in (package or module, *imported):
            file = PACKAGE.parent / f"{dotted.decode().replace('.', '/')}.py"
            if file.is_file():
                uses.append(file)
    if path.suffix == ".py":
        uses += path.parent.glob("templates/*")
    return hashlib.sha256(source).digest(), tuple(uses)
