"""Absolute and relative band power, per epoch and per stage."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tfpeaks.data.epochs import epoch_numbers, epoch_stages
from tfpeaks.data.signal import Artifacts, Signal
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.settings.schema import SpectraSettings
from tfpeaks.spectra.estimator import Estimator
from tfpeaks.spectra.spectrum import Band, Spectrogram, Spectrum, band_area
from tfpeaks.spectra.windows import first_sample_at, window_spectra
from tfpeaks.stages import NREM, SCORED, Stage
from tfpeaks.utils.arrays import Bools, Columns, Floats, Ints
from tfpeaks.utils.averages import finite_mean, ratio

STAGE_GROUPS: dict[str, Sequence[Stage]] = {
    **{stage.name: (stage,) for stage in SCORED},
    "NREM": NREM,
    "all": tuple(Stage),
}


@dataclass(frozen=True, eq=False)
class EpochSpectra:
    """The epochs that reach into the analysed time. Only the ``clean`` ones have a spectrum."""

    numbers: Ints
    stages: Ints
    clean: Bools
    spectra: Spectrogram
    usable_hz: float

    def columns(self) -> Columns:
        """The columns with which every table of epochs begins."""
        return {
            "epoch": self.numbers,
            "start_s": (self.numbers - 1) * float(self.spectra.length_s),
            "stage": self.stages,
            "clean": self.clean.astype(np.int64),
        }

    def of_stage(self, name: str) -> Bools:
        """The clean epochs of one of `STAGE_GROUPS`."""
        return self.clean & np.isin(self.stages, STAGE_GROUPS[name])

    def stage_spectra(self) -> dict[str, Spectrum]:
        """The mean spectrum of each of `STAGE_GROUPS`."""
        spectra = self.spectra
        return {
            name: replace(spectra, linear=spectra.linear[self.of_stage(name)]).average()
            for name in STAGE_GROUPS
        }

    def power(self, band: Band) -> Floats:
        """Each epoch's power in uV^2 in the usable part of a band."""
        if band[0] >= self.usable_hz:
            return np.full(len(self.numbers), np.nan)
        return band_area(self.spectra, band[0], min(band[1], self.usable_hz))


def epoch_spectra(
    signal: Signal,
    artifacts: Artifacts,
    night: Hypnogram,
    epoch_s: float,
    settings: SpectraSettings,
    max_hz: float,
) -> EpochSpectra:
    """An epoch is clean if all of it is in the analysed time, and none of it is an artifact."""
    numbers = epoch_numbers(signal.start_s, signal.end_s, epoch_s)
    starts_s, rate = (numbers - 1.0) * epoch_s, signal.sampling_rate
    first, stop = (first_sample_at(starts_s + t - signal.start_s, rate) for t in (0, epoch_s))
    stages = epoch_stages(night, starts_s, epoch_s)
    clean = (first >= 0) & (stop <= len(signal.samples)) & (stages != Stage.ARTIFACT)
    clean &= ~artifacts.within(starts_s, starts_s + epoch_s)
    spectra = window_spectra(
        signal.samples,
        rate,
        starts_s,
        epoch_s,
        Estimator.of(settings),
        offset_s=signal.start_s,
        max_hz=min(max_hz, signal.usable_hz),
    )
    spectra.linear[~clean] = np.nan
    return EpochSpectra(numbers, stages, clean, spectra, signal.usable_hz)


def highest_hz(settings: SpectraSettings) -> float:
    """The top of the highest band."""
    return max(band[1] for band in (settings.total_hz, *settings.bands.values()))


def power_by_epoch(epochs: EpochSpectra, settings: SpectraSettings) -> Columns:
    """A row per epoch, with each band's power in uV^2 and as a share of the total band's."""
    total = epochs.power(settings.total_hz)
    powers = {name: epochs.power(band) for name, band in settings.bands.items()}
    return {
        **epochs.columns(),
        "reference_power_uv2": total,
        **{f"{name}_uv2": power for name, power in powers.items()},
        **{f"{name}_relative": ratio(power, total) for name, power in powers.items()},
    }


def power_by_stage(epochs: EpochSpectra, settings: SpectraSettings) -> Columns:
    """A row per stage and band: the mean power of its clean epochs, and that over the mean total.

    ``high_hz`` is where the band really ended, which is lower for a slow recording.
    """
    groups = [epochs.of_stage(name) for name in STAGE_GROUPS]
    bands = np.array([*settings.bands.values(), settings.total_hz], dtype=np.float64)
    by_epoch = np.column_stack([epochs.power(tuple(band)) for band in bands])
    means = np.array([finite_mean(by_epoch[members]) for members in groups])
    count = len(settings.bands)
    return {
        "stage": np.repeat(list(STAGE_GROUPS), count),
        "band": np.tile(np.array(list(settings.bands), dtype=str), len(groups)),
        "low_hz": np.tile(bands[:-1, 0], len(groups)),
        "high_hz": np.tile(np.clip(epochs.usable_hz, *bands[:-1].T), len(groups)),
        "epochs": np.repeat([members.sum() for members in groups], count),
        "power_uv2": means[:, :-1].ravel(),
        "relative": ratio(means[:, :-1], means[:, -1:]).ravel(),
    }


def density_by_stage(epochs: EpochSpectra) -> Columns:
    """A row per frequency, with each stage's mean density in uV^2/Hz."""
    densities = {name: spectrum.values for name, spectrum in epochs.stage_spectra().items()}
    return {"frequency_hz": epochs.spectra.frequencies, **densities}
