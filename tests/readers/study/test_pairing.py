from pathlib import PurePath

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tfpeaks.readers.study.naming import lookalikes, name_recordings
from tfpeaks.readers.study.pairing import is_guess, pair_files

# Each recording with its hypnogram, subject and night.
LAYOUTS = {
    "flat": [
        ("s1.edf", "s1_hypnogram.txt", "s1", ""),
        ("s10.edf", "S10.csv", "s10", ""),
        ("s2 PSG.edf", "Sleep profile - s2.txt", "s2", ""),
        ("s3_night2.edf", "s3_night2_scorer1.txt", "s3", "night2"),
        ("007.edf", "007.edf.XML", "007", ""),
    ],
    "Sleep-EDF": [
        ("SC4001E0-PSG.edf", "SC4001EC-Hypnogram.edf", "SC400", "1"),
        ("SC4002E0-PSG.edf", "SC4002EH-Hypnogram.edf", "SC400", "2"),
        ("ST7011J0-PSG.edf", "ST7011JP-Hypnogram.edf", "ST701", "1"),
    ],
    "NSRR": [
        (f"edfs/shhs{v}/{name}.edf", f"events-nsrr/shhs{v}/{name}-nsrr.xml", "shhs-200001", v)
        for v, name in (("1", "shhs1-200001"), ("2", "shhs2-200001"))
    ],
    "BIDS": [
        (f"sub-1/{ses}/eeg/sub-1_{ses}_task-Sleep_eeg.edf", None, "sub-1", ses)
        for ses in ("ses-1", "ses-2")
    ]
    + [
        (f"sub-2/eeg/sub-2_{acq}_eeg.edf", f"sub-2/eeg/sub-2_{acq}_events.tsv", "sub-2", acq)
        for acq in ("acq-psg", "acq-headband")
    ],
    "DREAMS": [("subject1.edf", "HypnogramAASM_subject1.txt", "subject1", "")],
    "a folder each": [
        ("anna/psg.edf", "anna/hypnogram.txt", "anna", ""),
        ("ben/psg.edf", None, "ben", ""),
        ("cleo/night1.edf", "cleo/night1.txt", "cleo", "night1"),
        ("dan/night1.edf", "dan/stages.txt", "dan", "night1"),
    ],
}


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(layout):
    recordings = [PurePath(row[0]) for row in layout]
    pairs = pair_files(recordings, [PurePath(row[1]) for row in layout if row[1]])
    names = name_recordings(recordings)
    assert [(str(r), next(map(str, pairs[r]), None), *names[r]) for r in recordings] == layout


@pytest.mark.parametrize(
    ("recordings", "hypnogram"),
    [
        ("s1.edf", "s11_hypnogram.txt"),
        ("s1.edf", "s1_night2.txt"),
        ("s1.edf", "s1b.txt"),
        ("anna.edf", "ben.txt"),
        ("anna.edf", "anna_maria.txt"),
        ("s1/night.edf", "s2/night.txt"),
        ("anna/psg.edf", "ben/hypnogram.txt"),
        ("anna/night1.edf", "ben/night1.txt"),
        ("a/s1.edf b/s1.edf", "s1.txt"),
        ("s1.edf", "s1_nap.txt"),
        ("s1.edf", "s1_Adaptation_hypno.txt"),
        ("s1.edf", "s1_2.txt"),
        ("s1/psg.edf", "s1/nap_stages.txt"),
        ("night/s1.edf", "nap/s1.txt"),
        ("patients/02.edf controls/01.edf", "controls/02.txt"),
        ("drug/edf/s1.edf placebo/edf/s2.edf", "placebo/stages/s1.txt"),
        ("s1.edf", "s1_artifacts.txt"),
        ("s1/psg.edf", "s1/arousals.txt"),
        ("sub-1_task-sleep_eeg.edf", "sub-1_task-sleep_acq-nap_events.tsv"),
    ],
)
def test_what_is_in_doubt_stays_unpaired(recordings, hypnogram):
    pairs = pair_files([PurePath(path) for path in recordings.split()], [PurePath(hypnogram)])
    assert not any(pairs.values())


def test_names_never_repeat():
    paths = [PurePath(p) for p in ("a/s1.edf", "b/s1.edf", "s2.edf", "s2.bdf", "a_s1.edf")]
    assert len(set(name_recordings(paths).values())) == len(paths)


@pytest.mark.parametrize(
    ("recording", "hypnogram", "guessed"),
    [
        ("s1.edf", "s1_scorer2.txt", False),
        ("s1/psg.edf", "s1/s1_stages.txt", False),
        ("s1_nap.edf", "s1_nap_hypno.txt", False),
        ("patients/edf/s1.edf", "scoring/patients/s1.txt", False),
        ("s1/psg/s1.edf", "ratings/s1.txt", False),
        ("drug/s1.edf", "placebo/s1.txt", True),
        ("nap/s1.edf", "scoring/s1.txt", True),
        ("01-03-0001 PSG.edf", "01-03-0001 Base.edf", True),
        ("s1.edf", "s1_AB.txt", True),
        ("s1.edf", "s1_mittag.txt", True),
        ("s1.edf", "s1_1.txt", True),
        ("s1/psg.edf", "s1/other.txt", True),
    ],
)
def test_a_pair_is_a_guess_if_the_hypnogram_has_an_unknown_word(recording, hypnogram, guessed):
    recording, hypnogram = PurePath(recording), PurePath(hypnogram)
    assert pair_files([recording], [hypnogram]) == {recording: [hypnogram]}
    assert is_guess(recording, hypnogram) == guessed


def subjects_of(paths):
    return [subject for subject, _ in name_recordings(list(map(PurePath, paths))).values()]


@pytest.mark.parametrize(
    ("form", "visits"),
    [
        ("mros-{v}-aa000{s}.edf", ["visit1", "visit2"]),
        ("abc-{v}-90000{s}.edf", ["baseline", "month09", "month18"]),
        ("P0{s}{v}.edf", ["_pre", "_post"]),
        ("P0{s}{v}.edf", ["", "_nap"]),
        ("P0{s}{v}.edf", ["N1", "N2"]),
        ("P0{s}{v}.edf", ["a", "b"]),
        ("P0{s}_{v}.edf", ["1", "2"]),
        ("P0{s}_{v}.edf", ["2024-01-05", "2024-01-12"]),
        ("{v}/P0{s}.edf", ["baseline", "follow-up"]),
        ("{v}/P0{s}/psg.edf", ["night1", "night2"]),
        ("P0{s}/{v}.edf", ["20240105", "20240112"]),
        ("P0{s}/rec_{v}.edf", ["20240105", "20240112"]),
        ("{s}/{v}/{v}.rec", ["1", "2"]),
    ],
)
def test_visits_are_nights_of_one_subject(form, visits):
    subjects = subjects_of(form.format(s=s, v=v) for s in (1, 2, 3) for v in visits)
    assert len(set(subjects)) == 3
    assert subjects == [subject for subject in subjects[:: len(visits)] for _ in visits]


@pytest.mark.parametrize(
    "forms", ["n{}", "cap_n{}", "2021_{}", "control_{} patient_{}", "site1-000{} site2-000{}"]
)
def test_people_are_not_taken_for_visits(forms):
    stems = [form.format(n) for form in forms.split() for n in range(1, 7)]
    assert subjects_of(f"{stem}.edf" for stem in stems) == stems


def test_subjects_that_share_a_number_are_pointed_out():
    names = name_recordings([PurePath(f"{s}.edf") for s in ("drug_01", "placebo_01", "drug_02")])
    assert lookalikes(names) == [["drug_01", "placebo_01"]]


@pytest.mark.parametrize(
    "stems",
    [
        "anna_drug anna_sham ben_drug",
        "P1/a8f3 P1/f7c1 P2/b9e2",
        "1_20240105_drug 1_20240112_sham 2_20240105_drug",
    ],
)
def test_so_are_those_that_share_a_word_or_a_folder(stems):
    paths = [PurePath(f"{stem}.edf") for stem in stems.split()]
    assert lookalikes(name_recordings(paths)) == [[path.stem for path in paths[:2]]]


PARTS = st.sampled_from(["s1", "s2", "pre", "post", "night1", "1", "2", "a", "psg", "v1"])


@given(st.sets(st.tuples(PARTS, st.sampled_from("_/-"), PARTS).map("".join), min_size=1))
def test_any_paths_get_a_subject_and_different_names(stems):
    names = name_recordings([PurePath(f"{stem}.edf") for stem in sorted(stems)]).values()
    assert all(subject for subject, _ in names)
    assert len({"_".join(filter(None, name)) for name in names}) == len(stems)
