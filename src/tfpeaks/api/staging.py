"""Automatic sleep stages."""

from collections.abc import Callable, Iterable

from tfpeaks.eeg import Eeg, require_eeg
from tfpeaks.errors import InputError
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.readers.eeg.eye_and_chin import emg_channels, eog_channels
from tfpeaks.settings.load import SettingsLike, resolve
from tfpeaks.sleep.staging import stage_night
from tfpeaks.utils.arguments import reads_arguments
from tfpeaks.utils.progress import warn


@reads_arguments
def stage_sleep(
    eeg: Eeg,
    settings: SettingsLike = None,
    *,
    eog: Eeg | bool = True,
    emg: Eeg | bool = True,
    start_s: float | None = None,
    end_s: float | None = None,
    invert: bool = False,
) -> Hypnogram:
    """The stage of each 30 s epoch by YASA's classifier, with its ``confidence``.

    ``eog`` and ``emg`` are True for those of the EEG's file or Raw, False for none, or a channel
    that starts with the EEG. ``start_s`` and ``end_s`` choose the night in a longer recording.
    Epochs that are mostly missing are unknown.
    """
    require_eeg(eeg)
    others = _others("eog", eog, eeg, eog_channels), _others("emg", emg, eeg, emg_channels)
    night = stage_night(eeg, *others, resolve(settings), start_s, end_s, invert)
    warn(night.warnings)
    return night


def _others(
    name: str, given: object, eeg: Eeg, recorded: Callable[[Eeg], Iterable[Eeg]]
) -> Iterable[Eeg]:
    if given is None or isinstance(given, bool):
        return recorded(eeg) if given else ()
    if not isinstance(given, Eeg):
        raise InputError(
            f'"{name}" is {given!r:.80}. Give True, False, or a channel as read_eeg() gives it.'
        )
    if abs(given.duration_s - eeg.duration_s) > 1:
        raise InputError(
            f'"{name}" lasts {given.duration_s:g} s and the EEG {eeg.duration_s:g} s. Give '
            "channels that start and end together."
        )
    return (given,)
