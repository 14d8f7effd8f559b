import datetime

import edfio
import numpy as np
import pyedflib
import pytest

from tfpeaks.storage.annotations import save_events


@pytest.mark.parametrize("microsecond", [0, 123_456])
@pytest.mark.parametrize("count", [1, 500, 501, 20_000])
def test_records_stay_within_the_advised_size_and_hold_every_event(tmp_path, count, microsecond):
    path, start = tmp_path / "events.edf", datetime.datetime(2021, 3, 4, 22, 30, 15, microsecond)
    starts = np.linspace(1.001, 40_000, count).round(3)
    save_events(path, {"watershed": {"start_s": starts, "end_s": starts + 0.625}}, start)

    content = path.read_bytes()  # the fields' places are those of the EDF specification
    records, record_bytes = int(content[236:244]), 2 * int(content[472:480])
    assert record_bytes <= 61_440
    assert len(content) == 512 + records * record_bytes

    with pyedflib.EdfReader(str(path)) as file:
        onsets, durations, texts = file.readAnnotations()
    np.testing.assert_allclose(onsets, starts, rtol=0, atol=1e-6)
    assert (set(durations), set(texts)) == ({0.625}, {"Watershed sigma peak"})
    again = edfio.read_edf(path)
    assert again.starttime == start.time()
    np.testing.assert_allclose([one.onset for one in again.annotations], starts, rtol=0, atol=1e-6)
