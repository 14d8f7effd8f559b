"""The defaults of ``config.yaml``, with a user's settings laid over them and checked."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import yaml

from tfpeaks.errors import InputError
from tfpeaks.settings.conflicts import conflicts
from tfpeaks.settings.parse import parse
from tfpeaks.settings.schema import Settings
from tfpeaks.utils.paths import WORKFLOW

SettingsLike = Mapping[str, Any] | Settings | None
"""What public calls take: a nested dict with any of the keys of ``config.yaml``."""


@cache
def _default_values() -> dict[str, Any]:
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return yaml.load((WORKFLOW / "config.yaml").read_text(encoding="utf-8"), loader)


def _overlay(defaults: Mapping[str, Any], changes: Mapping[Any, Any], depth: int = 0) -> Any:
    merged = dict(defaults)
    for written, value in changes.items():
        folded = str(written).strip().lower()
        name = folded if folded in defaults else written
        below = defaults.get(name)
        if isinstance(below, Mapping) and isinstance(value, Mapping):
            value = _overlay(below, value, depth + 1)
        elif isinstance(below, Mapping) and value is None and depth == 0:
            value = below  # a section whose lines are all commented out
        merged[name] = value
    return merged


def resolve(settings: SettingsLike = None, source: str = "the settings") -> Settings:
    """Complete, checked settings. All faults are reported in one `InputError`."""
    if isinstance(settings, Settings):
        return settings
    if not isinstance(settings, Mapping | None):
        raise InputError(f"{source} must be a nested dict with the keys of config.yaml.")
    faults: list[str] = []
    resolved = parse(Settings, _overlay(_default_values(), settings or {}), "", faults)
    faults = faults or list(conflicts(resolved))
    if faults:
        raise InputError("\n  ".join([f"Please correct {source}:", *faults]))
    return resolved


DEFAULTS = resolve()
