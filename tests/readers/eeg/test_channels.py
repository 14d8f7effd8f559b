import pytest

from tfpeaks import InputError
from tfpeaks.readers.eeg.channels import pick_channel, suggest_labels


@pytest.mark.parametrize(
    ("labels", "choice", "indices"),
    [
        (["EOG", "EEG C3-M2"], "c3 - m2", (1,)),
        (["C3-M2", "EOG"], "EEG C3-M2", (0,)),
        (["C3:M2", "C4M1"], "C4-M1", (1,)),
        (["EEG", "EEG(sec)", "EEG 2"], "eeg", (0,)),
        (["EEG", "EEG2", "EEG3"], "EEG 3", (2,)),
        (["c3", "C3"], "C3", (1,)),
        (["M2", "C3", "C3-M2"], "C3-M2", (2,)),
        (["M2", "C3"], "C3-M2", (1, 0)),
        (["EEG C3-REF", "EEG M2-REF"], "C3-M2", (0, 1)),
        (["C3-Cz", "M2-Fz", "M2-Cz"], "C3-M2", (0, 2)),
        (["C4-A1", "C3-A2"], ["C3-M2", "C3-A2", "C4-A1"], (1,)),
        (["1", "2"], "1", (0,)),
        (["a", "b"], 1, (1,)),
        (["a", "a"], "1", (1,)),
        (["C3"], None, (0,)),
        ([""], "C3", (0,)),
    ],
)
def test_labels_match(labels, choice, indices):
    assert pick_channel(labels, choice, "night.edf").indices == indices


@pytest.mark.parametrize(
    ("labels", "choice"),
    [
        (["C3-M2", "C4-M1"], "C3"),
        (["C3-M2", "C4-M1"], "C3-C4"),
        (["C3-M2", "C4-M1"], "M2-C3"),
        (["C3-M2", "C4-M1"], None),
        (["C3-M2", "C4-M1"], 2),
        (["C3-M2", "C4-M1"], -1),
        (["C3-M2", "EEG C3-M2"], "c3-m2"),
        (["C3-M2"], "C4-M1"),
    ],
)
def test_a_missing_or_ambiguous_label_lists_what_there_is(labels, choice):
    with pytest.raises(InputError, match=r"night\.edf.*It has: .*C3-M2"):
        pick_channel(labels, choice, "night.edf")


@pytest.mark.parametrize(
    ("files", "suggestion"),
    [
        ([["EOG", "C3-M2"], ["C3", "A2"]], ("C3", ["C3-M2", "C3-A2"])),
        ([["C3-M2", "C4-M1"], ["C4-M1"]], ("C4", ["C4-M1"])),
        ([["EEG Pz-Oz", "EEG Fpz-Cz"]], ("Fpz", ["EEG Fpz-Cz"])),
        ([["SaO2", "EEG(sec)", "EEG"]], ("EEG", ["EEG"])),
        ([["Flow", "SaO2"]], ("", [])),
    ],
)
def test_the_suggested_channel_serves_most_files(files, suggestion):
    assert suggest_labels(files) == suggestion
