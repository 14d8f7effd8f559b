"""Tell a recording's format by its content."""

from pathlib import Path

from tfpeaks.errors import InputError
from tfpeaks.readers.edf.header import is_edf
from tfpeaks.readers.eeg.edf_format import EdfRecording
from tfpeaks.readers.eeg.mat_format import MatRecording
from tfpeaks.readers.eeg.npy_format import NpyRecording
from tfpeaks.readers.eeg.text_format import TextRecording
from tfpeaks.readers.eeg.traces import Recording
from tfpeaks.readers.text.decode import read_head


def open_recording(path: Path) -> Recording:
    """The reader for a file's format, which is told by its content."""
    head = read_head(path)
    recording: Recording
    if head.startswith(b"\x93NUMPY"):
        recording = NpyRecording(path)
    elif head.startswith(b"MATLAB") or (path.suffix.lower() == ".mat" and b"\x00" in head):
        recording = MatRecording(path)
    elif is_edf(path):
        recording = EdfRecording(path)
    else:
        recording = TextRecording(path)
    if not recording.channels:
        raise InputError(
            f"{path.name} has no signal, only annotations or text. Give the recording itself."
        )
    return recording
