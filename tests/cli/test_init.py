from pathlib import Path

import numpy as np
import pytest

from tests.readers.files import annotations, digits, edf_bytes, signal
from tfpeaks import read_eeg
from tfpeaks.cli.main import main
from tfpeaks.readers.study.config import read_config
from tfpeaks.readers.study.sheet import read_sheet
from tfpeaks.settings.load import resolve

X = digits(100)
MONTAGE = edf_bytes(signal("EOG", X), signal("EEG C3-M2", X))


@pytest.fixture
def init(tmp_path, monkeypatch, capsys):
    """Runs the command on a folder of the given files; gives the rows, settings and output."""
    monkeypatch.chdir(tmp_path)

    def init(files):
        for name, content in files.items():
            path = Path("my data", name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        assert main(["init", "my data"]) == 0
        rows = {row.name: row for row in read_sheet("recordings.tsv")}
        return rows, resolve(read_config("study.yaml")), capsys.readouterr().out

    return init


def test_the_study_reads_every_recording_and_says_what_is_unpaired(init):
    scored = annotations(b"+0\x14\x14\0+0\x1530\x14Sleep stage W\x14\0")
    rows, settings, said = init(
        {
            "007.edf": MONTAGE,
            "007_hypnogram.txt": "W\nN2\n",
            "=b.edf": edf_bytes(signal("C3", X), signal("A2", -X), scored),
            "c.edf": MONTAGE,
            "._c.edf": b"\0\5",
            "lost.csv": "W\nN2\n",
            "notes.txt": "Nothing to report.\n",
        }
    )
    hypnograms = {name: row.hypnogram and row.hypnogram.name for name, row in rows.items()}
    assert hypnograms == {"007": "007_hypnogram.txt", "=b": "=b.edf", "c": None}
    labels = settings.channels["C3"]
    assert [read_eeg(row.eeg, labels).channel for row in rows.values()][1] == "C3-A2"
    assert "recordings with a hypnogram:\n  my data/c.edf" in said
    assert "hypnograms with a recording:\n  my data/lost.csv" in said
    assert "Left out:\n  my data/notes.txt" in said
    assert "Still to be set" not in said


def test_it_says_what_is_still_to_be_set(init):
    text = "\n".join(map(str, np.random.default_rng(0).normal(0, 30, 500)))
    rows, settings, said = init({"a.csv": text, "a.txt": "0\n2\n4\n", "b.edf": b""})
    assert (rows["a"].eeg.name, rows["a"].hypnogram.name) == ("a.csv", "a.txt")
    assert (rows["a"].columns["sampling_rate"], settings.channels) == ("", ())
    for phrase in ('"sampling_rate"', '"stage_codes"', "aasm: ", "b.edf is empty"):
        assert phrase in said.partition("Still to be set")[2]


def test_bids_participants_become_columns(init):
    rows, settings, _ = init(
        {
            "participants.tsv": "participant_id\tage\tgroup\nsub-01\t31\tcontrol\n",
            "sub-01/eeg/sub-01_task-sleep_eeg.edf": MONTAGE,
            "sub-01/eeg/sub-01_task-sleep_events.tsv": "onset\tduration\ttrial_type\n0\t30\tW\n",
            "derivatives/sub-01_task-sleep_eeg.edf": MONTAGE,
        }
    )
    (row,) = rows.values()
    assert (row.name, row.group, row.columns["age"]) == ("sub-01", "control", "31")
    assert (row.hypnogram.suffix, settings.channels) == (".tsv", ("C3-M2",))


def test_nothing_is_overwritten_or_half_written(init, capsys):
    assert main(["init", "."]) == 1
    assert "no recording" in capsys.readouterr().err
    Path("a.edf").write_bytes(MONTAGE)
    Path("study.yaml").write_text("mine")
    assert main(["init", "."]) == 1
    assert Path("study.yaml").read_text() == "mine"
    assert not Path("recordings.tsv").exists()
