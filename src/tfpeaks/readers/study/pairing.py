"""Pair recordings with hypnograms, and name them, by their paths alone."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import PurePath

from tfpeaks.readers.text.decode import fold

_ROLE_WORDS = re.compile(
    r"psgs?|eegs?|raw|signals?|data|recordings?|[eb]dfs?|export|hyp(no(gramm?e?s?)?)?(aasm|r)?|sleep|"
    r"(sleep)?(stages?|staging|scoring|scored|scores?|profile)|schlafprofil|nsrr|profusion|"
    r"events?|annots?|annotations?|labels?"
)
_SLEEP_EDF = re.compile(r"(S[CT]\d{3})(\d)[A-Z]\w-(?i:PSG|Hypnogram)")
_NIGHT = r"(?i:night|nacht|nuit|visit|session|ses)[-_ ]?\d+"
# Of several hypnograms for one recording, those that say the most about themselves come first.
_PREFERRED = ("-nsrr.xml", ".xml", ".edf", ".bdf", ".annot", ".tsv")


def pair_files(
    recordings: Sequence[PurePath], hypnograms: Sequence[PurePath]
) -> dict[PurePath, list[PurePath]]:
    """The hypnograms of each recording, the best first. One that fits two recordings has none."""
    by_key, by_folder = defaultdict(list), defaultdict(list)
    for recording in recordings:
        by_key[_key(recording)].append(recording)
        by_folder[recording.parent].append(recording)
    ranked = defaultdict(list)
    for hypnogram in hypnograms:
        key, folders = _key(hypnogram), hypnogram.parts[:-1]
        # A longer name may add a scorer, but nothing that could be another night or person.
        stems = [key[:n] for n in range(len(key), 0, -1) if _only_adds_scorer(key[:n], key[n:])]
        choices = [by_key[stem] for stem in stems or [key]]
        neighbours = by_folder[hypnogram.parent]
        choices = [[r for r in choice if r.parts[:-1] == folders] or choice for choice in choices]
        if len(neighbours) == 1 and not (key and _key(neighbours[0])):
            choices.append(neighbours)
        for rank, choice in enumerate(choices):
            if recording_found := _nearest(choice, hypnogram):
                ranked[recording_found].append((rank, _preference(hypnogram), hypnogram))
                break
    return {recording: [h for *_, h in sorted(ranked[recording])] for recording in recordings}


def _key(path: PurePath) -> tuple[str, ...]:
    """What is left of a file's name without the words that say what kind of file it is."""
    if sleep_edf := _SLEEP_EDF.fullmatch(path.stem):
        return sleep_edf.groups()
    words = re.findall(r"\d+|[^\W\d_]+", fold(path.stem).replace("r&k", ""))
    return tuple(word for word in words if not _ROLE_WORDS.fullmatch(word))


def _only_adds_scorer(stem: Sequence[str], rest: Sequence[str]) -> bool:
    """Initials or a name may follow a numbered subject, as in ``s01_AB``."""
    added = re.sub(r"(scorer|rater|expert)\w*|consensus|final|manual|\d+s$", "", "".join(rest))
    return not added or (stem[-1].isdigit() and added.isalpha() and len(added) > 1)


def _nearest(recordings: Sequence[PurePath], hypnogram: PurePath) -> PurePath | None:
    """The one recording that shares the most folders with the hypnogram, and contradicts none."""
    own = set(hypnogram.parent.parts)
    names_someone = not re.fullmatch(f"({_NIGHT})?", "".join(_key(hypnogram)))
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
    people = [any(_key(PurePath(part)) for part in parts) for parts in differences]
    return (numbers[0] == numbers[1] or not all(numbers)) and (names_someone or not all(people))


def _preference(path: PurePath) -> int:
    name = path.name.lower()
    return next((i for i, end in enumerate(_PREFERRED) if name.endswith(end)), len(_PREFERRED))


def name_recordings(recordings: Sequence[PurePath]) -> dict[PurePath, tuple[str, str]]:
    """A subject and a night, which may be blank, for each path. No two get the same."""
    names = {path: _subject_and_night(path) for path in recordings}
    for longer in (_with_all_entities, _with_folders, lambda path: (path.as_posix(), "")):
        counts = Counter("_".join(filter(None, name)) for name in names.values())
        for path, name in names.items():
            if counts["_".join(filter(None, name))] > 1:
                names[path] = longer(path)
    return names


def _subject_and_night(path: PurePath) -> tuple[str, str]:
    if sleep_edf := _SLEEP_EDF.fullmatch(path.stem):
        return sleep_edf[1], sleep_edf[2]
    if bids := re.match(r"(sub-[^_]+)(?:_(ses-[^_]+))?_.*eeg$", path.stem):
        return bids[1], bids[2] or ""
    stem = re.sub(r"(?i)[-_ .]+(psg|eeg|raw)$", "", path.stem).strip() or path.stem
    folders = path.parent.parts
    if not _key(path) and folders:
        stem = "_".join(folders)
    elif folders and re.fullmatch(_NIGHT, stem):  # s1/night2.edf
        stem = "_".join([*folders, stem])
    elif folders and re.fullmatch(_NIGHT, folders[-1]) and not re.search(_NIGHT, stem):
        stem = f"{stem}_{folders[-1]}"  # night2/s1.edf
    night = re.fullmatch(f"(.+?)[-_ ]+({_NIGHT})", stem)
    return (night[1], night[2]) if night else (stem, "")


def _with_all_entities(path: PurePath) -> tuple[str, str]:
    bids = re.match(r"(sub-[^_]+)_(.+)_eeg$", path.stem)
    return (bids[1], bids[2]) if bids else _subject_and_night(path)


def _with_folders(path: PurePath) -> tuple[str, str]:
    return "_".join([*path.parent.parts, path.stem]), ""
