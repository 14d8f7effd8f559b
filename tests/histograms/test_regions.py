"""Regions and bands of a night whose every peak and minute can be counted by hand."""

import numpy as np
import pandas as pd
import pytest

from tfpeaks import Hypnogram
from tfpeaks.data.signal import Artifacts
from tfpeaks.histograms.annotate import peak_stages
from tfpeaks.histograms.bands import measure_bands
from tfpeaks.histograms.regions import measure_regions, region_measures
from tfpeaks.settings.load import DEFAULTS, resolve
from tfpeaks.slow_oscillations.power import RawSoPower

START_S = 1000
NIGHT = Hypnogram(START_S + np.array([0, 3000, 6000]), [3000, 3000, 600], ["N2", "N3", "W"])
# SO-power climbs evenly through 100 minutes of sleep, so that a percent is a minute.
TIMES = START_S + np.arange(0.5, 6600)
SO_POWER = RawSoPower(TIMES, 20 + TIMES / 300, TIMES * 0)
ARTIFACTS = Artifacts(np.arange(66_000) // 6000 == 2, 10, START_S)  # minutes 20 to 30
WHOLE_RANGE = {"so_power": {"percent_range": [0, 100], "normalization": "none"}}


def peaks_of(night):
    """A 13 Hz peak every 10 s, two in three at the crest, and a 9 Hz one a minute at the trough."""
    times = START_S + np.append(np.arange(5.0, 6600, 10), np.arange(30, 6600, 60))
    peaks = {
        "PeakTime": times,
        "PeakFrequency": np.repeat([13.0, 9.0], [660, 110]),
        "SOphase": np.append(np.resize([0, 0, 2], 660), np.resize([3, -3], 110)),
        **dict.fromkeys(("Duration", "Bandwidth", "Height", "Area", "Volume", "SOpower"), times),
    }
    return peaks | {"PeakStage": peak_stages(peaks, ARTIFACTS, night)}


def regions(night=NIGHT, top_hz=30, **changes):
    settings = resolve(WHOLE_RANGE | changes)
    table = measure_regions(peaks_of(night), SO_POWER, ARTIFACTS, night, top_hz, settings)
    return pd.DataFrame(table).set_index("region")


def bands(night=NIGHT, top_hz=30):
    table = measure_bands(peaks_of(night), ARTIFACTS, night, top_hz, DEFAULTS)
    return pd.DataFrame(table).set_index(["band", "stage"])


def test_power_regions_are_peaks_over_clean_minutes_on_the_percent_axis():
    table = regions().loc[["fast_sigma", "slow_sigma", "low_alpha", "theta"]]
    np.testing.assert_allclose(table.minutes, [75, 35, 55, 70], atol=0.02)
    np.testing.assert_allclose(table.value, [6, 0, 1, 0], atol=0.002)
    assert not any(table.flag)


def test_phase_regions_are_shares_and_may_wrap():
    spans = {"all": [-180, 180], "wrapped": [90, 270], "rest": [90, -45]}
    table = regions(
        regions={n: {"frequency_hz": [12, 14], "so_phase": s} for n, s in spans.items()}
    )
    expected = {"sigma_at_crest": 2 / 3, "alpha_at_trough": 1, "all": 1, "wrapped": 1 / 3}
    assert table.value[list(expected)].to_dict() == pytest.approx(expected)
    assert table.value["rest"] == pytest.approx(1 / 3)


def test_nights_that_do_not_show_n3_are_flagged():
    light = Hypnogram(
        [0, START_S, START_S + 1300, START_S + 1500], [900, 1300, 200, 5000], [1, 2] * 2
    )
    assert regions(light).flag[["theta", "sigma_at_crest"]].tolist() == ["no N3", ""]
    assert "no hypnogram" in regions(Hypnogram.unscored()).flag["theta"]


def test_what_cannot_be_measured_is_missing():
    assert regions(Hypnogram([0], [9000], ["W"])).value.isna().all()
    assert regions(top_hz=14).value.isna().tolist() == [True, False, False, False, True, False]
    assert bands(top_hz=18).loc["beta"].peaks.isna().all()
    assert np.isnan(bands().loc["fast_sigma", "REM"].peaks_per_min)


def test_all_regions_can_be_dropped():
    settings = resolve({"regions": dict.fromkeys(DEFAULTS.regions)})
    table = measure_regions(peaks_of(NIGHT), SO_POWER, ARTIFACTS, NIGHT, 30, settings)
    assert region_measures(table).values.shape == (1, 0)


def test_bands_per_stage():
    table = bands()
    sigma = table.loc["fast_sigma"].loc[["W", "N2", "N3", "NREM", "counted"]]
    np.testing.assert_allclose(sigma.minutes, [10, 40, 50, 90, 90])
    np.testing.assert_allclose(sigma.peaks_per_min, 6)
    assert sigma.duration_s["N3"] == START_S + 4500
    alpha, theta = table.loc["low_alpha", "N3"], table.loc["theta", "N3"]
    assert (abs(alpha.so_phase_rad), alpha.phase_locking) == pytest.approx((np.pi, -np.cos(3)))
    assert theta.peaks_per_min == 0
    assert theta[["frequency_hz", "so_phase_rad", "phase_locking"]].isna().all()


def test_without_a_hypnogram_only_counted_time_has_rates():
    rates = bands(Hypnogram.unscored()).loc["fast_sigma"].peaks_per_min
    assert rates.dropna().to_dict() == {"counted": 6}


@pytest.mark.parametrize(("least", "flag"), [(90, ""), (91, "under 91 peaks in its band")])
def test_a_phase_region_with_few_peaks_has_no_value(least, flag):
    row = regions(histograms={"min_peaks": least}).loc["alpha_at_trough"]
    assert (row.flag, np.isnan(row.value), row.peaks) == (flag, bool(flag), 90)
