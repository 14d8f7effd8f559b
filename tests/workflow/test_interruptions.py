"""A run that is killed, or finds the disk full, leaves nothing that the next one trusts."""

import os
import re
import shutil
import signal
import subprocess
from contextlib import suppress
from pathlib import Path
from subprocess import PIPE

import psutil
import pytest

from tests.studies import SPINE_ONLY, snakemake, write_study
from tests.workflow.runs import (
    BASE_ROWS,
    SNAKEMAKE,
    TFPEAKS_RUN,
    assert_same_results,
    change_settings,
    start,
    wait_until,
)
from tfpeaks.workflow.records import read_record

A = "results/recordings/a/EEG"
ONE_NIGHT = SPINE_ONLY | {"tf_sigma": {"enabled": True}}


@pytest.fixture
def new_study(base_study, tmp_path):
    for name in ("a.edf", "a.txt"):
        shutil.copy2(base_study / name, tmp_path)
    write_study(tmp_path, BASE_ROWS[:1], **ONE_NIGHT)
    return tmp_path


@pytest.fixture
def expected(base_study, tmp_path_factory):
    """That night as an undisturbed run on two cores left it, without what only the group needs."""
    of_group = shutil.ignore_patterns("region*", "peak_bands*")
    return shutil.copytree(base_study / A, tmp_path_factory.mktemp("a") / "EEG", ignore=of_group)


def kill(process):
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def has_begun(folder, rule):
    return (folder / "results" / "logs" / "a" / "EEG" / f"{rule}.log").exists


def test_a_run_killed_again_and_again_ends_with_the_same_numbers(new_study, expected):
    (new_study / "profile.yaml").write_text("keep-going: true\n")
    for rule, command in (
        ("read_eeg", SNAKEMAKE),
        ("compute_spectrogram", TFPEAKS_RUN),
        ("extract_peaks", [*TFPEAKS_RUN, "--profile", "profile.yaml"]),
    ):
        process = start(new_study, *command)
        try:
            wait_until(has_begun(new_study, rule), process)
            if rule != "compute_spectrogram":
                os.killpg(process.pid, signal.SIGSTOP)
                second = snakemake(new_study, succeeds=False)
                assert f"Another run is working in results (process {process.pid}" in second.output
                assert second.jobs == {}
        finally:
            kill(process)
    snakemake(new_study, cores=1)
    assert_same_results(new_study / A, expected)


def test_a_job_that_ends_after_its_run_was_killed_is_not_trusted(finished_study, base_study):
    """Its file is whole and new, but was made with settings that the user has taken back."""
    table = f"{A}/so_power.csv"
    shutil.rmtree(finished_study / "results" / "logs")
    change_settings(finished_study, so_power={"normalization": "none"})
    process = start(finished_study, *SNAKEMAKE, table)
    try:
        record = finished_study / "results/work/jobs/a/EEG/normalize_so_power.json"
        before = read_record(record).signature
        wait_until(lambda: not (finished_study / table).exists(), process)
        wait_until(psutil.Process(process.pid).children, process)
        process.send_signal(signal.SIGSTOP)
        wait_until(lambda: read_record(record).signature not in (before, None), process)
    finally:
        kill(process)
    change_settings(finished_study, so_power={})
    assert "normalize_so_power" in snakemake(finished_study, "--dry-run").jobs
    snakemake(finished_study, table)
    assert (finished_study / table).read_bytes() == (base_study / table).read_bytes()


@pytest.fixture
def small_disk(new_study):
    """A file system of 30 MB over the study: the words that run a command there, and its path."""
    mount = (
        'cp -a "$0" "$0.aside" && mount -t tmpfs -o size=30m tmpfs "$0" && cp -a "$0.aside"/* "$0"'
    )
    command = ["unshare", "--map-root-user", "--mount", "sh", "-c", f"{mount} && echo && cat"]
    if not shutil.which("unshare"):
        pytest.skip("needs Linux's unshare")
    with subprocess.Popen([*command, new_study], stdin=PIPE, stdout=PIPE) as holder:
        if not holder.stdout.readline():
            pytest.skip("needs permission to mount a file system in a namespace")
        enter = ["nsenter", f"--target={holder.pid}", "--user", "--mount", "--preserve-credentials"]
        yield [*enter, "env", "-C", new_study], Path(f"/proc/{holder.pid}/root{new_study}")


def test_a_full_disk_is_foreseen_or_survived(new_study, small_disk, expected):
    there, disk = small_disk

    def ended(process):
        status, output = process.wait(), (new_study / "run.log").read_text()
        assert "Traceback" not in output, output
        return status, output

    (disk / "ballast").write_bytes(bytes(20_000_000))
    status, output = ended(start(new_study, *there, *SNAKEMAKE))
    assert status == 1
    assert re.search(r'needs about \d+ MB more in results.*"keep_spectrograms: false"', output)
    assert "rule compute_spectrogram" not in output

    # Someone else fills the disk after the check.
    (disk / "ballast").unlink()
    process = start(new_study, *there, *TFPEAKS_RUN)
    wait_until(lambda: "Computing" in (new_study / "run.log").read_text(), process)
    with suppress(OSError):
        (disk / "ballast").write_bytes(bytes(30_000_000))
    status, output = ended(process)
    assert status == 1
    assert "The disk is full" in output

    (disk / "ballast").unlink()
    assert ended(start(new_study, *there, *SNAKEMAKE))[0] == 0
    assert_same_results(disk / A, expected)
