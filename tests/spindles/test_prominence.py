import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from tfpeaks.spindles.prominence import half_height_points, prominent_peaks, walled
from tfpeaks.utils.arrays import runs

# Few distinct values make plateaus and ties.
SERIES = st.lists(st.sampled_from([0, 1, 2, 3, 5, 8.5, np.nan]) | st.integers(0, 99), min_size=1)


@pytest.mark.parametrize("kind", [np.float32, np.float64])
@settings(max_examples=200)
@given(values=SERIES | st.lists(st.integers(0, 6), min_size=60, max_size=200))
def test_each_run_gives_what_scipy_gives(kind, values):
    values = np.array(values, dtype=kind)
    expected = [np.empty((4, 0))]
    for start, stop in zip(*runs(np.isfinite(values)), strict=True):
        peaks, about = signal.find_peaks(values[start:stop], prominence=0, width=0)
        sides = about["left_ips"] + start, about["right_ips"] + start
        expected.append(np.array([peaks + start, about["prominences"], *sides]))
    series = walled(values)
    peaks, prominences = prominent_peaks(series)
    left, right = half_height_points(series, peaks, prominences)
    np.testing.assert_allclose([peaks - 1, prominences, left - 1, right - 1], np.hstack(expected))
