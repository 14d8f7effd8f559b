import datetime

import mne
import numpy as np
import pytest

from tfpeaks import InputError
from tfpeaks.utils.mne_raw import raw_channel

EVENING = datetime.datetime(2020, 3, 1, 22, 30, tzinfo=datetime.UTC)


def make_raw(measured):
    info = mne.create_info(["C3", "C4", "STI", "SpO2"], 100, ["eeg", "eeg", "stim", "misc"])
    volts = np.tile(np.arange(6000) * 1e-6, (4, 1))
    return mne.io.RawArray(volts, info, first_samp=500, verbose="error").set_meas_date(measured)


@pytest.mark.parametrize("measured", [EVENING, None])
def test_a_cropped_raw_counts_from_its_first_remaining_sample(measured):
    raw = make_raw(measured).crop(10)
    texts, channels = ["BAD_move", "bad lead", "arousal"], [[], ["C4"], []]
    raw.set_annotations(mne.Annotations([2, 20, 30], [1, 2, 3], texts, ch_names=channels))
    c3, c4 = raw_channel(raw, 0), raw_channel(raw, 1)
    np.testing.assert_allclose(c3.samples, np.arange(1000, 6000))
    assert c3.sampling_rate == 100
    assert c3.start == (measured and datetime.datetime(2020, 3, 1, 22, 30, 15))
    assert np.flatnonzero(c3.bad).tolist() == [*range(200, 300)]
    assert np.flatnonzero(c4.bad).tolist() == [*range(200, 300), *range(2000, 2200)]
    assert not np.shares_memory(c3.samples, raw.get_data())


@pytest.mark.parametrize("index", [2, 3])
def test_what_is_no_voltage_is_refused(index):
    with pytest.raises(InputError, match="not in volts"):
        raw_channel(make_raw(None), index)
