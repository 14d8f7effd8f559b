"""What each step of the workflow is told, and whether its files still follow from that.

Snakemake reruns a job when one of its inputs is newer than its outputs, unless that input is
marked ``ancient``. So every rule reads a *marker* file that each run renews. The marker is ancient
for the jobs whose record is current, and makes all others run.
"""

import hashlib
import json
import os
import stat
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from tfpeaks.utils.paths import WORKFLOW
from tfpeaks.workflow.digest import code_digest
from tfpeaks.workflow.job import pick_settings
from tfpeaks.workflow.records import read_record, record_path
from tfpeaks.workflow.study import Study

MARKER = ".snakemake/tfpeaks/settings_or_code"
_PLANNER_VARIABLE = "TFPEAKS_PLANNED_BY"

# Outputs that may be deleted once they are used, and the rule that writes each.
_TEMPORARY = {"spectrogram.npz": "compute_spectrogram"}

Wildcards = Mapping[str, str]


def renew_marker() -> None:
    """Make the marker newer than every result, unless this is a cluster job of a running plan."""
    marker, folder = Path(MARKER), str(Path.cwd())
    process, _, planned_in = os.environ.get(_PLANNER_VARIABLE, "").partition(" ")
    if planned_in == folder and process != str(os.getpid()) and marker.exists():
        return  # Snakemake fails a job whose input changes just as it ends
    os.environ[_PLANNER_VARIABLE] = f"{os.getpid()} {folder}"
    marker.parent.mkdir(parents=True, exist_ok=True)
    marker.write_text(f"{time.time_ns()}\n")  # new text, since Snakemake also compares checksums


@dataclass
class _Step:
    name: str
    rules: Any
    settings: dict[str, Any]
    facts: dict[str, Any]

    @cached_property
    def outputs(self) -> list[str]:
        return [str(pattern) for pattern in getattr(self.rules, self.name).output]

    def outputs_of(self, wildcards: Wildcards) -> list[str]:
        return [pattern.format(**wildcards) for pattern in self.outputs]


class Steps:
    """The steps of a study. ``rules`` and ``ancient`` are those of the Snakefile."""

    def __init__(self, study: Study, rules: Any, ancient: Callable[[str], str]) -> None:
        self.results, self._settings = study.results, study.settings
        self._rules, self._ancient = rules, ancient
        self._steps: dict[str, _Step] = {}
        self._constants: dict[str, str] = {}
        self._trusted: dict[str, int] = {}

    def __contains__(self, rule: str) -> bool:
        return rule in self._steps

    def declare(self, rule: str, *keys: str, **facts: Any) -> dict[str, Any]:
        """A rule's params: ``step``, with the settings that ``keys`` name, and the ``facts``.

        A fact is a plain value, or a function of the wildcards that gives one.
        """
        step = self._steps[rule] = _Step(
            rule, self._rules, pick_settings(self._settings, keys), facts
        )

        def told(wildcards: Any) -> dict[str, Any]:
            names = dict(wildcards.items())
            return {
                "settings": step.settings,
                "results": self.results,
                "rule": rule,
                "wildcards": names,
                "signature": self._signature(step, names),
                "outputs": step.outputs_of(names),
            }

        return {"step": told, **facts}

    def unless_current(self, rule: str) -> Callable[[Any], str]:
        """An input function that makes each job of a rule run unless it `is_current`."""

        def marker(wildcards: Any) -> str:
            is_current = self.is_current(rule, dict(wildcards.items()))
            return self._ancient(MARKER) if is_current else MARKER

        return marker

    def outputs_of(self, rule: str, wildcards: Wildcards) -> list[str]:
        """The files that a job writes."""
        return self._steps[rule].outputs_of(wildcards)

    def is_current(self, rule: str, wildcards: Wildcards) -> bool:
        """Whether a job ended well with today's settings and code, after its inputs were made."""
        step = self._steps[rule]
        # First, since it is this that makes a rule of the cohort wait for the checkpoint.
        signature = self._signature(step, wildcards)
        path = record_path(self.results, rule, wildcards)
        recorded, record = _modified(path), read_record(path)
        if record is None or record.signature != signature:
            return False
        self._trusted[path] = recorded
        made = min(filter(None, map(_modified, step.outputs_of(wildcards))), default=recorded)
        return all(self._last_change(name, wildcards) <= made for name in record.inputs)

    def plan_still_holds(self) -> bool:
        """False if another process has touched a job since it was found to be current."""
        return all(_modified(path) == recorded for path, recorded in self._trusted.items())

    def _last_change(self, name: str, wildcards: Wildcards) -> int:
        modified = _modified(f"{self.results}{os.sep}{name}")
        if not modified and (writer := _TEMPORARY.get(name.rpartition(os.sep)[2])):
            return _modified(record_path(self.results, writer, wildcards))
        return modified

    def _signature(self, step: _Step, wildcards: Wildcards) -> str:
        """A digest of all that a job's result rests on, except the content of its inputs."""
        if step.name not in self._constants:
            inputs = getattr(self._rules, step.name).input
            patterns = [os.path.relpath(p, self.results) for p in inputs if isinstance(p, str)]
            fixed = {name: fact for name, fact in step.facts.items() if not callable(fact)}
            code = code_digest(WORKFLOW / "scripts" / f"{step.name}.py")
            parts = [code, step.settings, fixed, list(inputs.keys()), patterns]
            self._constants[step.name] = _digest(parts)
        varying = [fact(wildcards) for fact in step.facts.values() if callable(fact)]
        return _digest([self._constants[step.name], varying])


def _digest(values: list[Any]) -> str:
    return hashlib.sha256(json.dumps(values).encode()).hexdigest()[:24]


def _modified(path: str) -> int:
    """In nanoseconds, or 0 for a missing file. A folder is as new as the newest file in it."""
    try:
        status = os.stat(path)  # noqa: PTH116 (a plan calls this 100,000 times)
        if stat.S_ISDIR(status.st_mode):
            return max((file.stat().st_mtime_ns for file in Path(path).iterdir()), default=0)
    except OSError:
        return 0
    return status.st_mtime_ns
