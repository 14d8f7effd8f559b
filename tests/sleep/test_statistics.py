import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tfpeaks
from tests.signals import scored
from tfpeaks import Hypnogram, InputError
from tfpeaks.data.alignment import align_hypnogram
from tfpeaks.sleep.statistics import statistics_table

MINUTES = [
    *[("UNKNOWN", 3), ("W", 10), ("N1", 2), ("N2", 20), ("W", 1), ("W", 2), ("N3", 30)],
    *[("ARTIFACT", 1), ("REM", 28), ("W", 1), ("N2", 20), ("W", 10), ("UNKNOWN", 60)],
]
NIGHT = scored(*((stage, 60 * minutes) for stage, minutes in MINUTES))


def test_every_statistic_of_a_known_night():
    table = tfpeaks.sleep_statistics(NIGHT)
    assert table.value.to_dict() == {
        **{"time_in_bed": 125, "sleep_period": 105, "total_sleep": 100, "sleep_efficiency": 80},
        **{"sleep_latency": 10, "N2_latency": 2, "N3_latency": 25, "REM_latency": 56},
        **{"wake_after_sleep_onset": 4, "final_wake": 10, "awakenings": 2},
        **{"W_minutes": 24, "N1_minutes": 2, "N2_minutes": 40, "N3_minutes": 30},
        **{"REM_minutes": 28, "unscored_minutes": 1},
        **{"N1_percent": 2, "N2_percent": 40, "N3_percent": 30, "REM_percent": 28},
    }
    assert table.definition.str.len().min() > 0


def test_lights_off_and_on_cut_the_night():
    values = tfpeaks.sleep_statistics(NIGHT, start_s=540, end_s=1800).value
    assert values[["time_in_bed", "sleep_latency", "total_sleep"]].tolist() == [21, 4, 17]
    assert values[["N3_latency", "REM_latency"]].isna().all()


def test_what_is_undefined_is_missing():
    awake = tfpeaks.sleep_statistics(scored(("W", 600))).value
    assert awake[["total_sleep", "sleep_efficiency"]].tolist() == [0, 0]
    assert awake[["sleep_latency", "wake_after_sleep_onset", "N2_percent"]].isna().all()
    assert tfpeaks.sleep_statistics(Hypnogram.unscored()).value.isna().all()


@pytest.fixture
def onsets_alone(tmp_path):
    (tmp_path / "night.txt").write_text("0 W\n300 N1\n420 N2\n")
    return tfpeaks.read_hypnogram(tmp_path / "night.txt")


def test_a_last_stage_without_an_end_lasts_to_lights_on(onsets_alone, caplog):
    values = tfpeaks.sleep_statistics(onsets_alone, end_s=1800).value
    assert values[["total_sleep", "time_in_bed", "N2_minutes"]].tolist() == [25, 30, 23]
    assert tfpeaks.nrem_periods(onsets_alone, end_s=1800)[0].tolist() == list(range(15, 61))
    assert not caplog.messages


@pytest.mark.parametrize("lights", [(None, 1800), (0, 1800), (100, 1000), (None, 400), (500, 900)])
def test_the_library_gives_what_a_recording_would(onsets_alone, lights):
    workflow = statistics_table(align_hypnogram(onsets_alone, 1800, None), *lights)["value"]
    np.testing.assert_array_equal(tfpeaks.sleep_statistics(onsets_alone, *lights).value, workflow)


@pytest.mark.parametrize("call", [tfpeaks.sleep_statistics, tfpeaks.nrem_periods])
def test_a_last_stage_that_stays_without_an_end_is_reported(onsets_alone, call, caplog):
    call(onsets_alone)
    assert ["has no end" in text and '"end_s"' in text for text in caplog.messages] == [True]
    with pytest.raises(InputError, match="end_s"):
        call(onsets_alone, end_s=1e12)


def test_a_list_of_every_epoch_needs_no_end(tmp_path, caplog):
    (tmp_path / "night.txt").write_text("".join(f"{30 * n} N2\n" for n in range(20)))
    values = tfpeaks.sleep_statistics(tfpeaks.read_hypnogram(tmp_path / "night.txt")).value
    assert (values["total_sleep"], caplog.messages) == (10, [])


@pytest.mark.parametrize(
    ("lights", "in_bed", "latency"),
    [((0, 1800), 30, 5), ((0, None), 28, 5), ((None, 1800), 25, 0), ((-np.inf, np.inf), 23, 0)],
)
def test_unscored_time_between_the_lights_is_time_in_bed(lights, in_bed, latency):
    night = scored(("UNKNOWN", 300), ("N2", 1380), ("ARTIFACT", 120))
    values = tfpeaks.sleep_statistics(night, *lights).value
    names = ["time_in_bed", "sleep_efficiency", "sleep_latency", "unscored_minutes"]
    assert values[names].tolist() == pytest.approx([in_bed, 2300 / in_bed, latency, in_bed - 23])


def test_lights_far_outside_the_hypnogram_are_reported(caplog):
    assert tfpeaks.sleep_statistics(scored(("N2", 600)), 0, 6000).value["sleep_efficiency"] == 10
    assert ['"end_s" is 90 minutes after' in text for text in caplog.messages] == [True]


@given(
    st.lists(st.sampled_from(["W", "N2", "REM", "UNKNOWN", "ARTIFACT"]), min_size=1, max_size=12),
    st.integers(0, 5),
    st.integers(1, 15),
)
def test_statistics_are_those_of_counting_minutes_between_the_lights(stages, off, length):
    night = scored(*((stage, 60) for stage in stages))
    values = tfpeaks.sleep_statistics(night, 60 * off, 60 * (off + length)).value
    asleep = [n for n, stage in enumerate(stages[off : off + length]) if stage in ("N2", "REM")]
    if asleep:
        expected = [length, len(asleep), asleep[0], 100 * len(asleep) / length]
        names = ["time_in_bed", "total_sleep", "sleep_latency", "sleep_efficiency"]
        assert values[names].tolist() == pytest.approx(expected)
        assert values.filter(like="_minutes").sum() == pytest.approx(length)
    else:
        assert np.isnan(values["sleep_latency"])
