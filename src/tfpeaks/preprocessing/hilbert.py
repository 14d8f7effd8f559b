"""The Hilbert transform of a long real signal."""

from scipy import fft

from tfpeaks.utils.arrays import Floats


def quadrature(samples: Floats) -> Floats:
    """The imaginary part of the analytic signal, by real FFTs of a fast length."""
    length = fft.next_fast_len(len(samples), real=True)
    spectrum = fft.rfft(samples, length)
    spectrum *= -1j  # irfft ignores the imaginary parts that this leaves at 0 Hz and Nyquist
    return fft.irfft(spectrum, length, overwrite_x=True)[: len(samples)]
