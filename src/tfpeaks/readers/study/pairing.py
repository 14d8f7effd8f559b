"""Pair recordings with hypnograms by their paths alone."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from pathlib import PurePath

from tfpeaks.readers.study.file_names import NIGHT, NIGHT_WORD, name_key, occasions

_Key = tuple[str, ...]

_SCORER = re.compile(r"(scorer|rater|expert)\w*|consensus|final|manual|\d+s$")
_AUTOMATIC = frozenset({"yasa", "auto", "automatic", "usleep", "pops", "pred", "predicted"})
# Other lists with a number for each epoch, which look like stages.
_NOT_STAGES = re.compile(r"art[ei]fa[ck]t|arousal|position|reject|mask|quality|movement|apn(o?e)a")
# Of several hypnograms for one recording, those that say the most about themselves come first.
_PREFERRED = ("-nsrr.xml", ".xml", ".edf", ".bdf", ".annot", ".tsv")


def pair_files(
    recordings: Sequence[PurePath], hypnograms: Sequence[PurePath]
) -> dict[PurePath, list[PurePath]]:
    """The hypnograms of each recording, the best first. One that fits two recordings has none."""
    by_key, by_folder = defaultdict(list), defaultdict(list)
    for recording in recordings:
        by_key[name_key(recording)].append(recording)
        by_folder[recording.parent].append(recording)
    keys = set(map(name_key, hypnograms))
    recorded_in = {folder for recording in recordings for folder in recording.parents}
    ranked = defaultdict(list)
    for hypnogram in hypnograms:
        key, folders = name_key(hypnogram), hypnogram.parts[:-1]
        # A longer name may add a scorer, but nothing that could be another night or person.
        stems = [key[:n] for n in range(len(key), 0, -1) if _may_add_scorer(key[:n], key[n:], keys)]
        choices = [by_key[stem] for stem in stems or [key]]
        neighbours = by_folder[hypnogram.parent]
        choices = [[r for r in choice if r.parts[:-1] == folders] or choice for choice in choices]
        if len(neighbours) == 1 and not (
            key and (name_key(neighbours[0]) or _NOT_STAGES.search("".join(key)))
        ):
            choices.append(neighbours)
        for rank, choice in enumerate(choices):
            possible = [
                r
                for r in choice
                if occasions(hypnogram) <= occasions(r)
                and recorded_in.isdisjoint(_rival_folders(r, hypnogram))
            ]
            if found := _nearest(possible, hypnogram):
                doubts = (is_automatic(hypnogram), is_guess(found, hypnogram))
                ranked[found].append((*doubts, rank, _preference(hypnogram), hypnogram))
                break
    return {recording: [h for *_, h in sorted(ranked[recording])] for recording in recordings}


def is_guess(recording: PurePath, hypnogram: PurePath) -> bool:
    """Whether the paths differ in an occasion, a folder or a word that does not name a scorer."""
    if _rival_folders(recording, hypnogram) or occasions(recording) != occasions(hypnogram):
        return True
    known = _words(*recording.parent.parts)
    key, own = name_key(hypnogram), name_key(recording)
    rest = key[len(own) :] if own else tuple(word for word in key if word not in known)
    return bool(_SCORER.sub("", "".join(rest)))


def is_automatic(hypnogram: PurePath) -> bool:
    """Whether the name says that a program scored it."""
    return not _AUTOMATIC.isdisjoint(name_key(hypnogram))


def namesakes(
    hypnograms: Sequence[PurePath], recordings: Sequence[PurePath]
) -> dict[PurePath, list[PurePath]]:
    """For each hypnogram, the recordings with whose name its own name begins."""
    by_key = defaultdict(list)
    for recording in recordings:
        by_key[name_key(recording)].append(recording)
    keys = {hypnogram: name_key(hypnogram) for hypnogram in hypnograms}
    return {h: [r for n in range(len(k)) for r in by_key[k[: n + 1]]] for h, k in keys.items()}


def _rival_folders(recording: PurePath, hypnogram: PurePath) -> list[PurePath]:
    """The hypnogram's folders that stand against the recording's: controls/ against patients/."""
    own, other = _words(*hypnogram.parent.parts), _words(*recording.parent.parts)
    new = own - other - set(name_key(recording))
    if not other - own - set(name_key(hypnogram)):
        return []
    return [f for f in hypnogram.parents if new & _words(f.name)]


def _words(*folders: str) -> set[str]:
    return {word for folder in folders for word in name_key(PurePath(f"{folder}.x"))}


def _may_add_scorer(stem: _Key, rest: _Key, keys: Collection[_Key]) -> bool:
    """Initials, a name or a count from 1 may follow a numbered subject: ``s01_AB``, ``s01_1``."""
    added = _SCORER.sub("", "".join(rest))
    if not added or rest[0] in ("acq", "desc") or _AUTOMATIC.issuperset(rest):
        return True
    if _NOT_STAGES.search(added):
        return False
    is_counted = len(added) == 1 and added.isdigit() and (*stem, "1") in keys
    is_name = added.isalpha() and len(added) > 1 and not re.fullmatch(f"{NIGHT_WORD}.|day", added)
    return stem[-1].isdigit() and (is_counted or is_name)


def _nearest(recordings: Sequence[PurePath], hypnogram: PurePath) -> PurePath | None:
    """The one recording that shares the most folders with the hypnogram, and contradicts none."""
    own = set(hypnogram.parent.parts)
    names_someone = not re.fullmatch(f"({NIGHT})?", "".join(name_key(hypnogram)))
    likeness = {}
    for recording in recordings:
        other = set(recording.parent.parts)
        likeness[recording] = (len(own & other), -len(own ^ other))
    most = max(likeness.values(), default=None)
    best = [recording for recording in recordings if likeness[recording] == most]
    fitting = [r for r in best if _may_belong(own, set(r.parent.parts), names_someone)]
    return fitting[0] if len(fitting) == 1 else None


def _may_belong(first: set[str], second: set[str], names_someone: bool) -> bool:
    """Folders such as hypnograms/ and edf/ differ in kind, but s1/ and s2/ in person."""
    differences = (first - second, second - first)
    numbers = [set(re.findall(r"\d+", " ".join(parts))) for parts in differences]
    people = [any(name_key(PurePath(part)) for part in parts) for parts in differences]
    return (numbers[0] == numbers[1] or not all(numbers)) and (names_someone or not all(people))


def _preference(path: PurePath) -> int:
    name = path.name.lower()
    return next((i for i, end in enumerate(_PREFERRED) if name.endswith(end)), len(_PREFERRED))
