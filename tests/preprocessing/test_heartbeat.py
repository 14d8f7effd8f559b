import numpy as np
import pytest

from tests.preprocessing.planted import ON, clean, problems, ratio_db, repaired
from tests.readers import files
from tests.signals import signal_of
from tfpeaks import Eeg, InputError, read_eeg
from tfpeaks.preprocessing.repair import repair_signal
from tfpeaks.readers.eeg.ecg import read_ecg
from tfpeaks.simulation.faults import ecg_trace, heartbeat, line


def ecg_channel(seed=0, rate=200):
    noise = np.random.default_rng(9).normal(0, 0.02, 900 * rate)
    return Eeg(ecg_trace(900 * rate, rate, seed) + noise, rate)


@pytest.mark.parametrize(
    ("size", "per_min", "irregularity"),
    [
        (1, 62, 0.04),
        (-1.5, 45, 0.04),
        (1.5, 105, 0.04),
        (1.5, 70, 0.2),
        (1.5, 60, 0),
        (8, 62, 0.04),
    ],
)
def test_the_heartbeat_is_subtracted_without_an_ecg(size, per_min, irregularity):
    samples = heartbeat(clean(), 100, size=size, per_min=per_min, irregularity=irregularity)
    signal, repairs = repaired(samples)
    assert repairs.problems == ("ecg",)
    assert "the EEG itself" in repairs.warnings[0]
    assert repairs.heartbeat_per_min == pytest.approx(per_min, rel=0.04)
    assert repairs.heartbeat_uv == pytest.approx(abs(size) * clean().std(), rel=0.15)
    assert ratio_db(samples, clean(), 12, 25) > 2.5
    assert abs(ratio_db(signal.samples, clean(), 12, 25)) < 0.7


def test_an_ecg_channel_finds_a_heartbeat_that_is_too_weak_without_it():
    samples = heartbeat(clean(), 100, size=0.4)
    assert problems(samples) == ()
    signal, repairs = repaired(samples, ecg=ecg_channel)
    assert "the ECG channel" in repairs.warnings[0]
    assert ratio_db(signal.samples - clean(), samples - clean(), 8, 25) < -10


def test_the_ecg_is_aligned_with_a_cut_and_resampled_signal_that_has_a_gap():
    truth, ecg = clean(rate=256).copy(), ecg_channel(rate=128)
    truth[400 * 256 : 430 * 256] = ecg.samples[400 * 128 : 430 * 128] = np.nan
    cut = {"start_s": 100.37, "end_s": 800, "invert": True}
    before, right = (signal_of(x, 256, **cut) for x in (heartbeat(truth, 256), truth))
    after, repairs = repair_signal(before, ON, ecg=lambda: ecg)
    assert "the ECG channel" in repairs.warnings[0]
    assert np.array_equal(after.missing, before.missing)
    assert ratio_db(after.samples - right.samples, before.samples - right.samples, 8, 25) < -15


def test_the_ecg_channel_of_a_file_with_a_pause_is_used(tmp_path):
    path = tmp_path / "night.edf"
    eeg = files.signal("C3", heartbeat(clean(), 100, size=0.5).round())
    ecg = files.signal("ECG II", 500 * ecg_channel().samples, 200)
    stamps = files.stamps(*range(450), *range(500, 950))
    path.write_bytes(files.edf_bytes(eeg, ecg, stamps, reserved="EDF+D"))
    after, repairs = repaired(read_eeg(path, "C3").samples, ecg=lambda: read_ecg(path))
    assert "the ECG channel" in repairs.warnings[0]
    assert abs(ratio_db(after.samples[~after.missing], clean(), 12, 25)) < 0.3


def test_an_ecg_channel_may_have_any_rhythm():
    ecg = Eeg(ecg_trace(90_000, 100, irregularity=0.5) + clean() / 1000, 100)
    samples = heartbeat(clean(), 100, irregularity=0.5)
    signal = repaired(samples, ecg=lambda: ecg)[0]
    assert ratio_db(signal.samples - clean(), samples - clean(), 8, 25) < -10


def test_an_ecg_channel_changes_nothing_in_clean_eeg():
    signal = signal_of(clean())
    assert repair_signal(signal, ON, ecg=ecg_channel)[0] is signal


def unreadable():
    raise InputError("damaged")


@pytest.mark.parametrize(
    "load",
    [
        unreadable,
        lambda: None,
        lambda: ecg_channel(seed=1),
        lambda: Eeg(np.zeros(90_000), 100),
        lambda: Eeg(np.full(90_000, np.nan), 100),
        lambda: Eeg(np.ones(5), 100),
    ],
)
def test_a_useless_ecg_channel_is_not_used(load):
    samples = heartbeat(clean(), 100, size=1.5)
    assert np.array_equal(repaired(samples, ecg=load)[0].samples, repaired(samples)[0].samples)


def test_the_time_without_a_heartbeat_is_untouched():
    change = repaired(heartbeat(clean(), 100, size=1.5, start_s=500))[0].samples - clean()
    assert not change[:44_000].any()
    assert change[50_000:].any()


@pytest.mark.parametrize("size", [1, 2, 5])
def test_a_strong_line_does_not_hide_the_heartbeat(size):
    signal, repairs = repaired(line(heartbeat(clean(), 100, size=1.5), 100, size=size))
    assert abs(ratio_db(signal.samples, clean(), 21.9, 22.3)) < 1
    assert repairs.problems == ("interference", "ecg")
    assert abs(ratio_db(signal.samples, clean(), 12, 25)) < 0.7


def test_spikes_without_a_rhythm_are_no_heartbeat():
    spikes = np.random.default_rng(0).random(len(clean())) < 0.01
    assert problems(clean() + np.convolve(spikes, [-10, 15, 50, 15, -10], "same")) == ()
