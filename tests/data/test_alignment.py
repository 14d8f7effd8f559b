from datetime import datetime, time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tfpeaks import Hypnogram, InputError
from tfpeaks.data.alignment import align_hypnogram

HOUR = 3600
EVENING = datetime(2016, 2, 3, 23, 50)


def scored(epochs, epoch_s=30, assumed=False, **fields):
    onsets = np.arange(epochs) * float(epoch_s)
    stages = np.arange(epochs) % 5 + 1
    assumed_s = epoch_s if assumed else None
    return Hypnogram(onsets, np.full(epochs, epoch_s), stages, epoch_s=assumed_s, **fields)


@pytest.mark.parametrize(
    ("start", "clock", "shift_s"),
    [
        (time(23, 55), EVENING, 300),
        (time(0, 10), EVENING, 1200),
        (time(0, 10), time(23, 50), 1200),
        (time(23, 50), time(0, 10), -1200),
        (time(23, 49, 30), EVENING, -30),
        (time(23, 50, 0, 250_000), EVENING, 0.25),
        (datetime(2016, 2, 4, 0, 10), EVENING, 1200),
        (datetime(2016, 4, 2, 0, 10), EVENING, 1200),  # day and month exchanged
        (datetime(1999, 1, 1, 0, 10), EVENING, 1200),
        (datetime(2016, 2, 3, 0, 10), EVENING, 1200),  # dated by the evening before
        (datetime(2016, 2, 4), EVENING, 600),
        (time(0), EVENING, 600),
        (time(22), None, 0),
        (None, EVENING, 0),
    ],
)
def test_clock_times_are_placed_on_the_recording(start, clock, shift_s):
    night = scored(800, start=start)
    aligned = align_hypnogram(night, 8 * HOUR, clock)
    times = np.arange(0, 8 * HOUR, 0.25) + 0.125
    assert np.array_equal(aligned.stage_at(times), night.stage_at(times - shift_s))


@pytest.mark.parametrize(("start", "clock"), [(time(0), EVENING), (time(22, 30), time(0))])
def test_a_midnight_that_does_not_fit_is_taken_as_anonymised(start, clock):
    aligned = align_hypnogram(scored(960, start=start), 8 * HOUR, clock)
    assert (aligned.onsets[0], len(aligned.onsets)) == (0, 960)
    assert "start together" in aligned.warnings[0]


def test_the_date_chooses_among_the_nights_of_a_long_recording():
    second = align_hypnogram(scored(960, start=datetime(2016, 2, 4, 23, 50)), 80 * HOUR, EVENING)
    assert second.onsets[0] == 24 * HOUR
    undated = align_hypnogram(scored(960, start=time(23, 55)), 80 * HOUR, EVENING)
    assert undated.onsets[0] == 300
    assert "more than one day" in undated.warnings[0]


def test_annotations_of_an_undated_recording_stay_where_they_are():
    night = Hypnogram([48 * HOUR], [8 * HOUR], ["N2"], start=time(23, 50))
    assert align_hypnogram(night, 50 * HOUR, time(23, 50)).onsets.tolist() == [48 * HOUR]


def test_the_last_of_onsets_alone_lasts_to_the_end():
    night = Hypnogram([0, 100], [100, 30], ["W", "N2"], open_ended=True)
    assert align_hypnogram(night, 500, None).durations.tolist() == [100, 400]
    assert align_hypnogram(night, 100, None).durations.tolist() == [100]
    assert align_hypnogram(night, 100, None).warnings == ()
    assert "has no end" in align_hypnogram(night, 8 * HOUR, None).warnings[0]
    assert "has no end" in align_hypnogram(scored(10, open_ended=True), 400, None).warnings[0]


@pytest.mark.parametrize(
    ("epochs", "warns"), [(960, False), (961, False), (959, True), (970, True)]
)
def test_lengths_that_differ_by_an_epoch_are_both_given(epochs, warns):
    aligned = align_hypnogram(scored(epochs, assumed=True), 8 * HOUR + 10, None)
    assert aligned.ends[-1] == min(30 * epochs, 8 * HOUR + 10)
    assert len(aligned.warnings) == warns
    assert all(f"{30 * epochs} s" in w and "28810 s" in w for w in aligned.warnings)


def test_unscored_padding_beyond_the_end_is_no_difference():
    assert not align_hypnogram(Hypnogram([0, 90], [90, 900], ["W", "unknown"]), 90, None).warnings


@pytest.mark.parametrize(
    ("epochs", "assumed_s", "likely_s"),
    [(28800, 30, 1), (26000, 30, 1), (5760, 30, 5), (1440, 30, 20), (480, 30, 60), (960, 1, 30)],
)
def test_a_whole_factor_names_the_likely_epoch(epochs, assumed_s, likely_s):
    with pytest.raises(InputError, match=f'"epoch_s" to {likely_s} '):
        align_hypnogram(scored(epochs, assumed_s, assumed=True), 8 * HOUR, None)
    assert align_hypnogram(scored(epochs, assumed_s), 8 * HOUR, None).warnings


def test_stages_that_miss_the_recording_are_refused():
    with pytest.raises(InputError, match="overlap"):
        align_hypnogram(scored(100, start=time(12)), HOUR, EVENING)
    with pytest.raises(InputError, match="overlap"):
        align_hypnogram(scored(100), HOUR, None, offset_s=-3000)


@given(
    offset_s=st.floats(-1000, 1000),
    recording_s=st.floats(2500, 4000),
    start=st.sampled_from([None, time(23, 55), datetime(1999, 1, 1, 23, 40, 0, 300_000)]),
    open_ended=st.booleans(),
)
def test_aligning_twice_changes_nothing(offset_s, recording_s, start, open_ended):
    night = scored(100, start=start, open_ended=open_ended)
    once = align_hypnogram(night, recording_s, EVENING, offset_s)
    twice = align_hypnogram(once, recording_s, EVENING)
    for field in ("onsets", "durations", "stages", "warnings"):
        assert np.array_equal(getattr(once, field), getattr(twice, field))
    assert once.onsets[0] >= 0
    assert once.ends[-1] <= recording_s + 1e-6


@pytest.mark.parametrize(
    ("epoch_s", "open_ended", "unit"),
    [(1, False, "epoch numbers"), (1, True, "epoch numbers"), (3000, False, "samples")],
)
def test_lengths_that_differ_like_two_units_name_the_likely_one(epoch_s, open_ended, unit):
    night = scored(960, epoch_s, open_ended=open_ended)
    assert f"not {unit}" in align_hypnogram(night, 8 * HOUR, None).warnings[0]
    assert "Check that" not in align_hypnogram(scored(480), 8 * HOUR, None).warnings[0]
