"""What `tfpeaks run` hands to Snakemake."""

import subprocess
from pathlib import Path

import pytest
import yaml

from tests.studies import SNAKEFILE
from tests.workflow.runs import TFPEAKS_RUN
from tfpeaks import InputError
from tfpeaks.cli import run
from tfpeaks.cli.run import SLURM_PROFILE, snakemake_arguments


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SNAKEMAKE_PROFILE", raising=False)


@pytest.mark.parametrize("given", ["-c2", "-c 2", "-nc all", "--cores=2", "-j 4", "--profile p"])
def test_all_cores_unless_the_user_says(given):
    assert snakemake_arguments(["-n", "-k"])[:2] == ["--cores", "all"]
    assert snakemake_arguments(given.split())[0] == "--snakefile"


def test_a_study_that_is_not_named_is_pointed_out(capsys):
    snakemake_arguments([])
    Path("study.yaml").write_text("results: out\n")
    assert snakemake_arguments(["--configfile=study.yaml"])[-2:] == ["--configfile", "study.yaml"]
    assert not capsys.readouterr().err
    snakemake_arguments([])
    assert "tfpeaks run study.yaml" in capsys.readouterr().err


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252"])
def test_a_config_file_in_another_encoding_and_folder(encoding):
    Path("study").mkdir()
    Path("study/sheet.tsv").write_text("subject\teeg\na\ta.edf\n")
    Path("study/s.yaml").write_text("recordings: sheet.tsv\nresults: résultats\n", encoding)
    command = [*TFPEAKS_RUN, "--dry-run", "--configfile", "study/s.yaml"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "résultats/recordings/a/" in done.stdout


def test_text_that_looks_like_a_number_stays_text():
    Path("s.yaml").write_text("channels: [010, on]\n")
    handed = Path(snakemake_arguments(["--configfile", "s.yaml"])[-1])
    assert yaml.safe_load(handed.read_text()) == {"channels": ["010", "on"]}


def test_broken_yaml_is_a_message():
    Path("s.yaml").write_text("peaks:\n\tpreset: fast\n")
    with pytest.raises(InputError, match=r"Line 2 of s\.yaml"):
        snakemake_arguments(["--configfile", "s.yaml"])


def test_the_slurm_profile_is_ours_unless_the_user_has_one(monkeypatch):
    monkeypatch.setattr(run, "find_spec", lambda _: None)
    with pytest.raises(InputError, match="pip install"):
        snakemake_arguments(["--profile", "slurm"])
    monkeypatch.setattr(run, "find_spec", lambda _: "installed")
    assert snakemake_arguments(["--profile", "slurm"])[-1] == str(SLURM_PROFILE)
    Path("slurm").mkdir()
    Path("slurm/config.yaml").write_text("jobs: 5\n")
    assert snakemake_arguments(["--profile", "slurm"])[-1] == "slurm"


@pytest.mark.parametrize(
    "given", ["s.yaml -k", "-k s.yaml", "--until read_eeg s.yaml", "--profile p.yaml s.yaml"]
)
def test_a_study_needs_no_option(given):
    Path("s.yaml").write_text("results: out\n")
    words = snakemake_arguments(given.split())
    assert words[-2:] == ["--configfile", "s.yaml"]
    assert words.count("s.yaml") == 1


def test_the_path_of_the_snakefile_can_be_printed():
    printed = subprocess.check_output([*TFPEAKS_RUN, "--print-snakefile"], text=True)
    assert Path(printed.strip()).samefile(SNAKEFILE)
