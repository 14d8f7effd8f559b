import numpy as np
import pandas as pd
import pytest
from scipy.io import loadmat
from scipy.signal import resample

import tfpeaks
from tests.signals import scored
from tfpeaks.utils.arrays import wrap

TIMES = np.arange(90_000) / 100
SO_HZ = 0.8
NIGHT = scored(("N2", 450), ("N3", 300), ("REM", 150))


def bursts_on_a_slow_wave(phase):
    """A 13.5 Hz burst on every eighth cycle, and when they are."""
    centres = (np.arange(20, 700, 8) + phase / (2 * np.pi)) / SO_HZ
    # A white background, since dividing by a falling baseline pulls centroids slightly upward.
    samples = np.random.default_rng(0).normal(0, 6, len(TIMES)) + 50 * np.cos(
        2 * np.pi * SO_HZ * TIMES
    )
    for centre in centres:
        samples += (
            18 * np.exp(-(((TIMES - centre) / 0.25) ** 2) / 2) * np.cos(2 * np.pi * 13.5 * TIMES)
        )
    return tfpeaks.Eeg(samples, 100), centres


@pytest.fixture(scope="module")
def result():
    return tfpeaks.analyze(bursts_on_a_slow_wave(0)[0], NIGHT)


@pytest.mark.parametrize("phase", [0, np.pi / 2, -np.pi])
def test_planted_bursts_are_found_at_their_time_frequency_and_phase(phase):
    eeg, centres = bursts_on_a_slow_wave(phase)
    result = tfpeaks.analyze(eeg, NIGHT)
    sigma = result.peaks.query("12.5 < PeakFrequency < 14.5")
    found = sigma.iloc[np.abs(sigma.PeakTime.to_numpy() - centres[:, None]).argmin(axis=1)]
    assert np.mean(np.abs(found.PeakTime - centres) < 0.1) > 0.9
    assert np.median(np.abs(found.PeakFrequency - 13.5)) < 0.15
    assert np.nanmedian(np.abs(wrap(found.SOphase - phase))) < 0.15
    assert result.quality["polarity_suspect"] == (phase == -np.pi)


def test_find_peaks_gives_the_same_peaks(result):
    peaks = tfpeaks.find_peaks(bursts_on_a_slow_wave(0)[0], threads=2).drop(columns="PeakStage")
    pd.testing.assert_frame_equal(peaks, result.peaks[peaks.columns], check_exact=True)


def test_a_time_range_keeps_the_files_own_clock():
    eeg, centres = bursts_on_a_slow_wave(0)
    result = tfpeaks.analyze(eeg, NIGHT, start_s=203, end_s=800)
    assert result.peaks.PeakTime.between(203, 800).all()
    sigma = result.peaks.query("12.5 < PeakFrequency < 14.5").PeakTime.to_numpy()
    inside = centres[(centres > 205) & (centres < 798)]
    assert np.median(np.abs(sigma - inside[:, None]).min(axis=1)) < 0.05
    assert result.quality["N2_min"] == pytest.approx(247 / 60)


def test_matlab_file_has_the_toolboxs_names_and_orientation(result, tmp_path):
    result.save_matlab(tmp_path / "a.mat", spectrogram=True)
    file = loadmat(tmp_path / "a.mat", simplify_cells=True)
    np.testing.assert_array_equal(file["SOpow_mat"].T, result.histograms.so_power)
    np.testing.assert_array_equal(file["SOphase_mat"].T, result.histograms["so_phase"])
    np.testing.assert_array_equal(file["SOpower_norm"], result.so_power.so_power)
    box = result.peaks[["BoxTime", "BoxFrequency", "Duration", "Bandwidth"]]
    np.testing.assert_array_equal(file["stats_table"]["BoundingBox"], box)
    assert len(file["stats_table_SOPH"]["PeakTime"]) == result.peaks.InHistograms.sum()
    assert file["spect"].shape == (len(file["sfreqs"]), len(file["stimes"])) == (308, 17981)
    burst = file["spect"][:, np.searchsorted(file["stimes"], 25)]
    assert file["sfreqs"][60 + burst[60:].argmax()] == pytest.approx(13.5, abs=1.2)


@pytest.mark.parametrize(
    ("night", "warning"),
    [
        (None, "all clean time"),
        (scored(("W", 900)), "No sleep"),
        (scored(("N2", 800), ("REM", 100)), "No N3"),
        (scored(("W", 500), ("N3", 400)), "No REM"),
        (scored(("W", 500), ("N3", 400)), "56% of the analysed time is wake"),
    ],
)
def test_odd_nights_give_a_figure_and_a_warning(night, warning):
    result = tfpeaks.analyze(bursts_on_a_slow_wave(0)[0], night)
    assert warning in " ".join(result.warnings)
    result.plot(r"$\oops$").draw_without_rendering()


@pytest.fixture(scope="module")
def at_100_hz(reference_eeg, reference_night):
    return tfpeaks.analyze(reference_eeg, reference_night).histograms


def at_rate(eeg, night, rate):
    samples = resample(eeg.samples, round(eeg.duration_s * rate))
    return tfpeaks.analyze(tfpeaks.Eeg(samples, rate), night)


def correlation(first, second):
    both = np.isfinite(first) & np.isfinite(second)
    return np.corrcoef(first[both], second[both])[0, 1]


@pytest.mark.parametrize("rate", [128, 200, 256, 500, 512])
def test_histograms_do_not_depend_on_the_rate(reference_eeg, reference_night, at_100_hz, rate):
    histograms = at_rate(reference_eeg, reference_night, rate).histograms
    assert correlation(histograms.so_power, at_100_hz.so_power) > 0.99
    assert correlation(histograms.so_phase, at_100_hz.so_phase) > 0.99


@pytest.mark.parametrize(("rate", "top_row_hz"), [(50, 22), (64, 25)])
def test_slow_recordings(reference_eeg, reference_night, at_100_hz, rate, top_row_hz):
    result = at_rate(reference_eeg, reference_night, rate)
    maps = result.histograms
    assert maps.frequency_bins[np.isfinite(maps.so_power).any(axis=1)].max() == top_row_hz
    assert result.peaks.PeakFrequency.max() < 0.45 * rate
    assert correlation(maps.so_power[:80], at_100_hz.so_power[:80]) > 0.95
    assert len(result.warnings) == 2


def test_the_closeup_outlines_the_peaks_of_its_span(result):
    image = result.plot_closeup(100, 120).axes[1]
    peaks = result.peaks.query("BoxTime < 120 and BoxTime + Duration > 100")
    *outlines, centres = image.lines
    assert image.get_xlim() == (100, 120)
    np.testing.assert_array_equal(centres.get_xydata(), peaks[["PeakTime", "PeakFrequency"]])
    np.testing.assert_allclose([line.get_xdata().min() for line in outlines], peaks.BoxTime)
    with pytest.raises(tfpeaks.InputError, match="from 0 to 900"):
        result.plot_closeup(1000, 1030)
