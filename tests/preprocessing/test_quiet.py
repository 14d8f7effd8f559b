import numpy as np
import pytest

from benchmarks.real_nights import real_nights
from tests.preprocessing.planted import ON, clean, problems, repaired
from tests.signals import signal_of
from tfpeaks.preprocessing.repair import repair_signal
from tfpeaks.simulation.faults import gain_step, lead_off, line


@pytest.mark.parametrize(("size", "exponent"), [(0.001, 0), (0.05, 0), (0.06, 1), (0.15, 2)])
@pytest.mark.parametrize("span", [(0, 120), (400, 470), (720, 900)])
def test_a_lead_off_becomes_missing_and_the_rest_is_untouched(span, size, exponent):
    samples = lead_off(clean(), 100, start_s=span[0], end_s=span[1], size=size, exponent=exponent)
    signal, repairs = repaired(samples)
    assert repairs.problems == repairs.repaired == ("quiet_stretch",)
    assert repairs.quiet_starts_s + repairs.quiet_ends_s == pytest.approx(span, abs=4)
    assert signal.missing[span[0] * 100 : span[1] * 100].all()
    assert np.array_equal(signal.samples[~signal.missing], samples[~signal.missing])


def test_the_lead_may_be_off_for_most_of_the_recording():
    repairs = repaired(lead_off(clean(60), 100, start_s=900))[1]
    assert repairs.quiet_starts_s + repairs.quiet_ends_s == pytest.approx((900, 3600), abs=4)


@pytest.mark.parametrize("start_s", [0, 600, 1200])
def test_a_little_eeg_without_a_clear_rhythm_still_sets_the_level(shared, start_s):
    eeg = real_nights()["excerpt1"][0].samples[100 * start_s :][:60_000]
    repairs = repaired(np.r_[eeg, np.random.default_rng(0).normal(size=120_000)])[1]
    assert repairs.quiet_starts_s + repairs.quiet_ends_s == pytest.approx((600, 1800), abs=4)


def test_a_line_does_not_hide_a_lead_off():
    samples = line(lead_off(clean(), 100, start_s=700), 100, frequency_hz=12, size=0.3)
    assert problems(samples) == ("quiet_stretch", "interference")


def test_times_count_from_the_start_of_the_file():
    signal = signal_of(lead_off(clean(rate=128), 128, start_s=500, end_s=620), 128, start_s=200)
    repairs = repair_signal(signal, ON)[1]
    assert repairs.quiet_starts_s + repairs.quiet_ends_s == pytest.approx((500, 620), abs=4)


@pytest.mark.parametrize("gain", [0.33, 0.5, 2, 3])
@pytest.mark.parametrize("start_s", [250, 700])
def test_eeg_at_another_gain_is_not_quiet(gain, start_s):
    assert problems(gain_step(clean(), 100, start_s=start_s, gain=gain)) == ()


def test_gaps_and_short_dips_are_not_reported():
    samples = lead_off(clean(), 100, start_s=100, end_s=115)
    samples[30_000:45_000], samples[60_000:70_000] = np.nan, 0
    assert problems(samples) == ()
