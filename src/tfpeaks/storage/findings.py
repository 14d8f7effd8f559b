"""The files of a cohort's findings."""

from collections.abc import Mapping, Sequence
from typing import Any

from tfpeaks.data.measures import Measures
from tfpeaks.errors import InputError
from tfpeaks.group.cohort import HISTOGRAMS
from tfpeaks.group.components import Components
from tfpeaks.group.families import joined
from tfpeaks.group.findings import Findings, Stability
from tfpeaks.group.inference import GroupTest
from tfpeaks.storage.records import load, save
from tfpeaks.utils.paths import PathLike

Paths = Mapping[str, Any]
"""Paths under names such as ``so_power_test``, ``_reliability`` and ``_components``."""


def save_findings(paths: Paths, histogram: str, findings: Findings) -> None:
    """Write the three files of one histogram."""
    save(paths[f"{histogram}_test"], findings.test)
    save(paths[f"{histogram}_reliability"], findings.stability)
    save(paths[f"{histogram}_components"], findings.components)


def load_findings(paths: Paths, prefix: str = "") -> dict[str, Findings]:
    """Read the files of both histograms: of all peaks, or with `SALIENT` of the salient ones."""
    return {
        histogram: Findings(
            load(paths[f"{prefix}{histogram}_test"], GroupTest),
            load(paths[f"{prefix}{histogram}_reliability"], Stability),
            load(paths[f"{prefix}{histogram}_components"], Components),
        )
        for histogram in HISTOGRAMS
    }


def load_families(paths: Paths, recordings: int) -> dict[str, Measures]:
    """Read the lists of files named ``family_<name>``. The rows of each are the cohort's."""
    return {
        name.removeprefix("family_"): _load_family(files, recordings)
        for name, files in paths.items()
        if name.startswith("family_")
    }


def _load_family(paths: Sequence[PathLike], recordings: int) -> Measures:
    family = joined([load(path, Measures) for path in paths])
    if len(family.values) != recordings:
        raise InputError(
            f"{paths[0]} and its fellows hold {len(family.values)} recordings, but the cohort has "
            f"{recordings}. Delete them and run again."
        )
    return family
