"""The EOG and the chin EMG that were recorded with an EEG, for staging."""

from collections.abc import Callable, Iterator, Sequence

from tfpeaks.eeg import Eeg, file_facts
from tfpeaks.errors import InputError
from tfpeaks.readers.eeg.read import list_channels, read_eeg
from tfpeaks.utils.eye_and_chin import emg_order, eog_order


def eog_channels(eeg: Eeg) -> Iterator[Eeg]:
    """Those of the EEG's file or Raw, best first. Each is read when it is asked for."""
    yield from file_facts(eeg).eog
    yield from _from_file(eeg, eog_order)


def emg_channels(eeg: Eeg) -> Iterator[Eeg]:
    """As `eog_channels`."""
    yield from file_facts(eeg).emg
    yield from _from_file(eeg, emg_order)


def _from_file(eeg: Eeg, order: Callable[[Sequence[str]], list[int]]) -> Iterator[Eeg]:
    if (path := file_facts(eeg).path) is None:
        return
    try:
        channels = list_channels(path)
    except InputError:  # the file may have been moved since its EEG was read
        return
    for index in order([channel.label for channel in channels]):
        if channels[index].label != eeg.channel:
            rate = None if channels[index].sampling_rate else eeg.sampling_rate
            try:
                yield read_eeg(path, index, rate)
            except InputError:  # a damaged channel is no reason to refuse the EEG
                continue
