"""What was found wrong with a signal without its hypnogram, and what was done about it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Repairs:
    """``problems`` holds the codes ``quiet_stretch``, ``interference`` and ``ecg``, if found.

    Each has one of the ``warnings``, in the same order, and is in ``repaired`` unless its switch
    was off. ``interference_left`` says that a repair fell short. Times are seconds from the start
    of the file. Amplitudes are from zero to the peak.
    ``highpass_hz`` is the cutoff of the filter whose phase was taken off.
    """

    problems: tuple[str, ...] = ()
    repaired: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    quiet_starts_s: tuple[float, ...] = ()
    quiet_ends_s: tuple[float, ...] = ()
    line_frequencies_hz: tuple[float, ...] = ()
    line_amplitudes_uv: tuple[float, ...] = ()
    heartbeat_uv: float | None = None
    heartbeat_per_min: float | None = None
    highpass_hz: float | None = None
