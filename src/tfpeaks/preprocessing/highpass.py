"""Take the phase of an amplifier's causal first-order high-pass off a signal."""

from numbers import Real

import numpy as np
from scipy import fft

from tfpeaks.errors import InputError
from tfpeaks.utils.arrays import Floats

MAX_HIGHPASS_HZ = 5.5  # a time constant of 0.03 s, the shortest that EEG amplifiers offer
_PADDING_S = 60  # many cycles of the slowest oscillation that is analysed


def check_highpass(highpass_hz: float | None, source: str) -> float | None:
    """The cutoff in Hz, or None for no filter, which a cutoff of 0 means too."""
    if highpass_hz is None:
        return None
    is_number = isinstance(highpass_hz, Real) and not isinstance(highpass_hz, bool)
    if not (is_number and 0 <= highpass_hz <= MAX_HIGHPASS_HZ):
        raise InputError(
            f'{source} has a "highpass_hz" of {highpass_hz!r}. Give the cutoff of the '
            f"amplifier's high-pass filter in Hz, up to {MAX_HIGHPASS_HZ:g} (often 0.1 to 0.5), "
            "or leave it empty."
        )
    return float(highpass_hz) or None


def undo_highpass_phase(samples: Floats, rate: float, highpass_hz: float) -> Floats:
    """The samples with each frequency f delayed by arctan(highpass_hz / f), at its own size."""
    offset = samples.mean()
    margin = min(round(_PADDING_S * rate), len(samples) - 1)
    # Mirrored ends that fade out have no step, and keep one end from wrapping into the other.
    padded = np.pad(samples - offset, margin, mode="reflect")
    fade = np.hanning(2 * margin)
    padded[:margin] *= fade[:margin]
    padded[len(padded) - margin :] *= fade[margin:]
    length = fft.next_fast_len(len(padded), real=True)
    spectrum = fft.rfft(padded, length)
    frequencies = fft.rfftfreq(length, 1 / rate)[1:]
    spectrum[1:] *= (frequencies - 1j * highpass_hz) / np.hypot(frequencies, highpass_hz)
    return fft.irfft(spectrum, length, overwrite_x=True)[margin : margin + len(samples)] + offset
