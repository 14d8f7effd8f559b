"""The close-up of any time span, from a recording's results folder."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from tfpeaks.data.signal import Artifacts, Signal
from tfpeaks.errors import InputError
from tfpeaks.figures.closeup import plot_closeup
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.peaks.baseline import Baseline
from tfpeaks.settings.load import resolve
from tfpeaks.storage.atomic import read_json
from tfpeaks.storage.records import load, load_arrays
from tfpeaks.storage.regions import load_regions
from tfpeaks.utils.arguments import reads_arguments
from tfpeaks.utils.paths import PathLike

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@reads_arguments
def closeup(folder: PathLike, start_s: float | None = None, end_s: float | None = None) -> "Figure":
    """Raw EEG over its spectrogram with the peaks outlined, from ``start_s`` to ``end_s``.

    ``folder`` is ``results/recordings/<recording>/<channel>`` of a finished run. The result of
    `analyze` has the same figure as ``plot_closeup``.
    """
    channel = Path(folder).absolute()
    work, record = channel / "work", channel.parent.parent.parent / "provenance.json"
    if not ((work / "peaks.npz").is_file() and record.is_file()):
        raise InputError(
            f"{folder} does not hold the results of a finished run. Name a folder like "
            "results/recordings/<recording>/<channel>, after the workflow has ended."
        )
    settings = resolve(read_json(record)["settings"], str(record))
    last_pass = "second_pass" if settings.peaks.second_pass else "first_pass"
    found = work / f"{'refined' if settings.peaks.refine_frequency else last_pass}_regions.npz"
    regions = load_regions(found) if found.is_file() else None
    frequencies = load_arrays(work / "peaks.npz")["PeakFrequency"]
    if regions is None or not np.array_equal(regions.table["PeakFrequency"], frequencies):
        raise InputError(f"{folder} is not up to date. Let the workflow finish, and try again.")
    artifacts = work / "all_artifacts.npz"  # which version 0.1.0 did not write
    prefix = "Simulated data: " if settings.recordings is None else ""
    return plot_closeup(
        load(work / "signal.npz", Signal),
        load(artifacts if artifacts.is_file() else work / "artifacts.npz", Artifacts),
        load(work / "hypnogram.npz", Hypnogram),
        load(work / "baseline.npz", Baseline),
        regions,
        settings,
        start_s,
        end_s,
        f"{prefix}{channel.parent.name}, {channel.name}",
    )
