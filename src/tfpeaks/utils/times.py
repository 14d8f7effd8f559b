"""Clock times and lengths of time."""

import datetime

DAY_S = 86_400


def seconds_of_day(clock: datetime.datetime | datetime.time) -> float:
    """Seconds since midnight."""
    return clock.hour * 3600 + clock.minute * 60 + clock.second + clock.microsecond / 1e6


def length_text(seconds: float) -> str:
    """A length of time for a message, such as ``27450 s (7.6 h)``."""
    longer = f"{seconds / 3600:.1f} h" if seconds >= 3600 else f"{seconds / 60:.1f} min"
    return f"{round(seconds, 2):.10g} s" + (f" ({longer})" if seconds >= 120 else "")
