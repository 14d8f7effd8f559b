"""The package as a user installs it. `make test-slurm` does the same with a wheel."""

import os
import shutil
import subprocess
import sys
from importlib import metadata

import pytest
import yaml

from tests.studies import SNAKEFILE
from tests.workflow.venvs import link_packages, make_venv, site_packages

ROOT = SNAKEFILE.parent
NIGHT = "results/recordings/a/EEG"


@pytest.fixture(scope="module")
def tfpeaks(tmp_path_factory):
    """Runs the command from a new venv: the last commit, and only the packages that it declares."""
    if not (ROOT / ".git").exists():
        pytest.skip("needs a git checkout")
    folder = tmp_path_factory.mktemp("venv")
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    pip = [sys.executable, "-m", "pip", "--python", make_venv(folder), "install", "--no-deps"]
    subprocess.run([*pip, f"git+{ROOT.as_uri()}"], env=env, check=True)
    (installed,) = metadata.distributions(path=[str(site_packages(folder))])
    link_packages(folder, installed.requires)

    def run(cwd, *arguments):
        command = [folder / "bin" / "tfpeaks", *arguments]
        done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr[-6000:]
        assert str(ROOT) not in done.stdout + done.stderr
        return done.stdout + done.stderr

    return run


def test_init_and_run_do_the_main_job(tfpeaks, base_study, tmp_path):
    (tmp_path / "data").mkdir()
    for name in ("a.edf", "a.txt"):
        shutil.copy(base_study / name, tmp_path / "data")
    tfpeaks(tmp_path, "init", "data")
    (channel,) = yaml.safe_load((tmp_path / "study.yaml").read_text()).get("channels") or ["EEG"]
    night = NIGHT.replace("EEG", channel)
    targets = f"{night}/peaks.csv", f"{night}/summary.png"
    tfpeaks(tmp_path, "run", *targets, "--configfile", "study.yaml")
    lines = (tmp_path / targets[0]).read_text().splitlines()
    assert lines[0].endswith(",PValue")  # which the base study does without
    expected = (base_study / NIGHT / "peaks.csv").read_text().splitlines()
    assert [line.rpartition(",")[0] for line in lines] == expected


def test_without_a_study_it_runs_the_demo(tfpeaks, tmp_path):
    assert "rule simulate_night" in tfpeaks(tmp_path, "run", "--dry-run")


def test_the_slurm_profile_comes_with_it(tfpeaks, tmp_path):
    assert yaml.safe_load(tfpeaks(tmp_path, "run", "--print-profile"))["executor"] == "slurm"
