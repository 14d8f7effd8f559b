"""Whether a file is a recording or a hypnogram, judged by its content."""

from pathlib import Path

from tfpeaks.errors import InputError
from tfpeaks.readers.edf.header import is_edf, read_edf_header
from tfpeaks.readers.eeg.companions import format_of, main_file
from tfpeaks.readers.eeg.edf_format import EdfRecording
from tfpeaks.readers.eeg.formats import open_recording
from tfpeaks.readers.eeg.mat_format import MatRecording
from tfpeaks.readers.eeg.mne_format import MneRecording
from tfpeaks.readers.eeg.npy_format import NpyRecording
from tfpeaks.readers.eeg.text_format import TextRecording
from tfpeaks.readers.eeg.traces import Recording
from tfpeaks.readers.hypnogram.read import read_hypnogram
from tfpeaks.readers.hypnogram.scoring import UndecidedError
from tfpeaks.readers.study.montage import may_be_eeg
from tfpeaks.readers.text.decode import size_of
from tfpeaks.readers.text.packed import without_gz

ARRAY_SUFFIXES = (".npy", ".mat")

_LARGE_BYTES = 200_000


def as_recording(path: Path) -> Recording | None:
    """The file as a recording, or None if it is rather a hypnogram."""
    try:
        recording = open_recording(path)
    except InputError:
        if format_of(main_file(path)):
            raise
        if is_edf(path):
            if all(signal.is_annotations for signal in read_edf_header(path).signals):
                return None
        elif without_gz(path).suffix.lower() not in ARRAY_SUFFIXES or _has_stages(path):
            return None
        raise
    if isinstance(recording, TextRecording) and not recording.looks_like_eeg:
        return None
    return recording if _is_surely_eeg(recording, path) or not _has_stages(path) else None


def may_hold_stages(recording: Recording) -> bool:
    """Whether a recording's format has room for its scoring, in a form that is read."""
    return isinstance(recording, EdfRecording | MatRecording)


def hypnogram_fault(path: Path) -> InputError | None:
    """Why a file cannot be read as a hypnogram without any option."""
    try:
        read_hypnogram(path)
    except InputError as error:
        return error
    return None


def _has_stages(path: Path) -> bool:
    return isinstance(hypnogram_fault(path), UndecidedError | None)


def _is_surely_eeg(recording: Recording, path: Path) -> bool:
    """Stages come as signals and arrays too, but slowly or in small files."""
    if isinstance(recording, MneRecording):
        return True
    if any(channel.sampling_rate for channel in recording.channels):
        return any(map(may_be_eeg, recording.channels))
    return not isinstance(recording, NpyRecording) and size_of(path) > _LARGE_BYTES
