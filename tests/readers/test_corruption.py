"""Whatever is done to a file, the only outcomes are a result and an InputError."""

import gzip
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat

from tests.readers.eeg.test_text_format import NAMED_CHANNELS, ONE_CHANNEL
from tests.readers.eeg.vendor_files import write_brainvision, write_eeglab, write_egi
from tests.readers.files import PATIENT, annotations, digits, edf_bytes, signal, write_workbook
from tests.readers.hypnogram.test_formats import IN_SECONDS, ON_THE_CLOCK, WITH_CODES
from tfpeaks import InputError, read_eeg, read_hypnogram
from tfpeaks.data.alignment import align_hypnogram
from tfpeaks.readers.study.artifact_list import read_artifact_list
from tfpeaks.readers.study.config import read_config
from tfpeaks.readers.study.sheet import read_sheet
from tfpeaks.settings.load import DEFAULTS

JUNK = [
    b"",
    b" ",
    b"\n",
    b"\0",
    b"\xff",
    b'"',
    b",",
    b";",
    b"\t",
    b"-",
    b"0",
    b"-1",
    b"nan",
    b"inf",
]
JUNK += [b"1e308", b"1e-308", b"99999999", b"25:61:61", b"12:00", b"<", b"[", b"{", b"#", b"*"]
JUNK += [b"\x14", b"&a", b": ", b"W", b"stage", "²٣".encode()]
EDITS = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 9), st.sampled_from(JUNK) | st.binary(max_size=4)),
    min_size=1,
    max_size=4,
)
RECORDS = [f"+{t}\x14\x14\0+{t}\x151\x14Sleep stage W\x14\0".encode() for t in (0, 1, 5)]
EDF = edf_bytes(annotations(*RECORDS), signal("C3", digits(30), 10), reserved="EDF+D")
EDF_FIELDS = [0, 168, 176, 184, 192, 236, 244, 252, 256, 272, *range(448, 528, 8), 688, 696]
EDF_FIELDS += range(768, 800, 2)


def corrupted(data, edits, in_place=False):
    for where, length, junk in edits:
        at = int(where * len(data))
        data = data[:at] + junk + data[at + (len(junk) if in_place else length) :]
    return data


def check(read, path, *options):
    try:
        result = read(path, *options)
        if read is read_hypnogram:
            result = align_hypnogram(result, 360, result.start)
            assert result.ends[-1] <= 360.001
        elif read is read_eeg:
            assert np.isfinite(result.samples).any()
            assert not np.isinf(result.samples).any()
        said = " ".join(getattr(result, "warnings", ()))
    except InputError as error:
        said = str(error)
        assert path.name in said
    assert not any(part in said for part in PATIENT.split() if len(part) > 1)


@settings(max_examples=100)
@given(st.lists(st.tuples(st.sampled_from(EDF_FIELDS), st.sampled_from(JUNK)), max_size=3), EDITS)
def test_edf_headers(write, fields, edits):
    data = EDF
    for at, junk in fields:
        data = data[:at] + junk.ljust(8) + data[at + 8 :]
    for content in (data, corrupted(EDF, edits), EDF[: int(edits[0][0] * len(EDF))]):
        check(read_eeg, write(content, "night.edf"), "C3")
        check(read_hypnogram, write(content, "night.edf"))


@settings(max_examples=250)
@given(st.sampled_from([*IN_SECONDS.values(), *ON_THE_CLOCK.values(), *WITH_CODES.values()]), EDITS)
def test_hypnogram_lines(write, text, edits):
    path = write(corrupted(text.encode(), edits))
    check(read_hypnogram, path)
    check(read_hypnogram, path, "aasm")


@settings(max_examples=100)
@given(st.sampled_from([*ONE_CHANNEL.values(), *NAMED_CHANNELS.values()]), EDITS)
def test_text_recordings(write, text, edits):
    check(read_eeg, write(corrupted(text.encode()[:300], edits)), 0, 100)


@pytest.mark.parametrize("suffix", ["npy", "mat"])
@given(edits=EDITS)
def test_arrays(write, suffix, edits):
    file = io.BytesIO()
    if suffix == "npy":
        np.save(file, digits(8))
    else:
        savemat(file, {"C3": digits(8), "about": {"fs": 100, "unit": "uV"}})
    check(read_eeg, write(corrupted(file.getvalue(), edits, True), f"night.{suffix}"), 0, 100)


@pytest.mark.parametrize(
    ("name", "save"),
    [("a.vhdr", write_brainvision), ("a.set", write_eeglab), ("a.raw", write_egi)],
)
@settings(max_examples=25)
@given(edits=EDITS)
def test_formats_that_mne_reads(write, name, save, edits):
    path = save(write(b"", name), {"C3": digits(8)})
    check(read_eeg, write(corrupted(path.read_bytes(), edits, name != "a.vhdr"), name), 0)


@given(EDITS)
def test_packed_files(write, edits):
    check(read_eeg, write(corrupted(gzip.compress(EDF, mtime=0), edits), "night.edf.gz"), "C3")


@given(edits=EDITS)
def test_workbooks(write, edits):
    data = write_workbook(io.BytesIO(), [["subject", "eeg"], ["a", "a.edf"]]).getvalue()
    check(read_sheet, write(corrupted(data, edits, True), "sheet.xlsx"))


@settings(max_examples=100)
@given(EDITS)
def test_sheets_lists_and_settings(write, edits):
    sheet = b"subject,night,eeg,end_s,stage_codes,age\na,1,a.edf,60,aasm,3.5\nb,,b.edf,,0=W,4\n"
    check(read_sheet, write(corrupted(sheet, edits)))
    for text in (b"start_s,end_s\n1,2\n3.5,4\n", b"epoch,sub_epoch\n1,2\n3,4\n"):
        check(read_artifact_list, write(corrupted(text, edits)), DEFAULTS.epochs)
    check(read_config, write(corrupted(b"a: &a [1, 2]\nb:\n  c: *a\n  d: {e: 1.5}\n", edits)))
