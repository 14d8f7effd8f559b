# Paths, and the helpers that every family of rules shares.

import inspect
import math
import os
from functools import cache

from tfpeaks.utils.paths import WORKFLOW
from tfpeaks.storage.atomic import read_json
from tfpeaks.workflow.digest import code_digest
from tfpeaks.workflow.extent import ASSUMED_RATE_HZ, apparent_hours
from tfpeaks.workflow.job import pick_settings

SETTINGS = STUDY.settings
RESULTS = STUDY.results
FOLDER = f"{RESULTS}/recordings/{{recording}}/{{channel}}"
WORK = f"{FOLDER}/work"
GROUP = f"{RESULTS}/group/{{channel}}"

SIGNAL = f"{WORK}/signal.npz"
ARTIFACTS = f"{WORK}/artifacts.npz"
HYPNOGRAM = f"{WORK}/hypnogram.npz"
SPECTROGRAM = f"{FOLDER}/spectrogram.npz"
RAW_SO_POWER = f"{WORK}/so_power_db.npz"
SO_POWER = f"{WORK}/so_power.npz"
SO_PHASE = f"{WORK}/so_phase.npz"
PEAKS = f"{WORK}/peaks.npz"
HISTOGRAMS = f"{FOLDER}/histograms.npz"
EEG_VERDICT = f"{WORK}/eeg_verdict.json"

# The settings behind histograms.counted.
COUNTED_TIME = ("histograms.stages", "histograms.sleep_period_margin_min")

# Path patterns of the default target.
OFFERED = []
# Family of Measures -> its path pattern, per recording or per channel.
MEASURES = {}

# A cohort keeps the cores busy with whole recordings; only a small one gains by sharing them.
UNITS = len(STUDY.recordings) * len(STUDY.channels)
THREADS = max(1, min(8, (workflow.resource_settings.cores or 1) // UNITS))
# Whether this process submits jobs: --jobs stands for --cores in a local run.
ON_CLUSTER = workflow.is_main_process and workflow.resource_settings.nodes is not None


wildcard_constraints:
    recording="[^/]+",
    channel="[^/]+",


def offer(*patterns, when=True):
    """Add outputs to the default target, for each usable recording or channel."""
    if when:
        OFFERED.extend(map(str, patterns))


def stage(rule_name, *keys):
    """The one param that reruns a rule when its settings, or the code that it uses, change."""
    script = WORKFLOW / "scripts" / f"{rule_name}.py"
    return {"settings": pick_settings(SETTINGS, keys), "code": code_digest(script)}


def log_of(rule_name, per="{recording}/{channel}"):
    """`per` is "{channel}" for a rule of one channel's cohort, and "" for one of the study."""
    return os.path.join(RESULTS, "logs", per, f"{rule_name}.log")


def benchmark_of(rule_name, per="{recording}/{channel}"):
    return os.path.join(RESULTS, "benchmarks", per, f"{rule_name}.tsv")


def title(wildcards):
    return STUDY.title(wildcards.channel, wildcards.get("recording"))


@cache
def read_once(path, modified):
    return read_json(path)


def usable():
    """Channel -> the recordings that passed, as folder names. Waits for the checkpoint."""
    path = str(checkpoints.gather_verdicts.get().output.usable)
    return read_once(path, os.stat(path).st_mtime_ns)


def paths_of(pattern, channel=None):
    """A pattern filled in for each usable recording of one channel or of all, in cohort order."""
    cohorts = {channel: usable().get(channel, [])} if channel else usable()
    if "{recording}" in pattern:
        return [pattern.format(recording=r, channel=c) for c in cohorts for r in cohorts[c]]
    return [pattern.format(channel=c) for c in cohorts] if "{channel}" in pattern else [pattern]


def each(pattern):
    """An input function: the pattern for the rule's channel, or for all if it has none."""
    return lambda wildcards: paths_of(pattern, wildcards.get("channel"))


def cohort(wildcards):
    """A param: name, folder, subject and night of the channel's usable recordings."""
    return [STUDY.describe(folder) for folder in usable().get(wildcards.channel, [])]


def cohort_with_columns(wildcards):
    """The same with the sheet's columns, for the rules that a new label or covariate reruns."""
    return [
        who | {"columns": dict(sorted(STUDY.recordings[who["folder"]].columns.items()))}
        for who in cohort(wildcards)
    ]


def study_units(wildcards):
    """A param: each usable recording with its channel, in the order of each() over all channels."""
    return [
        STUDY.describe(recording) | {"channel": STUDY.channels[channel], "channel_folder": channel}
        for channel, recordings in usable().items()
        for recording in recordings
    ]


def offered_outputs(wildcards):
    if not usable():
        return rules.refuse_run.output
    return [path for pattern in OFFERED for path in paths_of(pattern)]


def extent_of(recording, channel):
    """A recording's hours and its rate in Hz: as read, or as they seem until then."""
    path = EEG_VERDICT.format(recording=recording, channel=channel)
    try:
        verdict = read_once(path, os.stat(path).st_mtime_ns)
        hours, rate_hz = verdict.get("analysed_s", 0) / 3600, verdict.get("sampling_rate")
    except (FileNotFoundError, ValueError):
        hours, rate_hz = hours_of_file(recording), None
    return hours, SETTINGS.signal.resample_hz or rate_hz or ASSUMED_RATE_HZ


def hours_of_file(recording):
    if STUDY.simulated:
        return STUDY.simulated[recording].minutes / 60
    return apparent_hours(STUDY.recordings[recording].eeg)


def size_of(wildcards):
    """Hours of one recording, or the number of recordings for a rule of the cohort."""
    if wildcards.get("recording") is None:
        return len(STUDY.recordings)
    return extent_of(wildcards.recording, wildcards.channel)[0]


def signed(function):
    """With its signature worked out, which Snakemake would otherwise do for every job."""
    function.__signature__ = inspect.signature(function)
    return function


def scaled(base, per_size):
    """A resource (MB or minutes) that grows with size_of(), and with each retry."""
    return signed(
        lambda wildcards, attempt: attempt * math.ceil(base + per_size * size_of(wildcards))
    )


def all_units(pattern):
    """A pattern filled in for every recording of the sheet, usable or not."""
    return [
        pattern.format(recording=r, channel=c) for c in STUDY.channels for r in STUDY.recordings
    ]


def eeg_source(wildcards):
    return STUDY.eeg_source(wildcards.recording, wildcards.channel)


def hypnogram_source(wildcards):
    return STUDY.hypnogram_source(wildcards.recording)


def artifact_source(wildcards):
    return STUDY.artifact_source(wildcards.recording)


def file_of(source):
    """An input function for a user's file. A missing one gets a verdict, and stops nothing."""

    def existing(wildcards):
        file = source(wildcards)["file"]
        return [file["path"]] if file and file["stamp"] else []

    return existing
