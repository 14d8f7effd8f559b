import pytest

from tfpeaks.readers.study.montage import suggest_labels

CAP = [f"{row}{n}" for row in "ABCD" for n in range(1, 33)]


@pytest.mark.parametrize(
    ("files", "suggestion"),
    [
        ([["EOG", "C3-M2"], ["C3", "A2"]], ("C3", ["C3-M2", "C3-A2"])),
        ([["C3-M2", "C4-M1"], ["C4-M1"]], ("C4", ["C4-M1"])),
        ([["C3-A2", "C4-A1"], ["C3-P3", "C4-A1"]], ("C4", ["C4-A1"])),
        ([["C3-A2"], ["C3-A2"], ["C3-P3"]], ("C3", ["C3-A2"])),
        ([["C3-P3", "F4-M1"]], ("F4", ["F4-M1"])),
        ([["C3-P3", "CZ-A1", "O1-A2"]], ("Cz", ["CZ-A1"])),
        ([["EEG C3-Ref", "EEG C4-Ref"], ["C3", "C4"]], ("C3", ["C3"])),
        ([["[C3-A1]"]], ("C3", ["C3-A1"])),
        ([["C3A1", "EMG"]], ("C3", ["C3A1"])),
        ([["EEG Pz-Oz", "EEG Fpz-Cz"]], ("Fpz", ["EEG Fpz-Cz"])),
        ([["SaO2", "EEG(sec)", "EEG"]], ("EEG", ["EEG"])),
        ([["EEG1", "EOG"]], ("EEG1", ["EEG1"])),
        ([["EEG1", "EEG2", "EEG3"]], ("", [])),
        ([["Flow", "SaO2"]], ("", [])),
        ([["A1", "A2", "A19", "B22", "C3"]], ("", [])),
        ([CAP], ("", [])),
        ([[f"1-{label}" for label in CAP]], ("", [])),
        ([[*(f"E{n}" for n in range(1, 129)), "Cz"]], ("", [])),
    ],
)
def test_one_derivation_is_suggested_that_serves_most_files(files, suggestion):
    assert suggest_labels(files) == suggestion
