import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.preprocessing.planted import OFF, ON, Cleaning, clean, problems, ratio_db, repaired
from tests.signals import pink_noise, signal_of
from tfpeaks import InputError
from tfpeaks.data.repairs import Repairs
from tfpeaks.preprocessing.repair import repair_signal
from tfpeaks.readers.eeg.read import read_channels
from tfpeaks.simulation.faults import heartbeat, highpass, lead_off, line
from tfpeaks.storage import records

CODES = ("quiet_stretch", "interference", "ecg")


@pytest.fixture(scope="module")
def spoiled():
    return lead_off(line(heartbeat(clean(), 100, size=1.5), 100), 100, start_s=780, size=0.03)


@pytest.mark.parametrize(("seed", "rate"), list(enumerate([40, 50, 64, 100, 128, 256])))
def test_a_clean_signal_is_returned_itself(seed, rate):
    signal = signal_of(clean(20, seed, rate), rate)
    after, repairs = repair_signal(signal, ON)
    assert after is signal
    assert repairs == Repairs()


def test_real_clean_recordings_and_naps_raise_no_alarm(shared, reference_eeg):
    nights = shared / "nights"
    recordings = [(reference_eeg.samples, 100)]
    for number, rate in ((1, 100), (3, 50)):
        recordings.append((np.loadtxt(nights / f"dreams/excerpt{number}.txt", skiprows=1), rate))
    for samples, rate in recordings:
        for part in (samples, *np.array_split(samples, len(samples) // (600 * rate))):
            assert problems(part, rate) == ()
    for eeg in read_channels(nights / "montage.edf").values():
        assert problems(eeg.samples, eeg.sampling_rate) == ()


def test_with_the_switches_off_the_problems_are_only_reported(spoiled):
    signal = signal_of(spoiled)
    after, repairs = repair_signal(signal, OFF)
    assert after is signal
    assert (repairs.problems, repairs.repaired) == (CODES, ())
    for warning, switch in zip(repairs.warnings, Cleaning._fields, strict=True):
        assert f'"cleaning.{switch}" is false' in warning


@pytest.mark.parametrize("index", range(3))
def test_each_switch_repairs_only_its_own_problem(spoiled, index):
    signal = signal_of(spoiled)
    after, repairs = repair_signal(signal, Cleaning(*(np.arange(3) == index)))
    assert (repairs.problems, repairs.repaired) == (CODES, (CODES[index],))
    change = after.samples[:70_000], spoiled[:70_000]
    done = after.missing.any(), ratio_db(*change, 21.5, 22.5) < -3, ratio_db(*change, 14, 19) < -1
    assert list(done) == [one == index for one in range(3)]
    assert np.array_equal(signal.samples, spoiled)


def test_the_repairs_can_be_stored(spoiled, tmp_path):
    for repairs in (Repairs(), repaired(spoiled, highpass_hz=0.3)[1]):
        records.save(tmp_path / "repairs.npz", repairs)
        assert records.load(tmp_path / "repairs.npz", Repairs) == repairs


@settings(max_examples=4)
@given(st.sampled_from([-1e3, -1, 1e-3, 7]), st.floats(-1e4, 1e4))
def test_the_unit_the_sign_and_an_offset_change_nothing(spoiled, scale, offset):
    after, repairs = repaired((spoiled + offset) * scale)
    assert repairs.problems == CODES
    assert np.std(after.samples / scale - repaired(spoiled)[0].samples) < 0.03 * spoiled.std()


@settings(max_examples=25)
@given(
    seconds=st.sampled_from([0.05, 3, 79, 81, 121, 151, 400]),
    rate=st.sampled_from([40, 100, 173.3]),
    gap=st.tuples(st.floats(0.02, 1), st.floats(0, 1)),
    tone_uv=st.sampled_from([0, 5, 1e6]),
)
def test_any_signal_stays_finite_and_keeps_its_gaps(seconds, rate, gap, tone_uv):
    samples = pink_noise(seconds, rate)
    samples += tone_uv * np.sin(2 * np.pi * 17.5 * np.arange(len(samples)) / rate)
    samples[int(gap[0] * len(samples)) + 1 : int(gap[1] * len(samples))] = np.nan
    signal = signal_of(samples, rate)
    after, repairs = repair_signal(signal, ON, 0.3, lambda: None)
    assert np.isfinite(after.samples).all()
    assert np.array_equal(after.missing, signal.missing)
    assert len(repairs.warnings) == len(repairs.problems)


@pytest.mark.parametrize("cutoff_hz", [0.1, 0.3, 1])
@pytest.mark.parametrize("hz", [0.5, 1.2])
def test_the_phase_of_a_high_pass_is_taken_off_and_its_gain_stays(cutoff_hz, hz):
    turns = np.exp(2j * np.pi * hz * np.arange(10_000) / 100)
    after, repairs = repaired(highpass(turns.real, 100, cutoff_hz=cutoff_hz), highpass_hz=cutoff_hz)
    response = 2 * np.mean((after.samples / turns)[2000:8000])
    assert abs(np.angle(response, deg=True)) < 0.5
    assert abs(response) == pytest.approx(hz / np.hypot(hz, cutoff_hz), rel=0.01)
    assert repairs == Repairs(highpass_hz=cutoff_hz)


def test_a_high_pass_of_zero_is_none():
    signal = signal_of(pink_noise(10))
    assert repair_signal(signal, ON, 0)[0] is signal


@pytest.mark.parametrize("value", [-0.3, 35, np.nan, "0.3", True])
def test_an_impossible_high_pass_is_refused(value):
    with pytest.raises(InputError, match="highpass_hz"):
        repaired(pink_noise(10), highpass_hz=value)
