"""The spindle detectors in words, from the settings alone. Free of numpy."""

from tfpeaks.settings.schema import (
    SigmaIndexSettings,
    SlowWaveSettings,
    SpindleIndexSettings,
    SpindleSettings,
    TfSigmaSettings,
)
from tfpeaks.spectra.estimator import Estimator
from tfpeaks.spectra.wording import band_wording

DETECTOR_NAMES = {
    "tf_sigma": "TF-sigma",
    "sigma_index": "Sigma index",
    "relative_power": "Relative spindle power",
    "watershed": "Watershed sigma peak",
    "salient": "Salient spindle",
}
_FORMS = {
    "eegtoolkit": "in the form of EEGToolkit.jl",
    "huupponen": "in the form of Huupponen et al. 2007, as O'Reilly and Nielsen 2015 coded it",
}


def amplitude_estimator(settings: SpindleIndexSettings) -> Estimator:
    """The spectrum from which both indices are computed."""
    return Estimator("amplitude", "hann", resolution_hz=settings.resolution_hz)


def denominator_bands(settings: SigmaIndexSettings) -> tuple[tuple[float, float], ...]:
    """The two bands whose mean amplitudes divide the sigma index in the chosen form."""
    if settings.form == "eegtoolkit":
        return settings.eegtoolkit_low_hz, settings.eegtoolkit_high_hz
    return settings.huupponen_low_hz, settings.huupponen_high_hz


def indices_wording(settings: SpindleIndexSettings) -> str:
    """Sentences for a methods section, which name the sigma index's form."""
    sigma, power = settings.sigma_index, settings.relative_power
    low, high = map(band_wording, denominator_bands(sigma))
    return (
        f"Two spindle indices were computed on consecutive {settings.window_s:g} s windows, from "
        f"the {amplitude_estimator(settings).wording(settings.window_s)}. The sigma index, "
        f"{_FORMS[sigma.form]}, was 2 S / (mean amplitude in {low} + mean amplitude in {high}), "
        f"with S the greatest amplitude in {band_wording(sigma.sigma_hz)}, and 0 where the "
        f"greatest in {band_wording(sigma.alpha_hz)} exceeded S. Relative spindle power (Devuyst "
        f"et al. 2011) was the amplitude summed over {band_wording(power.band_hz)}, over that "
        f"summed over {band_wording(power.total_hz)}. Consecutive artifact-free NREM windows at or "
        f"above {sigma.threshold:g} (sigma index) or {power.threshold:g} (relative spindle power) "
        "were joined into one event."
    )


def tf_sigma_wording(settings: TfSigmaSettings) -> str:
    """Sentences for a methods section."""
    apart = f" and {settings.min_distance_s:g} s apart" if settings.min_distance_s else ""
    chosen = (
        "in the upper group of an exact 2-means split of log prominence"
        if settings.selection == "two_means"
        else f"at or above percentile {settings.percentile:g} of prominence"
    )
    return (
        "TF-sigma peaks (Dimitrov et al. 2021) were sought in artifact-free "
        f"{'NREM' if settings.only_nrem else 'NREM and REM'} sleep. In each column of the "
        f"spectrogram, the most prominent peak in {band_wording(settings.band_hz)} was taken, with "
        f"prominence measured within {band_wording(settings.search_hz)}. That prominence was "
        f"smoothed over {settings.smooth_s:g} s, and its peaks in time that were at least "
        f"{settings.min_width_s:g} s wide{apart} were candidates. Among those with a bandwidth of "
        f"at least {settings.min_bandwidth_hz:g} Hz, the ones {chosen} were events."
    )


def spindles_wording(settings: SpindleSettings) -> str:
    """Sentences for a methods section, which has said what a salient peak is."""
    return (
        "Spindles were the salient peaks in artifact-free NREM sleep whose frequency in the EEG "
        f"was {band_wording(settings.band_hz)}, whose envelope stayed above a third of its maximum "
        f"for at least {settings.min_duration_s:g} s, and during which that band held at least "
        f"{100 * settings.min_relative_power:g}% of the power in "
        f"{band_wording(settings.total_hz)}. Spindles from {settings.fast_from_hz:g} Hz up were "
        "fast, and the others slow. Their amplitude was measured from trough to crest."
    )


def slow_waves_wording(settings: SlowWaveSettings) -> str:
    """Sentences for a methods section."""

    def limits(span: tuple[float, float], unit: str) -> str:
        return f"{span[0]:g}-{span[1]:g} {unit}"

    size = (
        f"a trough {limits(settings.trough_uv, 'µV')} deep, a crest "
        f"{limits(settings.crest_uv, 'µV')} high, and {limits(settings.amplitude_uv, 'µV')} between"
        " them"
        if settings.thresholds == "absolute"
        else f"an amplitude above percentile {settings.percentile:g} of all such waves in N2 and N3"
    )
    return (
        "Slow waves were detected by zero crossings (after Massimini et al. 2004) in artifact-free "
        f"NREM sleep, filtered to {band_wording(settings.band_hz)}. A wave was a negative "
        f"half-wave of {limits(settings.negative_s, 's')} followed by a positive one of "
        f"{limits(settings.positive_s, 's')}, with {size}. Its slope was measured from trough to "
        "crest."
    )


def coupling_wording(shuffles: int) -> str:
    """Sentences for a methods section."""
    return (
        "Coupling was measured as the fraction of spindles that fell on a slow wave, and as the "
        "direction and length of the mean SO-phase vector of those spindles. Both were compared "
        f"with {shuffles} shuffles of the spindles' times: to NREM sleep nearby for the fraction, "
        "and within each spindle's own wave for the phase."
    )
