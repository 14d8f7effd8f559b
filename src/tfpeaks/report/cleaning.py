"""The sentences of the methods text on repairs and checks, with the number of nights for each."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from tfpeaks.data.problems import KINDS

_REPAIRS = {
    "quiet_stretch": "Stretches far weaker than the rest of the night were treated as missing",
    "noisy_stretch": "Long stretches of sleep under muscle noise or a loose lead were left out",
    "interference": "Persistent narrow lines were tracked in frequency and subtracted",
    "ecg": "The heartbeat was removed by subtracting the mean beat",
}
_CHECKS = ("interference_left", "gain_step", "not_eeg", "hypnogram_shifted", "hypnogram_mismatch")


def cleaning_sentences(quality: Sequence[Mapping[str, str]]) -> Iterator[str]:
    """From the rows of ``quality.csv``."""

    def of_all(count: int) -> str:
        return f"{count} of {len(quality)} signal(s)"

    found, repaired = (
        Counter(code for row in quality for code in row[column].split("|"))
        for column in ("problems", "repaired")
    )
    yield (
        "Each signal was checked for quiet and noisy stretches, interference lines, the heartbeat, "
        "steps of gain, a spectrum unlike EEG, and the fit of its hypnogram."
    )
    for code, sentence in _REPAIRS.items():
        if repaired[code]:
            yield f"{sentence} in {of_all(repaired[code])}."
    if not repaired.keys() & _REPAIRS:
        yield "Nothing was repaired."
    kept = {code: found[code] - repaired[code] for code in (*_REPAIRS, *_CHECKS)}
    if listed := [f"{KINDS[code].name} in {of_all(n)}" for code, n in kept.items() if n]:
        yield f"The following were found and not corrected: {'; '.join(listed)}."
    if cutoffs := [float(row["highpass_hz"]) for row in quality if row["highpass_hz"]]:
        named = ", ".join(f"{hz:g}" for hz in sorted(set(cutoffs)))
        yield (
            f"The phase shift of the amplifier's first-order high-pass ({named} Hz) was removed "
            f"in {of_all(len(cutoffs))}."
        )
    if inverted := sum(row["invert"] == "1" for row in quality):
        yield f"The polarity was inverted in {of_all(inverted)}."
