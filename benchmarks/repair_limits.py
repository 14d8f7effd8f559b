"""The smallest faults that the repairs find: ``python -m benchmarks.repair_limits``.

Each fault is planted at falling sizes, with several seeds, in an hour of clean EEG. The limit is
the last size before one of them is missed.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from types import SimpleNamespace
from typing import Any

from benchmarks.inputs import RATE, samples
from tfpeaks import Eeg
from tfpeaks.data.repairs import Repairs
from tfpeaks.preprocessing.prepare import prepare_signal
from tfpeaks.preprocessing.repair import repair_signal
from tfpeaks.settings.load import DEFAULTS
from tfpeaks.simulation.faults import FAULTS, ecg_trace
from tfpeaks.utils.arrays import Floats

SEEDS = range(3)
SWITCHES = SimpleNamespace(quiet_stretches=True, interference=True, ecg=True)
START_S = 1500
LENGTHS_S = (600, 420, 300, 240, 180, 150, 120, 90, 60, 45, 30)
LINES_UV = (8, 6, 4, 3, 2, 1.5, 1, 0.7, 0.5, 0.35, 0.25, 0.15)
BEATS_UV = (40, 30, 25, 20, 17, 14, 12, 10, 8, 6, 4, 3)
NOISES_UV = (1, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 8, 10)  # more noise is a smaller fault


def repairs_of(values: Floats, ecg: Eeg | None = None) -> Repairs:
    """What is found in these samples."""
    signal = prepare_signal(Eeg(values, RATE), DEFAULTS.signal)
    return repair_signal(signal, SWITCHES, ecg=lambda: ecg)[1]


def is_found(name: str, size_uv: float, with_ecg: bool = False, **options: Any) -> bool:
    """Whether the fault is reported with every seed."""
    clean, fault = samples(1), FAULTS[name]
    for seed in SEEDS:
        spoiled = fault.plant(clean, RATE, seed, size=size_uv / clean.std(), **options)
        ecg = Eeg(ecg_trace(len(clean), RATE, seed), RATE) if with_ecg else None
        if fault.problem not in repairs_of(spoiled, ecg).problems:
            return False
    return True


def limit(what: str, unit: str, steps: Sequence[float], found: Callable[[float], bool]) -> str:
    """A line with the last of the steps before one is not found."""
    last = "not found"
    for step in steps:
        if not found(step):
            break
        last = f"{step:g} {unit}"
    return f"{what:<62}{last}"


def limits() -> Iterator[str]:
    """A line for each kind of fault."""
    yield f"{'SD of the clean EEG':<62}{samples(1).std():.0f} uV"
    for colour, exponent in (("white", 0), ("pink", 1)):
        options = {"start_s": START_S, "end_s": START_S + 360, "exponent": exponent}
        found = partial(is_found, "lead_off", **options)
        yield limit(f"lead off for 6 minutes, largest SD of {colour} noise", "uV", NOISES_UV, found)
    for hz in (3, 6, 10, 13.5, 18, 22, 28):
        found = partial(is_found, "line", frequency_hz=hz)
        yield limit(f"line at {hz} Hz, smallest amplitude", "uV", LINES_UV, found)
    for how, with_ecg in (("without", False), ("with", True)):
        found = partial(is_found, "heartbeat", with_ecg=with_ecg)
        yield limit(f"heartbeat {how} an ECG channel, smallest R wave", "uV", BEATS_UV, found)
    for what, name, size_uv in (
        ("lead off with white noise of 1.5 uV", "lead_off", 1.5),
        ("line of 2.5 uV at 22 Hz", "line", 2.5),
        ("heartbeat of 30 uV without an ECG channel", "heartbeat", 30),
    ):
        yield limit(f"{what}, shortest", "s", LENGTHS_S, partial(_lasting, name, size_uv))


def _lasting(name: str, size_uv: float, length_s: float) -> bool:
    return is_found(name, size_uv, start_s=START_S, end_s=START_S + length_s)


if __name__ == "__main__":
    for line in limits():
        print(line, flush=True)
