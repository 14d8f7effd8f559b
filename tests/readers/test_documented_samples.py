"""The samples on the pages about inputs are read as those pages say."""

import re
from pathlib import Path

import numpy as np
import pytest

from tests.readers.files import epochs_of
from tfpeaks import read_eeg, read_hypnogram
from tfpeaks.readers.study.config import read_config
from tfpeaks.readers.study.sheet import read_sheet
from tfpeaks.settings.load import resolve

DOCS = Path(__file__).parents[2] / "docs"


def samples(page, heading=None):
    section = (DOCS / page).read_text(encoding="utf-8")
    if heading:
        section = section.partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
    return re.findall(r"```\w+\n(.*?)```", section, re.DOTALL)


@pytest.mark.parametrize("text", samples("hypnograms.md"), ids=lambda text: text[:12])
def test_hypnograms(write, text):
    night = read_hypnogram(write(text), "aasm")
    assert (epochs_of(night), night.warnings) == ("W N1 N2", ())


def test_the_recording(write):
    (text,) = samples("recordings.md")
    eeg = read_eeg(write(text), "C3")
    assert eeg.sampling_rate == 100
    assert np.array_equal(eeg.samples, [8.69, 8.24, *[np.nan] * 3, -1.19], equal_nan=True)


def test_the_sheet_and_the_settings(write):
    sheet, config = samples("inputs.md", "The sample sheet")
    assert [row.name for row in read_sheet(write(sheet))] == ["007_1", "007_2", "012"]
    assert resolve(read_config(write(config))).channels == {"central": ("C3-M2", "C3-A2")}
