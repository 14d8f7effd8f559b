"""A study: the checked settings, the recordings and the channels. Loaded before any job."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tfpeaks.errors import InputError
from tfpeaks.group.design import check_design
from tfpeaks.readers.eeg.companions import files_of
from tfpeaks.readers.hypnogram.companions import hypnogram_companions
from tfpeaks.readers.study.config import read_config
from tfpeaks.readers.study.sheet import SheetRow, read_sheet
from tfpeaks.settings.load import resolve
from tfpeaks.settings.schema import Settings
from tfpeaks.simulation.cohort import DemoNight, demo_cohort
from tfpeaks.workflow.job import plain
from tfpeaks.workflow.names import folder_names

ONLY_CHANNEL = "EEG"  # the folder of a channel that the settings do not name


@dataclass(frozen=True)
class Study:
    """``recordings``, ``channels`` and ``simulated`` are keyed by folder name, in sorted order."""

    settings: Settings
    recordings: Mapping[str, SheetRow]
    channels: Mapping[str, str]
    simulated: Mapping[str, DemoNight]

    @property
    def results(self) -> str:
        """The results folder."""
        return os.path.normpath(Path(self.settings.results).expanduser())

    def title(self, channel: str, recording: str | None = None) -> str:
        """For a figure of one recording, or of the cohort."""
        names = [self.recordings[recording].name] if recording else []
        prefix = "Simulated data: " if self.simulated else ""
        title = prefix + ", ".join([*names, self.channels[channel]])
        if self.settings.auto_stage:
            rows = [self.recordings[recording]] if recording else self.recordings.values()
            if any(staged := [row.hypnogram is None for row in rows]):
                title += f" ({'' if all(staged) else 'partly '}automatic stages)"
        return title

    def describe(self, recording: str) -> dict[str, str]:
        """Who a recording is of, without the sheet's other columns."""
        row = self.recordings[recording]
        return {
            "name": row.name,
            "folder": recording,
            "subject": row.subject,
            "night": row.night or "",
        }

    def eeg_source(self, recording: str, channel: str) -> dict[str, Any]:
        """The file and the options by which to read one channel."""
        row, channels = self.recordings[recording], self.settings.channels
        name = self.channels[channel]
        labels = list(channels[name]) if isinstance(channels, Mapping) and channels else [name]
        options = ("sampling_rate", "unit", "invert", "start_s", "end_s", "highpass_hz")
        return {
            "file": self._with_companions(files_of(row.eeg)),
            "labels": [row.channel] if row.channel else labels if channels else None,
            **{option: getattr(row, option) for option in options},
        }

    def hypnogram_source(self, recording: str) -> dict[str, Any]:
        """The file, if any, and the options by which to read and align the stages."""
        row = self.recordings[recording]
        files = [row.hypnogram, *hypnogram_companions(row.hypnogram)] if row.hypnogram else []
        return {
            "file": self._with_companions(files) if files else None,
            "stage_codes": plain(row.stage_codes or self.settings.stage_codes),
            "epoch_s": row.epoch_s,
            "column": row.hypnogram_column,
            "offset_s": row.hypnogram_offset_s or 0.0,
        }

    def artifact_source(self, recording: str) -> dict[str, Any]:
        """The user's list of artifacts, if any, and the epochs that it may count in."""
        path = self.recordings[recording].artifacts
        return {"file": self._file(path), "epochs": plain(self.settings.epochs) if path else None}

    def _with_companions(self, paths: Sequence[Path]) -> dict[str, Any] | None:
        """The first file, with the others that are read with it, if there are any."""
        first, *others = map(self._file, paths)
        return first | {"companions": others} if first and others else first

    def _file(self, path: Path | None) -> dict[str, Any] | None:
        """A path with a stamp that changes when the file appears, or is swapped for an older one.

        The stamp of a file that cannot be read is None.
        """
        if path is None:
            return None
        stamp: Any = None
        if self.simulated:
            stamp = "simulated"
        elif os.access(path, os.R_OK) and path.is_file():
            status = path.stat()
            stamp = [status.st_size, int(status.st_mtime)]
        # Relative where possible, so that moving the whole study reruns nothing.
        return {"path": str(path).removeprefix(f"{Path.cwd()}{os.sep}"), "stamp": stamp}


def load_study(config: Mapping[str, Any], config_files: Sequence[str | Path] = ()) -> Study:
    """Check the settings and the sample sheet. A relative sheet lies beside the config file."""
    written = [(Path(path), read_config(path)) for path in config_files]
    source = " and ".join(path.name for path, _ in written) or "the settings"
    settings = resolve(config, source)
    if set(settings.results) & set("{}\n") or Path(settings.results).expanduser().is_file():
        raise InputError(f'"results" in {source} must name a folder, with no braces in its path.')
    channels = folder_names(settings.channels or [ONLY_CHANNEL], f'"channels" in {source}')
    if settings.recordings is None:
        _require_no_study_in(Path(settings.results).expanduser())
        nights = {f"{night.subject}_{night.night}": night for night in demo_cohort(settings.demo)}
        rows = [_demo_row(name, night, Path(settings.results)) for name, night in nights.items()]
        sheet = Path("the demo")
    else:
        sheet = Path(settings.recordings).expanduser()
        for path, values in reversed(written):
            if settings.recordings in map(str, values.values()) and (path.parent / sheet).exists():
                sheet = path.parent / sheet
                break
        nights, rows = {}, list(read_sheet(sheet))
    if faults := _faults(settings, rows, sheet.name):
        raise InputError("\n  ".join([f"{source} and {sheet.name} do not fit together:", *faults]))
    by_name = {row.name: row for row in rows}
    folders = folder_names((row.name for row in rows), sheet.name)
    return Study(settings, {f: by_name[name] for f, name in folders.items()}, channels, nights)


def _require_no_study_in(results: Path) -> None:
    """A forgotten --configfile must not put simulated numbers in the place of a study's."""
    record = results / "provenance.json"
    if record.is_file() and re.search(rb'"recordings":\s*"', record.read_bytes()):
        raise InputError(
            f"{results} holds the results of a study, which the demo would overwrite. Name "
            'its settings ("tfpeaks run study.yaml", or --configfile for Snakemake), or give '
            "the demo --config results=demo."
        )


def _faults(settings: Settings, rows: Sequence[SheetRow], sheet: str) -> list[str]:
    faults = check_design([row.columns for row in rows], settings.group)
    if len(settings.channels) > 1 and any(row.channel for row in rows):
        faults.append(
            f'The "channel" column of {sheet} gives one label, but "channels" names several. Empty '
            "the column, and list each channel's labels as channels: {name: [label, label]}."
        )
    if settings.histograms.so_power.range == "auto" and settings.group.enabled and len(rows) > 1:
        faults.append(
            '"histograms.so_power.range" is auto, which gives each recording its own axis, so they '
            'cannot be stacked. Give a range, or set "group.enabled" to false.'
        )
    return faults


def _demo_row(name: str, night: DemoNight, results: Path) -> SheetRow:
    folder = Path(os.path.normpath(results.expanduser())) / "simulated"
    columns = {key: str(getattr(night, key)) for key in ("subject", "night", "group", "age", "sex")}
    return SheetRow(
        row=0,
        name=name,
        subject=night.subject,
        night=night.night,
        group=night.group,
        eeg=folder / f"{name}.edf",
        hypnogram=folder / f"{name}_hypnogram.txt",
        artifacts=None,
        channel=None,
        sampling_rate=None,
        unit=None,
        invert=False,
        start_s=None,
        end_s=None,
        stage_codes=None,
        epoch_s=None,
        hypnogram_column=None,
        hypnogram_offset_s=0.0,
        columns=columns,
    )
