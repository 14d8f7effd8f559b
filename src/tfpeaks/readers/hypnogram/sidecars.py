"""The stage codes that the JSON sidecars of a BIDS table give under "Levels"."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tfpeaks.errors import InputError
from tfpeaks.readers.hypnogram.companions import sidecars_of
from tfpeaks.readers.hypnogram.stage_labels import code_of, stage_named
from tfpeaks.readers.text.decode import read_text
from tfpeaks.stages import SCORED, Stage


@dataclass(frozen=True)
class Sidecars:
    """For the title of each column whose levels are stages, the stage of each code."""

    codes: Mapping[str, Mapping[str, Stage]] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()


def read_sidecars(path: Path) -> Sidecars:
    """What the sidecars of a table say. For each column the nearest one counts."""
    columns: dict[str, Any] = {}
    for sidecar in sidecars_of(path):
        try:
            content = json.loads(read_text(sidecar))
        except (InputError, ValueError, RecursionError):
            note = f"{sidecar.name} cannot be read as JSON, so {path.name} is read without it."
            return Sidecars(warnings=(note,))
        columns |= content if isinstance(content, dict) else {}
    codes = {title: _codes(about) for title, about in columns.items() if isinstance(about, dict)}
    return Sidecars({t: own for t, own in codes.items() if len({*own.values()} & {*SCORED}) > 1})


def _codes(about: dict[str, Any]) -> dict[str, Stage]:
    levels = about.get("Levels")
    pairs = levels.items() if isinstance(levels, dict) else ()
    stages = {code_of(code.strip()): _described(level) for code, level in pairs}
    return {code: stage for code, stage in stages.items() if stage is not None}


def _described(level: Any) -> Stage | None:
    """The stage in a text such as ``N1`` or ``Light sleep (N1)``, unless it names several."""
    text = level.get("Description") if isinstance(level, dict) else level
    if not isinstance(text, str):
        return None
    parts = [part.strip() for part in re.split(r"[(),:;]| - ", text[:200]) if part.strip()]
    stages = {stage_named(part) for part in parts} - {None}
    return stage_named(text) or (stages.pop() if len(stages) == 1 else None)
