"""The record of each job: what it was told, and which files it read and wrote.

Records lie with the results, so they hold whatever becomes of Snakemake's own folder. A job voids
its record when it starts, and completes it when it has ended well.
"""

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from tfpeaks.storage.atomic import write_text

FOLDER = "work/jobs"
_UNFINISHED_NS = 2**63  # later than any job that has used the earlier files


class Record(NamedTuple):
    """Paths are relative to the results folder, which may be moved.

    ``signature`` is None until the job has ended well. ``outputs`` also lists the files that
    earlier runs of the job wrote, as long as they exist. ``began_ns`` is by the file system's
    clock, which all nodes of a cluster share; it is kept here, where no ``touch`` can change it.
    """

    rule: str
    wildcards: dict[str, str]
    signature: str | None
    inputs: list[str]
    outputs: list[str]
    began_ns: int


def record_path(results: str, rule: str, wildcards: Mapping[str, str]) -> str:
    """Such as ``results/work/jobs/<recording>/<channel>/<rule>.json``."""
    names = [wildcards[name] for name in sorted(wildcards, reverse=True)]
    return "/".join([results, FOLDER, *names, f"{rule}.json"])


def read_record(path: str | Path) -> Record | None:
    """None if it is missing or damaged."""
    try:
        return Record(**json.loads(Path(path).read_bytes()))
    except (OSError, ValueError, TypeError):
        return None


def all_records(results: str) -> Iterator[Record]:
    """Every record that can be read."""
    paths = Path(results, FOLDER).rglob("[!.]*.json")
    return filter(None, map(read_record, paths))


@contextmanager
def recording_job(
    step: Mapping[str, Any], inputs: Iterable[str], outputs: Iterable[str]
) -> Iterator[None]:
    """Keep the record of a job, given the ``step`` that `Steps.declare` made for it."""
    results, files = step["results"], list(outputs)
    if _relative(files, results) != _relative(step["outputs"], results):
        yield  # a user's rule that inherits from ours: its files are not ours to answer for
        return
    path = record_path(results, step["rule"], step["wildcards"])
    earlier = read_record(path)
    kept = [name for name in (earlier.outputs if earlier else ()) if Path(results, name).exists()]

    def write(signature: str | None, written: Iterable[str], began_ns: int) -> None:
        names = _relative(inputs, results), sorted({*kept, *_relative(written, results)})
        record = Record(step["rule"], step["wildcards"], signature, *names, began_ns)
        write_text(path, json.dumps(record._asdict()))

    write(None, files, _UNFINISHED_NS)
    began_ns = Path(path).stat().st_mtime_ns
    yield
    in_folders = (str(inner) for file in files for inner in Path(file).glob("*"))
    write(step["signature"], [*files, *in_folders], began_ns)


def _relative(paths: Iterable[str], results: str) -> list[str]:
    return sorted(os.path.relpath(path, results) for path in paths)
