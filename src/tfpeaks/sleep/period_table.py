"""Each NREM period's epochs, delta power and peak rates."""

import numpy as np

from tfpeaks.data.epochs import cut_hypnogram
from tfpeaks.data.signal import Artifacts, Signal, spectrogram_top_hz
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.settings.schema import Settings
from tfpeaks.sleep.missed_breaks import missed_break_warnings
from tfpeaks.sleep.periods import find_periods, stages_by_epoch
from tfpeaks.spectra.band_power import epoch_spectra
from tfpeaks.spectra.resolution import delta_power_warnings
from tfpeaks.spectra.windows import first_sample_at
from tfpeaks.utils.arrays import Columns, Floats, Ints
from tfpeaks.utils.averages import finite_mean, ratio


def describe_periods(
    signal: Signal, artifacts: Artifacts, night: Hypnogram, settings: Settings
) -> tuple[Columns, Columns]:
    """A table of the periods in the analysed time, and one of the epochs with their delta power.

    In the second, ``period`` is 0 for an epoch that belongs to none.
    """
    own, epoch_s = settings.nrem_periods, settings.epochs.epoch_s
    periods = find_periods(_analysed_stages(signal, night, epoch_s), own, epoch_s)
    epochs = epoch_spectra(signal, artifacts, night, epoch_s, settings.spectra, own.delta_hz[1])
    delta = epochs.power(own.delta_hz)
    members = [np.isin(epochs.numbers, period) for period in periods]
    period_of_epoch = np.zeros(len(delta), dtype=np.int64)
    for number, rows in enumerate(members, start=1):
        period_of_epoch[rows] = number

    first, last = (np.array([period[end] for period in periods], dtype=int) for end in (0, -1))
    counts = np.array([len(period) for period in periods], dtype=int)
    table: Columns = {
        "period": np.arange(len(periods)) + 1,
        "first_epoch": first,
        "last_epoch": last,
        "epochs": np.array([_ranges(period) for period in periods], dtype=str),
        "start_s": (first - 1.0) * epoch_s,
        "end_s": last * float(epoch_s),
        "minutes": counts * epoch_s / 60,
        "clean_epochs": np.array([epochs.clean[rows].sum() for rows in members], dtype=int),
        "delta_uv2": np.array([finite_mean(delta[rows]) for rows in members]),
    }
    return table, epochs.columns() | {"period": period_of_epoch, "delta_uv2": delta}


def period_warnings(signal: Signal, night: Hypnogram, settings: Settings) -> list[str]:
    """What the reader of the tables of `describe_periods` must know."""
    epoch_s = settings.epochs.epoch_s
    stages = _analysed_stages(signal, night, epoch_s)
    missed = missed_break_warnings(stages, settings.nrem_periods, epoch_s)
    return [*missed, *delta_power_warnings(settings)]


def peak_rates(
    epochs: Columns, peaks: Columns, signal: Signal, artifacts: Artifacts, settings: Settings
) -> Columns:
    """Per period, its artifact-free minutes and the peaks per such minute in each of the bands.

    ``epochs`` is the second table of `describe_periods`. A band that reaches above the spectrogram
    has no rate.
    """
    epoch_s, top_hz = (
        settings.epochs.epoch_s,
        spectrogram_top_hz(signal.usable_hz, settings.spectrogram),
    )
    period, count = epochs["period"], epochs["period"].max(initial=0)

    def per_period(rows: Ints, weights: Floats | None = None) -> Floats:
        return np.bincount(period[rows], weights, count + 1)[1:].astype(np.float64)

    rate = artifacts.sampling_rate
    edges_s = np.append(epochs["start_s"], epochs["start_s"][-1] + epoch_s)
    edges = np.maximum(first_sample_at(edges_s - artifacts.start_s, rate), 0)
    clean = np.array([np.sum(~part) for part in np.split(artifacts.mask, edges)[1:-1]])
    minutes = per_period(np.arange(len(period)), clean / rate / 60)

    times, frequencies = peaks["PeakTime"], peaks["PeakFrequency"]
    rows = np.searchsorted(edges_s, times, side="right") - 1
    counted = (times >= signal.start_s) & (times < signal.end_s) & ~artifacts.at(times)
    rows = np.clip(rows, 0, len(period) - 1)
    table = {"clean_minutes": minutes}
    for name, (low, high) in settings.peak_bands.items():
        counts = per_period(rows[counted & (frequencies >= low) & (frequencies < high)])
        table[f"{name}_peaks_per_minute"] = ratio(counts, minutes if high <= top_hz else np.nan)
    return table


def _analysed_stages(signal: Signal, night: Hypnogram, epoch_s: float) -> Ints:
    return stages_by_epoch(cut_hypnogram(night, signal.start_s, signal.end_s), epoch_s)


def _ranges(numbers: Ints) -> str:
    """Such as ``1 to 20; 29 to 43``, which no spreadsheet takes for a date."""
    parts = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1) + 1)
    return "; ".join(f"{p[0]} to {p[-1]}" if len(p) > 1 else f"{p[0]}" for p in parts)
