"""The sigma index and relative spindle power of consecutive windows, and their events."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tfpeaks.data.epochs import epoch_numbers, epoch_stages
from tfpeaks.data.signal import Artifacts, Signal
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.settings.schema import SpindleIndexSettings
from tfpeaks.spectra.spectrum import Band, bins_between
from tfpeaks.spectra.windows import window_spectra
from tfpeaks.spindles.events import is_searched, stacked, stage_summary
from tfpeaks.spindles.wording import amplitude_estimator, denominator_bands
from tfpeaks.stages import NREM
from tfpeaks.utils.arrays import Bools, Columns, Floats, runs
from tfpeaks.utils.averages import ratio

INDICES = ("sigma_index", "relative_power")
_BLOCK_WINDOWS = 3600


@dataclass(frozen=True, eq=False)
class SpindleIndices:
    """A row per window, a row per event, and a row per detector and stage."""

    series: Columns
    events: Columns
    stages: Columns


def detect_by_indices(
    signal: Signal, artifacts: Artifacts, night: Hypnogram, settings: SpindleIndexSettings
) -> SpindleIndices:
    """Join consecutive clean NREM windows at or above each index's threshold into events.

    The windows lie on a grid from the file's first sample. One with a missing sample has no index.
    """
    window_s = settings.window_s
    starts_s = (epoch_numbers(signal.start_s, signal.end_s, window_s) - 1.0) * window_s
    samples = np.where(signal.missing, np.nan, signal.samples)
    blocks = np.split(starts_s, range(_BLOCK_WINDOWS, len(starts_s), _BLOCK_WINDOWS))
    series = {
        "start_s": starts_s,
        "stage": epoch_stages(night, starts_s, window_s),
        "clean": (~artifacts.within(starts_s, starts_s + window_s)).astype(np.int64),
        **stacked([_indices(samples, signal, block, settings) for block in blocks]),
    }
    events, summaries = [], []
    for name in INDICES:
        valid = is_searched(series["stage"], night) & (series["clean"] == 1)
        valid &= np.isfinite(series[name])
        above = valid & (series[name] >= getattr(settings, name).threshold)
        found = _events(series, name, above, window_s)
        summary = stage_summary(found, series["stage"][valid], window_s, NREM, ["duration_s"])
        events.append({"detector": np.full(len(found["stage"]), name)} | found)
        summaries.append({"detector": np.full(len(summary["stage"]), name)} | summary)
    return SpindleIndices(series, stacked(events), stacked(summaries))


def _indices(
    samples: Floats, signal: Signal, starts_s: Floats, settings: SpindleIndexSettings
) -> Columns:
    spectra = window_spectra(
        samples,
        signal.sampling_rate,
        starts_s,
        settings.window_s,
        amplitude_estimator(settings),
        offset_s=signal.start_s,
    )

    def over(band: Band, reduce: Callable[..., Floats]) -> Floats:
        bins = bins_between(spectra.frequencies, (band[0], min(band[1], signal.usable_hz)))
        if bins.start == bins.stop:
            return np.full(len(starts_s), np.nan)
        return reduce(spectra.linear[:, bins], axis=1)

    sigma, power = settings.sigma_index, settings.relative_power
    greatest = over(sigma.sigma_hz, np.max)
    index = ratio(2 * greatest, sum(over(band, np.mean) for band in denominator_bands(sigma)))
    return {
        "sigma_index": index * ~(over(sigma.alpha_hz, np.max) > greatest),
        "relative_power": ratio(over(power.band_hz, np.sum), over(power.total_hz, np.sum)),
    }


def _events(series: Columns, name: str, above: Bools, window_s: float) -> Columns:
    """An event's time, stage and value are those of its highest window."""
    first, stop = runs(above)
    values, starts_s = series[name], series["start_s"]
    top = first + np.array([values[a:b].argmax() for a, b in zip(first, stop, strict=True)], int)
    return {
        "time_s": starts_s[top] + window_s / 2,
        "start_s": starts_s[first],
        "end_s": starts_s[stop - 1] + window_s,
        "duration_s": (stop - first) * float(window_s),
        "value": values[top],
        "stage": series["stage"][top],
    }
