"""The library calls for the spindle detectors."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Unpack

import pandas as pd

from tfpeaks.api.events import NightEvents
from tfpeaks.api.night import Prepared, SheetOptions, prepare_night, prepared
from tfpeaks.eeg import Eeg
from tfpeaks.histograms.annotate import peak_stages
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.settings.load import SettingsLike, resolve
from tfpeaks.settings.schema import Settings
from tfpeaks.slow_oscillations.phase import SoPhase, measure_so_phase
from tfpeaks.spectra.spectrogram import compute_spectrogram
from tfpeaks.spindles.agreement import agreement_table, event_table, gather_events, in_nrem
from tfpeaks.spindles.curve import trace_prominence
from tfpeaks.spindles.indices import detect_by_indices
from tfpeaks.spindles.tf_sigma import TfSigma, detect_tf_sigma
from tfpeaks.utils.arguments import reads_arguments
from tfpeaks.utils.arrays import Columns
from tfpeaks.utils.paths import PathLike

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class TfSigmaResult:
    """What `tf_sigma` found: a row per candidate, and the events summed up by stage."""

    candidates: pd.DataFrame = field(repr=False)
    stages: pd.DataFrame
    _found: TfSigma = field(repr=False)
    _parts: Prepared = field(repr=False)
    _settings: Settings = field(repr=False)

    @property
    def events(self) -> pd.DataFrame:
        """The candidates that were selected."""
        return self.candidates[self.candidates["selected"] == 1].reset_index(drop=True)

    @property
    def curve(self) -> pd.DataFrame:
        """The frequency peaks, with their prominence missing outside the searched time."""
        return pd.DataFrame(vars(self._found.curve))

    @reads_arguments
    def plot(self, start_s: float | None = None, title: str = "") -> "Figure":
        """20 s of the curve under the spectrogram: from ``start_s``, or around a typical event."""
        from tfpeaks.figures.tf_sigma import plot_tf_sigma

        return plot_tf_sigma(self._found, self._parts[0], self._settings, title, start_s)


@dataclass(frozen=True, eq=False)
class IndexResult:
    """What `spindle_indices` found: a row per second, per event, and per detector and stage."""

    series: pd.DataFrame = field(repr=False)
    events: pd.DataFrame = field(repr=False)
    stages: pd.DataFrame


@dataclass(frozen=True, eq=False)
class SpindleComparison:
    """What `compare_spindles` found: every detector's events, and a row per pair of detectors."""

    events: pd.DataFrame = field(repr=False)
    agreement: pd.DataFrame
    _found: dict[str, Columns] = field(repr=False)
    _parts: Prepared = field(repr=False)

    @reads_arguments
    def plot(self, start_s: float | None = None, title: str = "") -> "Figure":
        """The agreement, and 30 s of EEG with each detector's events."""
        from tfpeaks.figures.agreement import plot_agreement

        signal, _, night = self._parts
        return plot_agreement(in_nrem(self._found, night), signal, title, start_s)

    @reads_arguments
    def save_edf(self, path: PathLike) -> None:
        """Write the events as EDF+ annotations, to lay over the recording in a viewer."""
        from tfpeaks.storage.annotations import save_events

        save_events(path, self._found, self._parts[0].clock)


def tf_sigma(
    eeg: Eeg,
    night: Hypnogram | None = None,
    settings: SettingsLike = None,
    **options: Unpack[SheetOptions],
) -> TfSigmaResult:
    """Detect spindles as TF-sigma peaks, as the workflow does.

    ``settings`` and the keywords such as ``start_s`` and ``artifacts`` are those of
    `analyze`. Without a hypnogram all clean time is searched.
    """
    resolved = resolve(settings)
    parts = prepared(eeg, night, resolved, **options)
    found = _tf_sigma(parts, measure_so_phase(*parts[:2], resolved.so_phase), resolved)
    tables = pd.DataFrame(found.candidates), pd.DataFrame(found.stages)
    return TfSigmaResult(*tables, found, parts, resolved)


def spindle_indices(
    eeg: Eeg,
    night: Hypnogram | None = None,
    settings: SettingsLike = None,
    **options: Unpack[SheetOptions],
) -> IndexResult:
    """The sigma index and relative spindle power of each second, and their events.

    The arguments are those of `tf_sigma`.
    """
    resolved = resolve(settings)
    found = detect_by_indices(*prepared(eeg, night, resolved, **options), resolved.spindle_indices)
    return IndexResult(*map(pd.DataFrame, (found.series, found.events, found.stages)))


@reads_arguments
def compare_spindles(
    eeg: Eeg,
    night: Hypnogram | None = None,
    settings: SettingsLike = None,
    threads: int = 1,
    **options: Unpack[SheetOptions],
) -> SpindleComparison:
    """Run the watershed and each spindle detector that is enabled, and compare their events.

    The arguments are those of `analyze`.
    """
    # The other calls do without numba.
    from tfpeaks.peaks.chance import Baselines, p_values
    from tfpeaks.peaks.find import regions_of

    resolved = resolve(settings)
    ready = prepare_night(eeg, night, resolved, threads, **options)
    signal, artifacts, aligned = parts = ready.parts
    outside = ready.outside_baseline(resolved)
    regions, baseline = regions_of(signal, outside, resolved, threads)
    so_phase = measure_so_phase(signal, artifacts, resolved.so_phase)
    peaks = regions.table | {"PeakStage": peak_stages(regions.table, artifacts, aligned)}
    indices, salient = resolved.spindle_indices, None
    if resolved.spindles.enabled and resolved.chance.enabled:
        baselines = Baselines(baseline, outside)
        peaks["PValue"] = p_values(peaks, signal, ready.detected, baselines, resolved, threads)
        salient = NightEvents(ready, peaks, so_phase, resolved).spindles
    found = gather_events(
        _tf_sigma(parts, so_phase, resolved).candidates if resolved.tf_sigma.enabled else None,
        detect_by_indices(*parts, indices).events if indices.enabled else None,
        peaks,
        aligned,
        resolved.spindle_agreement.sigma_hz,
        salient,
    )
    tables = event_table(found), agreement_table(in_nrem(found, aligned))
    return SpindleComparison(pd.DataFrame(tables[0]), pd.DataFrame(tables[1]), found, parts)


def _tf_sigma(parts: Prepared, so_phase: SoPhase, settings: Settings) -> TfSigma:
    (signal, artifacts, night), own = parts, settings.tf_sigma
    spectrogram = compute_spectrogram(signal, settings.spectrogram)
    curve = trace_prominence(spectrogram, own.search_hz, own.band_hz)
    return detect_tf_sigma(curve, artifacts, night, so_phase, own)
