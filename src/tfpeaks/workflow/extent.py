"""How long a recording seems to be before it is read, for planning memory, time and disk."""

from functools import cache
from pathlib import Path

from tfpeaks.errors import InputError
from tfpeaks.readers.edf.header import EDF_SUFFIXES, read_edf_header

ASSUMED_HOURS, ASSUMED_RATE_HZ = 12, 256
LOWEST_BYTES_PER_HOUR = 3600 * 40 * 2  # 40 Hz in 16 bits
USUAL_BYTES_PER_HOUR = 3600 * 256 * 10  # 256 Hz as text


@cache
def apparent_hours(path: Path) -> float:
    """From an EDF header. Any other file is taken for a long night, unless its size says no."""
    try:
        size = path.stat().st_size
        hours = max(ASSUMED_HOURS, min(size / USUAL_BYTES_PER_HOUR, 4 * ASSUMED_HOURS))
        if path.suffix.lower() in EDF_SUFFIXES:
            header = read_edf_header(path)
            hours = header.records * (header.record_s or 0) / 3600
    except (OSError, InputError):
        return 0
    return min(hours, size / LOWEST_BYTES_PER_HOUR)
