"""Tell a recording's format: by its content, and by its suffix for the formats that MNE reads."""

from pathlib import Path

from tfpeaks.errors import InputError
from tfpeaks.readers.edf.header import is_edf
from tfpeaks.readers.eeg.companions import FORMATS, TEXT_HEADERS, format_of, main_file
from tfpeaks.readers.eeg.edf_format import EdfRecording
from tfpeaks.readers.eeg.mat_format import MatRecording, holds_eeglab_samples, is_eeglab_dataset
from tfpeaks.readers.eeg.mne_format import MneRecording
from tfpeaks.readers.eeg.npy_format import NpyRecording
from tfpeaks.readers.eeg.text_format import TextRecording
from tfpeaks.readers.eeg.traces import Recording
from tfpeaks.readers.text.decode import is_binary, read_head
from tfpeaks.readers.text.mat_variables import is_mat, read_variables


def open_recording(path: Path) -> Recording:
    """The reader for a file's format."""
    recording = _reader(path)
    if not recording.channels:
        raise InputError(
            f"{path.name} has no signal, only annotations or text. Give the recording itself."
        )
    return recording


def _reader(path: Path) -> Recording:
    main = main_file(path)
    kind = format_of(main)
    if kind is FORMATS[".mff"] and main.is_dir():
        return MneRecording(main, kind)
    head = read_head(path)
    if head.startswith(b"\x93NUMPY"):
        return NpyRecording(path)
    if is_mat(path):
        variables = read_variables(path)
        if kind is not FORMATS[".set"] or not is_eeglab_dataset(variables):
            return MatRecording(variables, path.name)
        try:
            return MneRecording(main, kind)
        except InputError:  # MNE needs fields that the samples do not, such as those of events
            if not holds_eeglab_samples(variables):
                raise
            return MatRecording(variables, path.name)
    if is_edf(path):
        return EdfRecording(path)
    if kind and main != path:
        return _reader(main)
    if kind and (path.suffix.lower() in TEXT_HEADERS or is_binary(path)):
        return MneRecording(path, kind)
    return TextRecording(path)
