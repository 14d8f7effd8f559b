"""What programs are written against. These lists may grow, and never shrink."""

import inspect
import re
from pathlib import Path

import pytest

import tfpeaks

ROOT = Path(__file__).resolve().parents[1]

LEADING_ARGUMENTS = {
    "read_eeg": "path channel sampling_rate unit",
    "read_hypnogram": "path stage_codes epoch_s column",
    "Eeg": "samples sampling_rate",
    "Hypnogram": "onsets durations stages",
    "find_peaks": "eeg settings threads",
    "analyze": "eeg night settings threads",
    "stage_sleep": "eeg settings",
    "nrem_periods": "night min_minutes break_minutes",
    "compare_groups": "maps groups covariates permutations seed",
    "load_spectrogram": "path start_s end_s",
    "closeup": "folder start_s end_s",
    "fit_modes": "histograms peaks settings",
}


@pytest.mark.parametrize(("name", "arguments"), LEADING_ARGUMENTS.items())
def test_arguments_keep_their_names_and_places(name, arguments):
    found = list(inspect.signature(getattr(tfpeaks, name)).parameters)
    assert found[: len(arguments.split())] == arguments.split()


@pytest.mark.parametrize("name", tfpeaks.__all__)
def test_every_public_name_is_documented(name):
    assert getattr(tfpeaks, name).__doc__
    assert re.search(rf"\b{name}\b", (ROOT / "docs" / "python.md").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda p: p.name
)
def test_the_manuals_links_lead_somewhere(page):
    for link in re.findall(r'(?:\]\(|src=")(?!https:)([^)"]+)', page.read_text(encoding="utf-8")):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
