"""A subject and a night for each recording, from its path alone."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePath

from tfpeaks.readers.study.file_names import NIGHT, NIGHT_WORD, OCCASION, SLEEP_EDF, name_key

Name = tuple[str, str]
"""A subject, and a night that may be blank."""

_BIDS = re.compile(r"(sub-[^_]+)(?:_(ses-[^_]+))?_.*eeg$")
_DATE = r"(?:19|20)\d\d[-_.]?[01]\d[-_.]?[0-3]\d(?:[-_ T]\d\d[-_.]?\d\d(?:[-_.]?\d\d)?)?"
_NUMBERED = r"(?i:v|t|n|d|w|tp|fu|day|week|month|year|wave|exam|run|part)[-_]?\d\d?"
_PLACE = r"(?i:.*(?:site|cent(?:er|re)|group|cohort|lab|room|exp|study|batch))"
# Parts of a name that may tell visits apart. The last three are also used to number people.
_VISITS = (
    rf"(?<![a-zA-Z])({NIGHT_WORD}[-_ ]?\d\d?)(?!\d)",
    rf"(?<![a-zA-Z])({OCCASION}(?:\d(?!\d))?|(?i:night|month\d\d?))(?![a-zA-Z])",
    rf"^(?!{_PLACE}\d)[a-zA-Z]{{3,}}(\d)(?=[-_ ][a-zA-Z]*\d{{3}})",  # shhs2-200001
    rf"(?<![a-zA-Z])({_NUMBERED})(?![a-zA-Z\d])",
    rf"(?<!\d)({_DATE})(?!\d)",
    r"(?<=\d)(?:[-_ ]|(?=\D))([1-9a-dA-D])$",
)
_ONLY_A_VISIT = re.compile(
    rf"(?i:(?:rec|recording|psg|eeg|sleep)[-_ ]?)?({NIGHT}|{OCCASION}|{_DATE})"
)
_FEW_NIGHTS = 4


def name_recordings(recordings: Sequence[PurePath]) -> dict[PurePath, Name]:
    """A subject and a night for each path. No two get the same."""
    names = {path: _subject_and_night(path) for path in recordings}
    for longer in (_with_all_entities, _with_folders, lambda path: (path.as_posix(), "")):
        counts = Counter(map(_joined, names.values()))
        for path, name in names.items():
            if counts[_joined(name)] > 1:
                names[path] = longer(path)
    for rank, pattern in enumerate(_VISITS):
        free = {path: name for path, name in names.items() if not follows_a_standard(path)}
        split = {path: new for path, name in free.items() if (new := _split(name, pattern))}
        changed = names | split
        is_unique = len(set(map(_joined, changed.values()))) == len(names)
        joins = len({subject for subject, _ in changed.values()}) < len(
            {s for s, _ in names.values()}
        )
        if is_unique and joins and (rank < 3 or _could_be_people(split.values())):
            names = changed
    return names


def follows_a_standard(path: PurePath) -> bool:
    """Whether the name says beyond doubt whose recording it is, as in BIDS and Sleep-EDF."""
    return bool(SLEEP_EDF.fullmatch(path.stem) or _BIDS.match(path.stem))


def lookalikes(names: Mapping[PurePath, Name]) -> list[list[str]]:
    """Subjects that might be one person: they share a number, a first word or a small folder."""
    by_number, by_word, by_folder = defaultdict(set), defaultdict(set), defaultdict(set)
    for path, (subject, _) in names.items():
        if follows_a_standard(path):
            continue
        undated = re.sub(rf"(?<!\d){_DATE}(?!\d)", "", subject)
        if numbers := re.findall(r"\d+", undated):
            by_number[max(reversed(numbers), key=len).lstrip("0")].add(subject)
        elif words := re.findall(r"[^\W_]+", undated):
            by_word[words[0].casefold()].add(subject)
        by_folder[path.parent].add(subject)
    alike = [*by_number.values(), *by_word.values()]
    if len(by_folder) > 1 and max(map(len, by_folder.values())) <= _FEW_NIGHTS:
        alike += by_folder.values()
    return sorted(map(list, {tuple(sorted(subjects)) for subjects in alike if len(subjects) > 1}))


def _joined(name: Name) -> str:
    return "_".join(filter(None, name))


def _split(name: Name, pattern: str) -> Name | None:
    """The name with the part that matches moved from its subject to its night."""
    subject, night = name
    if not (match := re.search(pattern, subject)):
        return None
    before, after = subject[: match.start(1)], subject[match.end(1) :]
    if before.endswith(tuple("-_ .")):
        before = before[:-1] if after[:1] in "-_ ." else before
    rest = (before + after).strip("-_ .")
    return (
        (rest, _joined((match[1], night))) if name_key(PurePath(f"{rest}.edf")) and rest else None
    )


def _could_be_people(names: Iterable[Name]) -> bool:
    """``cap_n1`` to ``cap_n16`` are not one subject, but ``p1_n1`` and ``p1_n2`` may be."""
    nights = Counter(subject for subject, _ in names)
    is_someone = len(nights) > 1 or any(re.search(r"\d", subject) for subject in nights)
    return is_someone and max(nights.values()) <= max(_FEW_NIGHTS, len(nights))


def _subject_and_night(path: PurePath) -> Name:
    if sleep_edf := SLEEP_EDF.fullmatch(path.stem):
        return sleep_edf[1], sleep_edf[2]
    if bids := _BIDS.match(path.stem):
        return bids[1], bids[2] or ""
    stem = re.sub(r"(?i)[-_ .]+(psg|eeg|raw)$", "", path.stem).strip() or path.stem
    folders = path.parent.parts
    if not name_key(path) and folders:
        stem = "_".join(folders)
    elif folders and (visit := _ONLY_A_VISIT.fullmatch(stem)):  # s1/night2.edf
        stem = "_".join([*folders, visit[1]])
    elif folders and re.fullmatch(NIGHT, folders[-1]) and not re.search(NIGHT, stem):
        stem = f"{stem}_{folders[-1]}"  # night2/s1.edf
    night = re.fullmatch(f"(.+?)[-_ ]+({NIGHT})", stem)
    return (night[1], night[2]) if night else (stem, "")


def _with_all_entities(path: PurePath) -> Name:
    bids = re.match(r"(sub-[^_]+)_(.+)_eeg$", path.stem)
    return (bids[1], bids[2]) if bids else _subject_and_night(path)


def _with_folders(path: PurePath) -> Name:
    own = [] if path.stem == path.parent.name else [path.stem]
    return "_".join([*path.parent.parts, *own]), ""
