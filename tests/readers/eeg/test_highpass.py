import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.readers.files import digits, edf_bytes, signal, stamps
from tfpeaks.readers.edf.prefiltering import highpass_in
from tfpeaks.readers.eeg.highpass import read_highpass

FIELDS = {
    0.3: [
        "HP:0.3Hz LP:35Hz N:50Hz",
        "LP:35Hz HP:0.300Hz",
        "hp=.3",
        "HP: 0,3 Hz; LP: 70 Hz",
        "HP:0.3,LP:35",
        "HP:300mHz",
        "HP:3e-1Hz",
        "HPF 0.3Hz",
        "High-pass: 0.3 Hz",
        "HighPass(0.3Hz)",
        "LFF:0.3Hz HFF:35Hz",
        "Low cut 0.3",
        "0.3Hz HP 35Hz LP",
        "0.3-35Hz",
        "N:50Hz BP: 0.3 Hz - 35 Hz",
        "HP:35Hz LP:0.3Hz",
        "HP:0.3Hz LP:0Hz",
        "HP:0.3 Stop:50Hz",
    ],
    0.531: [
        "HP:0.3s LP:70Hz",
        "HP:0.3 sec",
        "TC:0.3s",
        "TC=0.3",
        "TC 300ms",
        "Time constant 0,3 s",
    ],
    0: ["HP:DC LP:417Hz", "HP: DC; LP: 113 Hz", "HP:0.0Hz", "HP:off", "DC", "DC-100Hz", "TC:0"],
    None: ["", "LP:35Hz", "HP: LP:35Hz", "HP:NaN Hz", "HP:-1Hz", "Notch 48-52Hz", "None", "self 3"],
}


@pytest.mark.parametrize(("text", "hz"), [(t, hz) for hz, texts in FIELDS.items() for t in texts])
def test_the_ways_to_state_a_high_pass(text, hz):
    assert highpass_in(text) == hz


@given(
    st.lists(st.sampled_from([*"0123456789.,:-e s٣", "HP", "LP", "TC", "Hz", "DC"]), max_size=30)
)
def test_any_text_gives_a_cutoff_or_nothing(parts):
    hz = highpass_in("".join(parts))
    assert hz is None or 0 <= hz < math.inf


def test_each_channel_has_its_own_filter(write):
    filters = {"EMG": "HP:10Hz", "C3": "HP:0.3Hz", "M2": "HP:0.3Hz", "O1": ""}
    signals = [signal(label, digits(200), filter=text) for label, text in filters.items()]
    path = write(edf_bytes(stamps(0, 1), *signals), "night.edf")
    assert [read_highpass(path, one) for one in (0, "C3", "C3-M2", "O1")] == [10, 0.3, 0.3, None]


def test_other_formats_name_no_filter(write):
    assert read_highpass(write(b"1\n2\n3\n", "night.txt")) is None
