"""The sentences of the methods text on automatic stages."""

from collections.abc import Iterator, Mapping, Sequence

from tfpeaks.sleep.staging_input import TYPICAL_UV


def staging_sentences(
    quality: Sequence[Mapping[str, str]], versions: Mapping[str, str]
) -> Iterator[str]:
    """From the rows of ``quality.csv``; none if the classifier had no part in the study."""
    nights = {row["recording"]: row for row in quality}.values()
    staged = [row for row in nights if row["scoring"] in ("automatic", "corrected")]
    if not staged:
        return
    labels = sorted({row["staged_from"].replace("|", " with ", 1) for row in staged} - {""})
    used = f" ({'; '.join(labels).replace('|', ' and ')})" if labels else ""
    yield (
        f"In {len(staged)} of {len(nights)} recording(s), sleep stages were scored automatically "
        f"in 30 s epochs by the classifier of YASA {versions.get('yasa', '')} (Vallat and Walker "
        f"2021), from one EEG channel and from the EOG and EMG where they were available{used}. "
        "For this, the EEG and EOG were each scaled to a median interquartile range of "
        f"{TYPICAL_UV} µV in sleep, and epochs that were more than half missing were left unscored."
    )
    corrected = sum(row["scoring"] == "corrected" for row in staged)
    if corrected:
        yield f"The automatic stages were then corrected by hand in {corrected} of them."
    else:
        yield "The automatic stages were used without correction."
