import gzip
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.readers.files import digits, edf_bytes, epochs_of, signal
from tfpeaks import InputError, read_eeg, read_hypnogram
from tfpeaks.readers.text import packed

X = digits(1024)


def edf(count=2, **fields):
    return edf_bytes(*(signal(f"C{n}", X, 256) for n in range(3, 3 + count)), **fields)


@settings(max_examples=300)
@given(
    st.integers(1, 3), st.floats(0, 1), st.integers(-4, 4).filter(bool), st.sampled_from([4, -1])
)
def test_a_header_of_another_length_never_gives_wrong_samples(write, count, where, change, records):
    data = edf(count, records=records)
    at = 8 + int(where * (256 * (count + 1) - 16))
    data = data[:at] + b" " * max(change, 0) + data[at - min(change, 0) :]
    with pytest.raises(InputError, match=r"night\.edf .*header"):
        read_eeg(write(data, "night.edf"), 0)


def test_a_file_saved_again_as_utf_8_is_refused(write):
    with pytest.raises(InputError, match="text editor"):
        read_eeg(write(edf().decode("latin-1").encode(), "night.edf"), 0)


@given(st.binary(min_size=1, max_size=40), st.integers(1, 40))
def test_stray_or_missing_bytes_at_the_end_are_no_edited_header(write, stray, lost):
    assert np.array_equal(read_eeg(write(edf() + stray, "night.edf"), 0).samples, X)
    assert np.array_equal(read_eeg(write(edf()[:-lost], "night.edf"), 0).samples, X[:768])


def test_any_format_may_be_packed_also_in_several_members(write):
    array = io.BytesIO()
    np.save(array, X)
    for data in (edf(), array.getvalue(), "\n".join(map(str, X)).encode()):
        path = write(gzip.compress(data[:700]) + gzip.compress(data[700:]), "night.gz")
        assert np.array_equal(read_eeg(path, 0, 256).samples, X)
    assert epochs_of(read_hypnogram(write(gzip.compress(b"W\nN2\n"), "stages.txt.gz"))) == "W N2"


def test_a_damaged_or_swelling_gzip_file_is_refused(write, monkeypatch):
    whole = gzip.compress(edf())
    for data in (whole[:-20], whole[:-8] + bytes(8)):
        with pytest.raises(InputError, match=r"night\.edf\.gz is a damaged"):
            read_eeg(write(data, "night.edf.gz"), 0)
    monkeypatch.setattr(packed, "ANY_GROWTH_BYTES", 0)
    gigabyte = gzip.compress(bytes(10**7)) * 100
    with pytest.raises(InputError, match="limit of 100 times"):
        read_eeg(write(gigabyte, "night.edf.gz"), 0)
