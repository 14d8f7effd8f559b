import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tfpeaks
from tests.signals import pink_noise, scored
from tfpeaks import Eeg, Hypnogram, InputError
from tfpeaks.settings.load import resolve
from tfpeaks.spectra.wording import periods_wording

BROKEN_REM = "N2x40 R10 N2x40 R9 N1x1 R9 N2x1 R9 W1 R9 N2x40 R10 N2x40"


def night_of(text):
    runs = re.findall(r"(W|R|N\d|\?)x?(\d+)", text)
    names = {"R": "REM", "?": "UNKNOWN"}
    return scored(*((names.get(stage, stage), 30 * int(count)) for stage, count in runs))


def periods_of(text):
    spans = (re.findall(r"(\d+)-(\d+)", period) for period in text.split(";") if period)
    return [[n for a, b in period for n in range(int(a), int(b) + 1)] for period in spans]


@pytest.mark.parametrize(
    ("runs", "periods", "options"),
    [
        ("W10 N2x40 R10 N2x35 R12 N2x30", "11-50; 61-95; 108-137", {}),
        ("W10 N2x40 R4 N2x35 R12 N2x30 W10", "11-50; 55-89; 102-131", {}),
        ("W10 N2x40 R4 N2x35 R12 N2x30 W10", "11-50 55-89; 102-131", {"first_ends_at_rem": False}),
        ("N2x20 N1x5 W3 N3x15 R10 N2x29 W10 N2x30 R10", "1-20 29-43; 93-122", {}),
        ("N2x40 R10 N2x20 R2 N3x10 R10 N2x30", "1-40; 51-70 73-82; 93-122", {}),
        ("N2x30 R10 N2x32 R3 N2x6", "1-30; 41-72 76-81", {}),
        ("W5 N2x40 R10", "6-45", {}),
        ("W20 N1x10 N2x29", "", {}),
        ("N2x20 R2 N2x10 R1 N2x30", "1-20 23-32; 34-63", {}),
        ("N2x30 W10 N2x30 R1 N2x30", "1-30; 41-70 72-101", {}),
        ("N2x20 W6 R6 ?20 N2x10", "1-20 53-62", {}),
        ("N2x10 W2 N2x10", "1-10; 13-22", {"min_minutes": 5, "break_minutes": 1}),
        ("N2x30", "1-45", {"epoch_s": 20}),
        (BROKEN_REM, "1-40; 51-90 110-110 130-169; 180-219", {}),
        (BROKEN_REM, "1-40; 51-90; 130-169; 180-219", {"bridge_minutes": 0.5}),
        ("N2x30 W5 N1x2 W5 N2x30", "1-30 43-72", {"bridge_minutes": 0.5}),
        ("N2x30 W5 N1x2 W5 N2x30", "1-30; 43-72", {"bridge_minutes": 1}),
        ("N2x30 W5 N1x2 W4 N2x30", "1-30 42-71", {"bridge_minutes": 1}),
        ("N2x40 ?360 N2x40", "1-40 401-440", {}),
        ("N2x40 ?360 N2x40", "1-40; 401-440", {"unscored_breaks": True}),
        ("N2x40 ?9 N2x40", "1-40 50-89", {"unscored_breaks": True}),
        ("N2x40", "1-30", {"end_s": 900}),
    ],
)
def test_periods(runs, periods, options):
    found = tfpeaks.nrem_periods(night_of(runs), **options)
    assert [period.tolist() for period in found] == periods_of(periods)


@settings(max_examples=200)
@given(
    st.lists(
        st.tuples(st.sampled_from(["W", "REM", "N1", "N2", "N3"]), st.integers(1, 6)), min_size=8
    )
)
def test_periods_are_those_of_a_walk_through_the_night(runs):
    stages = [stage for stage, count in runs for _ in range(count)]
    expected, current = [], []
    for number, stage in enumerate([*stages, "end"], start=1):
        current += [number] * (stage in ("N2", "N3"))
        is_break = stage in ("W", "REM") and stages[max(number - 3, 0) : number] == [stage] * 3
        ends_first = stage == "REM" and not expected and len(current) >= 4
        if is_break or ends_first or stage == "end":
            expected, current = expected + [current] * (len(current) >= 4), []
    night = Hypnogram(30 * np.arange(len(stages)), [30] * len(stages), stages)
    assert [period.tolist() for period in tfpeaks.nrem_periods(night, 2, 1.5)] == expected


def test_delta_power_and_peak_rates_use_a_periods_clean_time():
    night, times = night_of("W2 N2x6 N1x1 N3x4 R4 N2x10"), np.arange(81_000) / 100
    amplitude = np.select([times < 240, times < 270, times < 450], [40, 5, 40], 20)
    eeg = Eeg(amplitude * np.sin(2 * np.pi * 2 * times) + pink_noise(810, sd=0.5), 100)
    changes = {
        "artifacts": {"threshold_sd": 50},
        "nrem_periods": {"min_minutes": 4, "break_minutes": 2},
        "peak_bands": {"gamma": [25, 40]},
    }
    peaks = pd.DataFrame({"PeakTime": [10, 70, 80, 100, 250, 300, 600], "PeakFrequency": 13})
    found = tfpeaks.delta_power(eeg, night, changes, peaks=peaks, artifacts=[(95, 125)])
    periods = found.periods
    assert periods.epochs.tolist() == ["3 to 8; 10 to 13", "18 to 27"]
    assert periods.minutes.tolist() == [5, 5]
    assert periods.clean_epochs.tolist() == [8, 10]
    np.testing.assert_allclose(periods.delta_uv2, [800, 200], rtol=0.01)
    np.testing.assert_allclose(periods.fast_sigma_peaks_per_minute, [3 / 4.5, 1 / 5])
    assert periods.theta_peaks_per_minute.tolist() == [0, 0]
    assert periods.gamma_peaks_per_minute.isna().all()

    later = tfpeaks.delta_power(eeg, night, changes, peaks=peaks, start_s=100).periods
    assert later.epochs.tolist() == ["4 to 8; 10 to 13", "18 to 27"]
    np.testing.assert_allclose(later.clean_minutes, [260 / 60, 5])


def test_bad_input_is_explained():
    with pytest.raises(InputError, match="read_hypnogram"):
        tfpeaks.nrem_periods(["N2"] * 40)
    with pytest.raises(InputError, match="min_minutes"):
        tfpeaks.nrem_periods(night_of("N2x40"), -1)
    for value in (-1, "1", np.nan):
        with pytest.raises(InputError, match="bridge_minutes"):
            tfpeaks.nrem_periods(night_of("N2x40"), bridge_minutes=value)


@pytest.mark.parametrize(
    ("runs", "warning", "remedy"),
    [
        (BROKEN_REM, "2 .* 91 to 129.* 18 minutes of REM.* to 0.5", {"bridge_minutes": 0.5}),
        (
            "N2x30 W9 N1x2 W9 N2x30",
            "1 .* 31 to 50.* 9 minutes of wake.* to 1",
            {"bridge_minutes": 1},
        ),
        ("N2x40 ?360 N2x40", "1 .* 41 to 400.* 180 unscored", {"unscored_breaks": True}),
        ("N2x30 W8 N1x20 W8 N2x30", "1 .* 31 to 66.* 18 minutes without N2", {"break_minutes": 4}),
    ],
)
def test_a_period_that_may_be_two_is_reported_until_it_is_divided(runs, warning, remedy, caplog):
    merged = tfpeaks.nrem_periods(night_of(runs))
    assert len(tfpeaks.nrem_periods(night_of(runs), **remedy)) == len(merged) + 1
    assert len(caplog.messages) == 1
    assert re.match(f"NREM period {warning}", caplog.messages[0])


@pytest.mark.parametrize(
    "runs",
    [
        "?100 N2x40 R9 N1x1 R9 N2x40 R10 ?100",  # the first period ends at any REM
        "N2x40 R10 N2x20 R2 N3x10 R10 N2x30",
        "N2x40 R10 N2x40 R9 N1x1 R9",
        "N2x20 ?2 N1x5 W3 N3x15",
        "W2 N2x6 " * 20,
        "W20",
    ],
)
def test_ordinary_nights_give_no_warning(runs, caplog):
    tfpeaks.nrem_periods(night_of(runs))
    assert not caplog.messages


@given(st.lists(st.tuples(st.integers(1, 9), st.sampled_from(["W", "N1", "N2"])), max_size=6))
def test_single_epochs_in_rem_change_nothing_once_they_are_bridged(parts):
    rem = "".join(f"R{count} {stage}x1 " for count, stage in parts) + "R1"
    length = sum(count + 1 for count, _ in parts) + 1
    night = night_of(f"N2x30 R10 N2x30 {rem} N2x30")
    found = [period.tolist() for period in tfpeaks.nrem_periods(night, bridge_minutes=0.5)]
    if length - len(parts) >= 10:
        assert found == periods_of(f"1-30; 41-70; {71 + length}-{100 + length}")
    else:
        assert found == [period.tolist() for period in tfpeaks.nrem_periods(night)]


def test_the_library_and_the_quality_row_give_the_same_warnings(caplog):
    night, samples = night_of("N2x4 ?4 N2x4"), pink_noise(360)
    changes = {"nrem_periods": {"min_minutes": 2, "break_minutes": 2}, "spectra": {"piece_s": 1}}
    tfpeaks.band_power(Eeg(samples, 100), night, changes)
    assert len(tfpeaks.delta_power(Eeg(samples, 100), night, changes).periods) == 1
    assert len(caplog.messages) == 3
    said, result = set(caplog.messages), tfpeaks.analyze(Eeg(samples, 100), night, changes)
    assert said <= set(result.warnings)
    assert {"nrem_periods", "band_resolution"} <= set(result.quality["problems"])

    changes["nrem_periods"] |= {"unscored_breaks": True}
    assert len(tfpeaks.delta_power(Eeg(samples, 100), night, changes).periods) == 2
    off = {name: values | {"enabled": False} for name, values in changes.items()}
    assert not said & set(tfpeaks.analyze(Eeg(samples, 100), night, off).warnings)


def test_the_methods_text_states_the_rule():
    assert "an unbroken run of 5 minutes of REM or of wake," in periods_wording(resolve())
    text = periods_wording(
        resolve({"nrem_periods": {"bridge_minutes": 1, "unscored_breaks": True}})
    )
    assert "or of unscored time (interruptions of up to 1 min were bridged)" in text
    assert "unbroken" not in text
