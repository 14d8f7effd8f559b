import pytest
from hypothesis import given
from hypothesis import strategies as st

from tfpeaks import InputError
from tfpeaks.readers.eeg.channels import pick_channel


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
        (["EEG C4-Ref", "EEG C3-Ref"], "C3", (1,)),
        (["C3-Ref", "C3"], "C3", (1,)),
        (["C4 REF", "C3 REF"], "C3", (1,)),
        (["C4", "C3"], "C3-Ref", (1,)),
        (["[C3-A1]"], "C3-A1", (0,)),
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
        (["C3-M2", "C4:Cz", "M1:Fz"], "C4-M1"),
        (["C3-M2", "C4:Cz"], "C4"),
    ],
)
def test_a_missing_or_ambiguous_label_lists_what_there_is(labels, choice):
    with pytest.raises(InputError, match=r"night\.edf.*It has: .*C3-M2"):
        pick_channel(labels, choice, "night.edf")


def test_a_number_on_a_cap_is_read_with_a_warning():
    cap = [f"{row}{n}" for row in "ABC" for n in range(1, 33)]
    assert "not the 10-20 site" in pick_channel(cap, "C3-A2", "night.bdf").warnings[0]
    assert pick_channel(cap, "B20", "night.bdf").warnings == ()
    assert pick_channel([f"F{n}" for n in range(1, 11)], "F3", "night.bdf").warnings == ()


@given(
    st.sampled_from(["", "EEG ", "eeg_"]),
    st.sampled_from(["{}-{}", "{}:{}", "{}_{}", "{} - {}", "{}({})", "[{}-{}]"]),
    st.sampled_from(["Ref", "REF", "Cz", "AVG"]),
    st.permutations(["C3", "C4", "M1", "M2"]),
)
def test_a_derivation_is_found_however_the_common_reference_is_written(
    prefix, form, reference, sites
):
    labels = [(prefix * (form[0] != "[")) + form.format(site, reference) for site in sites]
    for wanted in ("C3-M2", "C3:M2"):
        assert pick_channel(labels, wanted, "").indices == (sites.index("C3"), sites.index("M2"))
