"""A night's spectrogram, which is too large to hold and so is handed out in blocks."""

from collections.abc import Callable
from dataclasses import dataclass

from tfpeaks.utils.arrays import Floats


@dataclass(frozen=True, eq=False)
class BlockSpectrogram:
    """Power in uV^2/Hz at ``times`` (window centres, s from the file's start) and ``frequencies``.

    ``columns(start, stop)`` gives float32 power, time x frequency, from memory, from a file or
    computed on the spot. It may be called from several threads, and its result is only to be read.
    A column whose window holds a missing sample is all zero.
    """

    times: Floats
    frequencies: Floats
    columns: Callable[[int, int], Floats]
