"""What the titles of columns mean, in English, French and German."""

import re
from enum import Enum, auto
from typing import NamedTuple

from tfpeaks.readers.text.decode import fold


class Role(Enum):
    """What a column holds."""

    ONSET = auto()
    END = auto()
    DURATION = auto()
    DATE = auto()
    EPOCH = auto()
    SUB_EPOCH = auto()
    INDEX = auto()
    STAGE = auto()
    EVENT = auto()
    UNUSED = auto()


class Heading(NamedTuple):
    """A column's role if its title is known, and the seconds in its unit if the title gives one."""

    role: Role | None
    unit_s: float | None = None


_UNITS = {
    1e-6: "us μs usec microseconds",
    1e-3: "ms msec millis millisecond milliseconds millisekunden millisecondes",
    1.0: "s sec secs second seconds sek sekunden secondes",
    60.0: "min mins minute minutes minuten",
    3600.0: "h hr hrs hour hours stunden heures",
}
_UNIT_S = {word: seconds for seconds, words in _UNITS.items() for word in words.split()}
# The first role with a word in the title wins: "Start Time" and "Epoch start" are both onsets.
_WORDS = {
    Role.UNUSED: "sample samples begsample endsample position lage channel channels location "
    "confidence probability prob proba meta comment comments notes response",
    Role.SUB_EPOCH: "sub subepoch subepochs mini miniepoch",
    Role.DURATION: "duration durations dur length duree dauer lange",
    Role.END: "end ends stop endtime stoptime to fin ende endzeit bis",
    Role.ONSET: "onset onsets start starts starttime begin from time times timestamp timestamps "
    "datetime clock clocktime elapsed t debut heure temps beginn anfang anfangszeit startzeit "
    "zeit uhrzeit von",
    Role.DATE: "date datum",
    Role.STAGE: "stage stages staging sleepstage sleepstages hypnogram hypno hypnogramm "
    "hypnogramme score scoring state stade stades stadium stadien schlafstadium schlafstadien "
    "schlafphase",
    Role.EPOCH: "epoch epochs epoque epoques epoche epochen page",
    Role.EVENT: "event events annotation annotations annot description label labels class type "
    "evenement ereignis",
    Role.INDEX: "index idx unnamed no nr n number row",
}
_ROLES = {role: frozenset(words.split()) for role, words in _WORDS.items()}


def words_of(title: str) -> list[str]:
    """The words of ``Start Time``, ``start_time`` or ``StartTime``, without any ``hh:mm:ss``."""
    spaced = fold(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", title[:200]))
    return re.findall(r"[^\W\d_]+", re.sub(r"h+[:.]m+[:.]s+", " ", spaced))


def heading(title: str) -> Heading:
    """The meaning of a column's title."""
    words = words_of(title)
    unit_s = next((_UNIT_S[word] for word in words if word in _UNIT_S), None)
    if len(words) > 5:  # a sentence
        return Heading(None)
    role = next((role for role, known in _ROLES.items() if not known.isdisjoint(words)), None)
    if role is Role.INDEX and (len(words) > 1 or re.search(r"[a-zA-Z]\d", title)):
        role = None
    if role is Role.ONSET and re.search(r"(?<![a-z])t\d", fold(title)):  # T3, F7-T3
        role = None
    if role is None and unit_s and len(words) == 1 and title.strip("()[] ").isalpha():
        role = Role.ONSET  # "Seconds"
    return Heading(Role.INDEX if title == "#" else role, unit_s)
