"""Stages as an EDF signal, and in NumPy and MATLAB files."""

import io

import edfio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat

from tests.readers.files import annotations, digits, edf_bytes, epochs_of, signal, stamps
from tests.readers.hypnogram.test_formats import AASM, NIGHT, RUNS, STAGES, START
from tfpeaks import InputError, read_hypnogram

CODES = np.array([AASM[x] for x in STAGES])
ONSETS, CHANGES = np.array([(a, AASM[x]) for x, a, _ in RUNS], dtype=float).T


def saved(value):
    file = io.BytesIO()
    savemat(file, value) if isinstance(value, dict) else np.save(file, value)
    return file.getvalue()


ARRAYS = {
    "whole numbers": CODES.astype(np.int8),
    "a column of floats": CODES.astype(np.float32)[:, None],
    "names": np.array(STAGES),
    "bytes": np.array(STAGES, dtype="S"),
    "one for each second": np.c_[np.arange(360), np.arange(1, 361), CODES.repeat(30)],
    "onsets above codes": np.array([ONSETS, CHANGES]),
    "fields": np.rec.fromarrays([ONSETS, CHANGES], names="onset,stage"),
    "the toolbox's": {"data": digits(99), "Fs": 100, "stage_times": ONSETS, "stage_vals": CHANGES},
    "a lone vector": {"x": CODES[:, None]},
    "a cell array": {"hypnogram": np.array(STAGES, dtype=object), "eeg": digits(99)},
    "a structure": {"scoring": {"stages": CODES.repeat(3), "epoch_length": 10}},
}


@pytest.mark.parametrize("value", ARRAYS.values(), ids=ARRAYS)
def test_arrays(write, value):
    night = read_hypnogram(write(saved(value)), "aasm")
    assert (epochs_of(night), night.warnings) == (NIGHT, ())


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (np.array(STAGES, dtype=object), "astype"),
        (np.eye(5)[CODES], "shape"),
        (CODES > 0, "bool"),
        (digits(500), "different numbers"),
        ({"C3": digits(99), "C4": digits(99)}, "no sleep stages"),
        ({"stage_times": ONSETS[1:], "stage_vals": CHANGES}, "one onset for each"),
        ({"stages": CHANGES, "latency": ONSETS}, "no times for them"),
        ({"EEG": {"chanlocs": {"labels": CODES, "urchan": CODES}}}, "no sleep stages"),
        ({"stages_anna": CODES, "stages_ben": CODES}, "stages_anna, stages_ben"),
    ],
)
def test_arrays_that_are_refused(write, value, cause):
    with pytest.raises(InputError, match=rf"night\.txt.*{cause}"):
        read_hypnogram(write(saved(value)), "aasm")


def test_a_variable_is_chosen_by_its_name(write):
    path = write(saved({"anna": CODES[::-1], "ben": CODES}))
    assert epochs_of(read_hypnogram(path, "aasm", column="ben")) == NIGHT


@settings(max_examples=60, derandomize=True)
@given(st.sampled_from(list(ARRAYS)), st.floats(0, 1), st.binary(min_size=1, max_size=3))
def test_a_damaged_array_is_read_or_refused_by_name(write, kind, where, junk):
    data = saved(ARRAYS[kind])
    at = int(where * min(len(data), 400))
    try:
        assert read_hypnogram(write(data[:at] + junk + data[at + len(junk) :]), "aasm").is_scored
    except InputError as error:
        assert "night.txt" in str(error)


@pytest.mark.parametrize("rate", [1 / 30, 1, 8])
def test_a_scaled_signal_beside_the_eeg(tmp_path, rate):
    codes = CODES.repeat(round(30 * rate)).astype(float)
    signals = [
        edfio.EdfSignal(digits(3600), 10, label="C3"),
        edfio.EdfSignal(codes, rate, label="Sleep stages", physical_range=(-1, 9)),
    ]
    path = tmp_path / "night.edf"
    edfio.Edf(signals, starttime=START.time(), data_record_duration=30).write(path)
    night = read_hypnogram(path, "aasm")
    assert (epochs_of(night), night.start, night.warnings) == (NIGHT, START.time(), ())
    with pytest.raises(InputError, match="stage_codes"):
        read_hypnogram(path)


def test_a_lone_signal_of_another_name_is_read_with_a_warning(write):
    path = write(edf_bytes(signal("Position", CODES, 1), record_s=30))
    assert '"Position", is read as stages' in read_hypnogram(path, "aasm").warnings[0]
    assert read_hypnogram(path, "aasm", column="Position").warnings == ()


def test_a_pause_in_a_signal_is_unscored(write):
    data = edf_bytes(
        signal("Hypno", [0, 2, 2], 1), stamps(0, 30, 90), record_s=30, reserved="EDF+D"
    )
    assert epochs_of(read_hypnogram(write(data), "aasm")) == "W N2 ? N2"


def test_annotations_come_before_signals_and_one_of_several_is_chosen(write):
    signals = [signal("Hypno A", [0, 1], 2), signal("Hypno B", [2, 3], 2)]
    with pytest.raises(InputError, match=r"Hypno A, Hypno B.*hypnogram_column"):
        read_hypnogram(write(edf_bytes(*signals, record_s=60)), "aasm")
    text = annotations(b"+0\x14\x14\0+0\x1560\x14Sleep stage R\x14\0")
    path = write(edf_bytes(*signals, text, record_s=60))
    assert epochs_of(read_hypnogram(path, "aasm")) == "R R"
    assert epochs_of(read_hypnogram(path, "aasm", column="hypno b")) == "N2 N3"


def test_a_signal_of_fractions_is_no_hypnogram(write):
    data = edf_bytes(signal("Hypnodensity", [0, 50], 2, low=0, high=1), record_s=60)
    with pytest.raises(InputError, match="whole numbers"):
        read_hypnogram(write(data), "aasm")
