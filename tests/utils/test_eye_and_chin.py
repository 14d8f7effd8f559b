import pytest

from tfpeaks.utils.eye_and_chin import emg_order, eog_order


@pytest.mark.parametrize(
    ("labels", "eog", "emg"),
    [
        ("EEG|EOG(R)|EOG(L)|EMG|ECG", "EOG(L)|EOG(R)", "EMG"),
        ("C3-M2|E2-M1|E1-M2|EMG1|Chin1-Chin2", "E1-M2|E2-M1", "Chin1-Chin2"),
        ("ROC-A1|LOC-A2|EMG1-EMG2|Clock", "LOC-A2|ROC-A1", "EMG1-EMG2"),
        ("EOG horizontal|EMG submental|Movement", "EOG horizontal", "EMG submental"),
        ("RightEye|Lefteye|LChin|Left leg", "Lefteye|RightEye", "LChin"),
        ("E1|E2|E3|E10|EMG Tib L|Leg EMG|EMG LAT|Machine|Segment", "", ""),
    ],
)
def test_the_left_eye_and_the_chin_come_first(labels, eog, emg):
    labels = labels.split("|")
    assert "|".join(labels[index] for index in eog_order(labels)) == eog
    assert "|".join(labels[index] for index in emg_order(labels)) == emg
