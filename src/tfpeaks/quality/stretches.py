"""The quiet and noisy stretches of a night: leaving them out, and listing them."""

from dataclasses import replace

import numpy as np

from tfpeaks.data.checks import Checks
from tfpeaks.data.repairs import Repairs
from tfpeaks.data.signal import Artifacts
from tfpeaks.settings.schema import CleaningSettings
from tfpeaks.utils.arrays import Columns, mask_of_runs


def with_noise(artifacts: Artifacts, checks: Checks, settings: CleaningSettings) -> Artifacts:
    """The artifacts, joined with the noisy stretches unless those are only to be reported."""
    if not (settings.noisy_stretches and len(checks.noisy_starts_s)):
        return artifacts
    first, stop = np.searchsorted(artifacts.times, (checks.noisy_starts_s, checks.noisy_ends_s))
    return replace(artifacts, mask=artifacts.mask | mask_of_runs(first, stop, len(artifacts.mask)))


def repaired(repairs: Repairs, checks: Checks, settings: CleaningSettings) -> list[str]:
    """The codes of the problems that were repaired or left out."""
    is_left_out = settings.noisy_stretches and "noisy_stretch" in checks.problems
    return [*repairs.repaired, *["noisy_stretch"] * is_left_out]


def stretch_table(repairs: Repairs, checks: Checks, settings: CleaningSettings) -> Columns:
    """The columns of ``stretches.csv``, in the order of time."""
    counts = len(repairs.quiet_starts_s), len(checks.noisy_starts_s)
    problems = np.repeat(["quiet_stretch", "noisy_stretch"], counts)
    table = {
        "problem": problems,
        "start_s": np.r_[repairs.quiet_starts_s, checks.noisy_starts_s],
        "end_s": np.r_[repairs.quiet_ends_s, checks.noisy_ends_s],
        "left_out": np.isin(problems, repaired(repairs, checks, settings)).astype(np.int64),
    }
    order = np.argsort(table["start_s"], kind="stable")
    return {name: column[order] for name, column in table.items()}
