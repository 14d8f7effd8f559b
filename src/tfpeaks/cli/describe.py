"""What `tfpeaks inspect` says about a file."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from tfpeaks.data.alignment import align_hypnogram
from tfpeaks.eeg import Eeg
from tfpeaks.errors import InputError
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.readers.eeg.edf_format import EdfRecording
from tfpeaks.readers.eeg.formats import open_recording
from tfpeaks.readers.eeg.read import read_eeg
from tfpeaks.readers.eeg.traces import Recording
from tfpeaks.readers.eeg.units import microvolts_in
from tfpeaks.readers.hypnogram.read import read_hypnogram
from tfpeaks.readers.hypnogram.scoring import NoStagesError, UndecidedError
from tfpeaks.readers.study.folder import as_recording
from tfpeaks.stages import SCORED, Stage
from tfpeaks.utils.times import length_text

_ANY_RATE_HZ = 1000.0  # lets the samples of a file without a rate be described

_Options = Mapping[str, Any]


def describe_file(path: Path, eeg_options: _Options, hypnogram_options: _Options) -> list[str]:
    """Lines about a recording or a hypnogram. The options are those of their readers."""
    says_eeg = any(value is not None for value in eeg_options.values())
    recording = open_recording(path) if says_eeg else as_recording(path)
    if recording:
        lines, warnings = _recording(path, recording, eeg_options, hypnogram_options)
    else:
        try:
            night = read_hypnogram(path, **hypnogram_options)
            lines, warnings = [f"{path.name}: a hypnogram", *_stages(night)], list(night.warnings)
        except UndecidedError as error:
            lines, warnings = [f"{path.name}: a hypnogram"], [str(error)]
    notes = [f"Warning: {warning}" for warning in dict.fromkeys(warnings)]
    return [*lines, "", *(notes or ["No warnings."])]


def _recording(
    path: Path, recording: Recording, options: _Options, hypnogram_options: _Options
) -> tuple[list[str], list[str]]:
    warnings: list[str] = []
    has_rate = recording.gives_rate or options["sampling_rate"] is not None
    if not has_rate:
        warnings.append(f'{path.name} does not give its sampling rate. Set "sampling_rate".')
        options = {**options, "sampling_rate": _ANY_RATE_HZ}
    rows, eeg = _channels(path, recording, options, has_rate, warnings)
    title = f"{path.name}: a recording"
    if eeg:
        size = length_text(eeg.duration_s) if has_rate else f"{len(eeg.samples):,} samples"
        title += f" of {size}"
        title += f", starting at {eeg.start:%H:%M:%S}" if eeg.start else ""
    lines = [title, "", *_table(rows)]
    if isinstance(recording, EdfRecording):
        try:
            night = read_hypnogram(path, **hypnogram_options)
            night = align_hypnogram(night, eeg.duration_s, eeg.start) if eeg else night
            lines += ["", "Its annotations hold a hypnogram.", *_stages(night)]
            warnings += night.warnings
        except InputError as error:
            warnings += [] if isinstance(error, NoStagesError) else [str(error)]
    return lines, warnings


def _channels(
    path: Path, recording: Recording, options: _Options, has_rate: bool, warnings: list[str]
) -> tuple[list[list[str]], Eeg | None]:
    """A row for each channel, and the last one that could be read. Adds to the warnings."""
    rows, eeg = [["", "channel", "rate (Hz)", "unit", "SD (uV)", "missing"]], None
    if options["channel"]:
        eeg = read_eeg(path, **options)
        warnings += eeg.warnings
        rate_text = f"{eeg.sampling_rate:g}" if has_rate else ""
        return [*rows, ["", eeg.channel, rate_text, "uV", *_figures(eeg, warnings)]], eeg
    for index, (label, rate, unit) in enumerate(recording.channels):
        figures = ["", ""]
        if not unit or microvolts_in(unit) or "V" in unit or options["unit"]:
            try:
                eeg = read_eeg(path, index, options["sampling_rate"], options["unit"])
                warnings += eeg.warnings
                figures, rate = _figures(eeg, warnings), eeg.sampling_rate
            except InputError as error:
                warnings.append(str(error))
        rows.append([str(index), label, f"{rate:g}" if rate and has_rate else "", unit, *figures])
    labels = [channel.label for channel in recording.channels]
    if repeated := sorted({label for label in labels if label and labels.count(label) > 1}):
        warnings.append(f"Labels repeat: {', '.join(repeated)}. Choose those channels by number.")
    return rows, eeg


def _figures(eeg: Eeg, warnings: list[str]) -> list[str]:
    present = eeg.samples[np.isfinite(eeg.samples)]
    if present.min() == present.max():
        warnings.append(f'Channel "{eeg.channel}" of {eeg.source} is flat.')
    return [f"{present.std():.4g}", f"{1 - len(present) / len(eeg.samples):.1%}"]


def _stages(night: Hypnogram) -> list[str]:
    span_s = night.ends[-1] - night.onsets[0]
    facts = [f"It covers {length_text(span_s)}, from {night.onsets[0]:.10g} s."]
    if night.start is not None:
        facts.append(f"Second 0 is at {night.start:%H:%M:%S}.")
    if night.epoch_s:
        facts.append(f"Its epochs are taken to last {night.epoch_s:g} s.")
    if night.open_ended:
        facts.append("Its last stage will last to the end of the recording.")
    seconds = {s.name: night.durations[night.stages == s].sum() for s in (*SCORED, Stage.ARTIFACT)}
    seconds["artifact"] = seconds.pop(Stage.ARTIFACT.name)
    seconds["unscored"] = max(span_s - sum(seconds.values()), 0)
    rows = [[name, f"{total / 60:.1f}", f"{total / span_s:.0%}"] for name, total in seconds.items()]
    return [" ".join(facts), "", *_table([["stage", "minutes", "share"], *rows])]


def _table(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
