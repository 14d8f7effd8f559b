from pathlib import PurePath

import pytest

from tfpeaks.readers.study.pairing import name_recordings, pair_files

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
        (f"edfs/shhs{v}/{name}.edf", f"annotations-events-nsrr/shhs{v}/{name}-nsrr.xml", name, "")
        for v, name in ((1, "shhs1-200001"), (2, "shhs2-200001"))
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
    ],
)
def test_what_is_in_doubt_stays_unpaired(recordings, hypnogram):
    pairs = pair_files([PurePath(path) for path in recordings.split()], [PurePath(hypnogram)])
    assert not any(pairs.values())


def test_names_never_repeat():
    paths = [PurePath(p) for p in ("a/s1.edf", "b/s1.edf", "s2.edf", "s2.bdf", "a_s1.edf")]
    assert len(set(name_recordings(paths).values())) == len(paths)
