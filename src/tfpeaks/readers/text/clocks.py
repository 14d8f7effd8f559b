"""Clock times and dates in text, and the seconds between them."""

import datetime
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from tfpeaks.readers.text.decode import fold
from tfpeaks.utils.times import DAY_S

_MONTHS = "jan feb|fev mar|mrz apr|avr may|mai jun|juin jul|juil aug|aou sep oct|okt nov dec|dez"
_CLOCK = re.compile(
    r"(?:(?P<date>\d{1,4}[-./ ]{1,2}(?:\d\d?|[a-z]{3,9})[-./ ]{1,2}\d{1,4}"
    r"|[a-z]{3,9}\.? \d\d?,? \d{4}|d\d{1,3})[-t ,]{1,3})?"
    r"(?P<hour>\d{1,3})(?::(?P<minute>\d\d?)(?::(?P<second>\d\d?))?|\.(?P<m>\d\d)\.(?P<s>\d\d))"
    r"(?:[.,:](?P<fraction>\d{1,9}))? ?(?:(?P<half>[ap])\.? ?m\.?)? ?"
    r"(?:z|utc|(?P<zone>[-+]\d\d):?(?P<zone_minutes>\d\d)?)?",
    re.ASCII,
)


class Moment(NamedTuple):
    """Seconds from midnight, and the date as written, if any."""

    seconds: float
    date: str
    zone_s: int
    has_seconds: bool


def moment(text: str) -> Moment | None:
    """The moment in a text such as ``22:30:00,5``, ``22.30.00`` or ``1/15/2016 10:30:00 PM``."""
    match = _CLOCK.fullmatch(" ".join(fold(text).split())) if len(text) < 60 else None
    if not match:
        return None
    hour, minute = int(match["hour"]), int(match["minute"] or match["m"])
    second = match["second"] or match["s"]
    if minute > 59 or int(second or 0) > 60 or (match["fraction"] and not second):
        return None
    if match["half"] and hour <= 12:
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    zone = match["zone"] or "+0"
    zone_s = int(zone) * 3600 + int(zone[0] + (match["zone_minutes"] or "0")) * 60
    seconds = hour * 3600 + minute * 60 + float(f"{second or 0}.{match['fraction'] or 0}")
    return Moment(seconds, match["date"] or "", zone_s, second is not None)


@lru_cache(maxsize=256)
def day_number(text: str, month_first: bool) -> int | None:
    """The ordinal of a date. ``month_first`` matters only where the text leaves the order open."""
    parts = re.findall(r"\d+|[a-z]+", text)
    if len(parts) != 3:
        return None
    if len(parts[0]) == 4 and parts[0].isdigit():
        parts.reverse()
    elif parts[0].isalpha() or (month_first and parts[1].isdigit()):
        parts[:2] = parts[1], parts[0]
    day, month, year = parts
    named = (str(n) for n, names in enumerate(_MONTHS.split(), 1) if re.match(names, month))
    try:
        century = 0 if len(year) > 2 else 1900 if int(year) >= 85 else 2000
        return datetime.date(century + int(year), int(next(named, month)), int(day)).toordinal()
    except ValueError:
        return None


def timeline(moments: Sequence[Moment]) -> tuple[list[float], int | None]:
    """Seconds from the midnight before the first moment, and that day's ordinal if it is known.

    Of day-month and month-day, the order that keeps the moments closest together is taken.
    Where dates are absent, illegal or never change, midnight is found from the times.
    """
    times = [m.seconds - m.zone_s + moments[0].zone_s for m in moments]
    if all(re.fullmatch(r"d\d+", m.date) for m in moments):  # Luna numbers the days
        turned = [(int(m.date[1:]) - int(moments[0].date[1:])) * DAY_S for m in moments]
        return [time + turn for time, turn in zip(times, turned, strict=True)], None
    orders = [[day_number(m.date, order) or 0 for m in moments] for order in (False, True)]
    legal = [days for days in orders if all(days)]
    days = min(legal, key=lambda days: max(days) - min(days), default=None)
    if days and max(days) > min(days):
        return [t + (day - days[0]) * DAY_S for t, day in zip(times, days, strict=True)], days[0]
    if max(times) < DAY_S:
        for i in range(1, len(times)):
            turns = round((times[i - 1] - times[i]) / DAY_S)
            times[i] += DAY_S * (max(turns, 0) if days else turns)
    return times, days[0] if days else None


def clock_at(seconds: float, day: int | None) -> datetime.datetime | datetime.time:
    """The clock time so many seconds after the midnight that starts a day, known or not."""
    turns, rest = divmod(round(seconds, 6), DAY_S)
    time = (datetime.datetime.min + datetime.timedelta(seconds=rest)).time()
    if day is None or not 1 <= day + turns <= datetime.date.max.toordinal():
        return time
    return datetime.datetime.combine(datetime.date.fromordinal(day + int(turns)), time)


def clock_in(text: str) -> datetime.datetime | datetime.time | None:
    """The clock time in a text, with its date if it has one."""
    found = moment(text)
    return clock_at(found.seconds, day_number(found.date, month_first=False)) if found else None
