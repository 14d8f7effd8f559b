"""The two searches of TF-sigma as library calls of their own."""

from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tfpeaks.data.epochs import require_hypnogram
from tfpeaks.eeg import Eeg, check_eeg, file_facts
from tfpeaks.errors import InputError
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.preprocessing.prepare import prepare_signal
from tfpeaks.preprocessing.repair import repair_signal
from tfpeaks.settings.load import DEFAULTS, SettingsLike, resolve
from tfpeaks.spectra.blocks import BlockSpectrogram
from tfpeaks.spectra.spectrogram import compute_spectrogram
from tfpeaks.spectra.spectrum import Band, Spectrogram
from tfpeaks.spindles.candidates import find_candidates, select_events
from tfpeaks.spindles.curve import ProminenceCurve, trace_prominence
from tfpeaks.utils.arguments import as_seconds, reads_arguments
from tfpeaks.utils.arrays import Floats, unmasked
from tfpeaks.utils.progress import warn

_OWN = DEFAULTS.tf_sigma


def find_frequency_peaks(
    spectrogram: Eeg | Spectrogram | tuple[ArrayLike, ArrayLike, ArrayLike],
    band_hz: Band = _OWN.band_hz,
    search_hz: Band = _OWN.search_hz,
    *,
    valid: ArrayLike | None = None,
    settings: SettingsLike = None,
) -> pd.DataFrame:
    """The most prominent peak in ``band_hz`` of each spectrum, measured within ``search_hz``.

    Give ``(power, times, frequencies)`` as `load_spectrogram` does, with linear power as time x
    frequency; a result of `spectrogram`; or an `Eeg`, whose spectrogram is then made by the
    ``signal`` and ``spectrogram`` sections of ``settings``. The table has a row per time, which is
    missing where there is no such peak or ``valid`` is false.
    """
    own = resolve({"tf_sigma": {"band_hz": band_hz, "search_hz": search_hz}}).tf_sigma
    table = pd.DataFrame(
        vars(trace_prominence(_blocks(spectrogram, settings), own.search_hz, own.band_hz))
    )
    if valid is not None:
        mask = np.asarray(np.ma.filled(valid, False))
        if mask.dtype != bool or mask.shape != (len(table),):
            raise InputError(f'"valid" needs True or False for each of the {len(table)} times.')
        table.loc[~mask, table.columns[1:]] = np.nan
    return table


@reads_arguments
def find_time_peaks(
    curve: pd.DataFrame,
    night: Hypnogram | None = None,
    *,
    smooth_s: float = _OWN.smooth_s,
    min_width_s: float = _OWN.min_width_s,
    min_distance_s: float = _OWN.min_distance_s,
    report_width_scale: float = _OWN.report_width_scale,
    min_bandwidth_hz: float = _OWN.min_bandwidth_hz,
    selection: str = _OWN.selection,
    percentile: float = _OWN.percentile,
) -> pd.DataFrame:
    """The peaks in time of a table from `find_frequency_peaks`, and which of them are events.

    The keywords are the ``tf_sigma`` settings. Missing prominence cuts the curve into runs that are
    searched apart. ``night`` only names each peak's stage, and must count time as the curve does.
    """
    options = {
        "smooth_s": smooth_s,
        "min_width_s": min_width_s,
        "min_distance_s": min_distance_s,
        "report_width_scale": report_width_scale,
        "min_bandwidth_hz": min_bandwidth_hz,
        "selection": selection,
        "percentile": percentile,
    }
    own = resolve({"tf_sigma": options}).tf_sigma
    night = Hypnogram.unscored() if night is None else night
    require_hypnogram(night)
    candidates = find_candidates(_curve(curve), own)
    stages, selected = night.stage_at(candidates["time_s"]), select_events(candidates, own)
    return pd.DataFrame(candidates | {"stage": stages, "selected": selected.astype(np.int64)})


def _blocks(source: Any, settings: SettingsLike) -> BlockSpectrogram:
    if isinstance(source, Eeg):
        resolved = resolve(settings)
        check_eeg(source)
        recorded, read_ecg = prepare_signal(source, resolved.signal), file_facts(source).read_ecg
        signal, repairs = repair_signal(recorded, resolved.cleaning, ecg=read_ecg)
        warn([*signal.warnings, *repairs.warnings])
        return compute_spectrogram(signal, resolved.spectrogram)
    if isinstance(source, Spectrogram):
        source = source.linear, source.times, source.frequencies
    if not (isinstance(source, tuple | list) and len(source) == 3):
        raise InputError(
            "Pass an Eeg, a result of spectrogram(), or (power, times, frequencies). For an MNE "
            "Raw, use Eeg.from_mne(raw, channel)."
        )
    power, times = unmasked(source[0]), as_seconds("The times", source[1])
    frequencies = unmasked(source[2]).astype(np.float64)
    if power.shape != times.shape + frequencies.shape or power.ndim != 2:
        raise InputError(
            f"The power has shape {power.shape}, for {times.size} times and {frequencies.size} "
            "frequencies. Pass it as time x frequency."
        )
    if not (np.diff(frequencies) > 0).all() or (power < 0).any():
        raise InputError("Pass frequencies that rise, and linear power, which is not in decibels.")
    kind = np.result_type(power.dtype, np.float32)
    return BlockSpectrogram(
        times, frequencies, lambda start, stop: power[start:stop].astype(kind, copy=False)
    )


def _curve(table: pd.DataFrame) -> ProminenceCurve:
    names = [field.name for field in fields(ProminenceCurve)]
    if not set(names) <= set(getattr(table, "columns", ())):
        raise InputError(f"Pass the table of find_frequency_peaks(), with {', '.join(names)}.")
    columns: list[Floats] = [as_seconds('"time_s"', table["time_s"])]
    columns += [table[name].to_numpy(dtype=np.float64) for name in names[1:]]
    steps = np.diff(columns[0])
    if not (steps.size and steps[0] > 0 and np.allclose(steps, steps[0], rtol=0.01)):
        raise InputError(
            "The curve needs two or more evenly spaced times. To leave time out, keep its rows and "
            'set their "prominence" to NaN.'
        )
    return ProminenceCurve(*columns)
