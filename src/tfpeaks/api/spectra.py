"""The library calls for spectra and band power."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
import pandas as pd

from tfpeaks.api.night import SheetOptions, prepared
from tfpeaks.eeg import Eeg, check_eeg
from tfpeaks.errors import InputError
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.settings.load import DEFAULTS, SettingsLike, resolve
from tfpeaks.sleep.pieces import Epochs, split_epochs
from tfpeaks.spectra.band_power import (
    EpochSpectra,
    epoch_spectra,
    highest_hz,
    power_by_epoch,
    power_by_stage,
)
from tfpeaks.spectra.estimator import Estimator
from tfpeaks.spectra.resolution import band_power_warnings
from tfpeaks.spectra.spectrum import Spectrogram, Spectrum
from tfpeaks.spectra.windows import window_spectra
from tfpeaks.utils.arguments import read_arguments
from tfpeaks.utils.progress import warn

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def power_spectrum(
    eeg: Eeg | Epochs, method: str = DEFAULTS.spectra.method, **options: Any
) -> Spectrum:
    """The power spectral density in µV²/Hz of a whole signal, or the mean of that of epochs.

    ``method`` is direct, bartlett, welch or multitaper. The options are ``window``, ``piece_s``,
    ``overlap``, ``time_half_bandwidth`` and ``tapers``, as under ``spectra`` in the settings, and
    ``remove_mean``, ``resolution_hz`` (pad with zeros to this grid), ``divide_by`` and ``db``.
    The samples are used as they are: nothing is resampled, and no artifact is detected.
    """
    if isinstance(eeg, Epochs):
        return spectrogram(eeg, method, **options).average()
    check_eeg(eeg)
    estimator = _estimator(method, options)
    whole = window_spectra(eeg.samples, eeg.sampling_rate, np.zeros(1), eeg.duration_s, estimator)
    if np.isnan(whole.linear).all():
        raise InputError(
            f"{eeg.source} has missing samples in every stretch that this spectrum needs. Use "
            "shorter pieces, or pass split_epochs(eeg): pieces with a gap are left out."
        )
    return whole.average()


def amplitude_spectrum(eeg: Eeg | Epochs, **options: Any) -> Spectrum:
    """The amplitude spectrum in µV, in which a sine reads its amplitude.

    The options are ``window``, ``remove_mean``, ``resolution_hz``, ``divide_by`` and ``db``.
    """
    return power_spectrum(eeg, "amplitude", **options)


def spectrogram(
    eeg: Eeg | Epochs,
    method: str = DEFAULTS.spectra.method,
    *,
    epochs: Iterable[int] | None = None,
    **options: Any,
) -> Spectrogram:
    """A spectrum for each 30 s epoch, for the listed ``epochs``, or for each piece of `Epochs`.

    For other windows, pass ``split_epochs(eeg, length, overlap)``. The methods and options are
    those of `power_spectrum`, and ``method="amplitude"`` gives amplitude spectra.
    """
    pieces = eeg if isinstance(eeg, Epochs) else split_epochs(eeg)
    if epochs is not None:
        pieces = pieces.pick(epochs)
    spectra = window_spectra(
        pieces.masked_samples(),
        pieces.eeg.sampling_rate,
        pieces.starts_s,
        pieces.epoch_s,
        _estimator(method, options),
    )
    return replace(spectra, epochs=pieces.numbers)


def _estimator(method: str, options: dict[str, Any]) -> Estimator:
    """An option that the method would ignore is refused."""
    own = {
        "welch": ["window", "piece_s", "overlap"],
        "bartlett": ["window", "piece_s"],
        "multitaper": ["time_half_bandwidth", "tapers"],
    }.get(Estimator(method).method, ["window"])
    known = [*own, "remove_mean", "resolution_hz", "divide_by", "db"]
    for name in options:
        if name not in known:
            raise InputError(f'The {method} method has no "{name}". It has: {", ".join(known)}.')
    return Estimator(method, **read_arguments(options, Estimator.__annotations__))


@dataclass(frozen=True, eq=False)
class BandPower:
    """What `band_power` found: a row per epoch, a row per stage and band, and how it was made."""

    epochs: pd.DataFrame = field(repr=False)
    stages: pd.DataFrame
    method: str
    formula: str
    _spectra: EpochSpectra = field(repr=False)

    @property
    def spectra(self) -> dict[str, Spectrum]:
        """The mean spectrum of W, N1, N2, N3, REM, NREM and all."""
        return self._spectra.stage_spectra()

    def plot(self, title: str = "") -> "Figure":
        """The spectrum of each stage."""
        from tfpeaks.figures.spectra import plot_stage_spectra

        return plot_stage_spectra(self._spectra, title)


def band_power(
    eeg: Eeg,
    night: Hypnogram | None = None,
    settings: SettingsLike = None,
    **options: Unpack[SheetOptions],
) -> BandPower:
    """Absolute and relative power of each band in the artifact-free epochs, as in the workflow.

    ``settings`` and the keywords such as ``start_s`` and ``artifacts`` are those of
    `analyze`.
    """
    resolved = resolve(settings)
    own, parts = resolved.spectra, prepared(eeg, night, resolved, **options)
    epochs = epoch_spectra(*parts, resolved.epochs.epoch_s, own, highest_hz(own))
    warn(band_power_warnings(resolved))
    return BandPower(
        pd.DataFrame(power_by_epoch(epochs, own)),
        pd.DataFrame(power_by_stage(epochs, own)),
        epochs.spectra.method,
        epochs.spectra.formula,
        epochs,
    )
