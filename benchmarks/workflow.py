"""The cost of real Snakemake runs, in all and job by job."""

import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from benchmarks.inputs import NIGHT_HOURS, write_night
from benchmarks.library import SHARPER
from benchmarks.table import Row
from tfpeaks.utils.paths import WORKFLOW

SUMMARY = "results/recordings/night/C3/summary.png"


def run(
    folder: Path, *targets: str, snakefile: Path = WORKFLOW / "Snakefile", **settings: Any
) -> float:
    """Wall seconds of a run on two cores."""
    study = {"recordings": "recordings.tsv", "channels": ["C3"], **settings}
    (folder / "study.yaml").write_text(yaml.safe_dump(study))
    command = [sys.executable, "-m", "snakemake", *targets, "--snakefile", snakefile]
    started = time.perf_counter()
    done = subprocess.run(
        [*command, "--cores", "2", "--configfile", "study.yaml"],
        cwd=folder,
        capture_output=True,
        text=True,
    )
    if done.returncode:
        sys.exit(done.stderr)
    return time.perf_counter() - started


def jobs(folder: Path) -> dict[str, tuple[float, float]]:
    """CPU seconds and peak MB of each rule, as its log states them, in the order they ended."""
    logs = sorted((folder / "results" / "logs").rglob("*.log"), key=lambda log: log.stat().st_mtime)
    found = {log.stem: re.search(r"([\d.]+) s of CPU.*; (\w+) MB", log.read_text()) for log in logs}
    return {rule: (float(cost[1]), float(cost[2])) for rule, cost in found.items() if cost}


def largest(what: str, folder: Path, most: float) -> Row:
    """The job that held the most memory."""
    rule, (_, megabytes) = max(jobs(folder).items(), key=lambda job: job[1][1])
    return Row(f"{what}: largest job ({rule})", None, megabytes, "MB", most=most)


def stages(yardstick_s: float) -> Iterator[Row]:
    """An 8 hour night, and then one of 80 hours."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_night(folder, 0.2)
        run(folder)  # compiles
        write_night(folder, NIGHT_HOURS)
        wall_s = run(folder, SUMMARY)
        yield Row("EDF to summary.png, two cores, wall", wall_s, wall_s / yardstick_s, most=1.5)
        rest_s = run(folder)
        yield Row("the rest of the default target, wall", rest_s, rest_s / yardstick_s)
        for rule, (cpu_s, megabytes) in jobs(folder).items():
            yield Row(f"  {rule}, CPU", cpu_s, megabytes, "MB", most=600)
        write_night(folder, 10 * NIGHT_HOURS)
        long_s = run(folder, SUMMARY)
        yield Row("80 h to summary.png, wall", long_s, long_s / wall_s, "times 8 h", most=11)
        run(folder)
        yield largest("80 h", folder, 4000)


def memory(yardstick_s: float) -> Iterator[Row]:
    """A 20-channel, 256 Hz night with every costly option on."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_night(folder, NIGHT_HOURS, channels=20, rate=256)
        run(folder, **SHARPER)
        yield largest("20 channels, 256 Hz", folder, 600)
