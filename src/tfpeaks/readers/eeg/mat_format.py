"""Recordings in MATLAB files: plain variables, or EEGLAB's and FieldTrip's structures."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tfpeaks.errors import InputError
from tfpeaks.readers.eeg.channels import Channel
from tfpeaks.readers.eeg.time_column import column_timing, even_timing
from tfpeaks.readers.eeg.traces import Trace, settle_rate
from tfpeaks.utils import limits

_RATES = ("fs", "srate", "sfreq", "fsample", "sf", "sr", "samplingrate", "samplerate", "rate")
_RATES_IN_FULL = ("samplingfrequency", "samplingfreq", "samplefrequency")
_LABELS = ("labels", "label", "channels", "channellabels", "channelnames", "chnames", "chanlocs")
_TIMES = ("t", "time", "times")
_UNITS = ("unit", "units")


class MatRecording:
    """The longest numeric arrays of a file are its channels. The longer side is time."""

    def __init__(self, variables: dict[str, Any], file_name: str) -> None:
        self._name = file_name
        self._variables = list(_flattened(variables))
        arrays = [(name, value) for name, value in self._variables if _is_signal(value)]
        length = max((max(value.shape) for _, value in arrays), default=0)
        self._times = None
        self._vectors: list[NDArray[Any]] = []
        labels: list[str] = []
        for name, value in arrays:
            if max(value.shape) == length and _key(name) in _TIMES and value.ndim == 1:
                self._times = value
            elif max(value.shape) == length:
                rows = np.atleast_2d(value if value.shape[-1] == length else value.T)
                self._vectors.extend(rows)
                labels.extend(self._labels(name, len(rows), alone=not labels))
        if not labels:
            raise InputError(
                f"{file_name} has no continuous signal. Save each channel as a vector, or all as "
                'a matrix of channels by samples, with the rate in Hz as "Fs".'
            )
        unit = next((v for n, v in self._variables if _key(n) in _UNITS and isinstance(v, str)), "")
        self._rate = self._stated_rate()
        self.gives_rate = self._rate is not None or self._times is not None
        self.channels: Sequence[Channel] = [Channel(label, self._rate, unit) for label in labels]

    def read(self, indices: Sequence[int], sampling_rate: float | None) -> list[Trace]:
        """The given channels."""
        if self._times is None:
            timing = even_timing(self._rate, sampling_rate, self._name)
        else:
            rate = settle_rate(self._rate, sampling_rate, self._name) if self._rate else None
            timing = column_timing(
                self._times.astype(float), None, rate or sampling_rate, self._name
            )
        return [timing.trace(self._vectors[i].astype(np.float64), self._name) for i in indices]

    def _stated_rate(self) -> float | None:
        rates = {
            float(value)
            for name, value in self._variables
            if _key(name) in _RATES + _RATES_IN_FULL and isinstance(value, int | float)
        }
        rates = {rate for rate in rates if math.isfinite(rate) and rate > 0}
        return rates.pop() if len(rates) == 1 else None

    def _labels(self, variable: str, count: int, alone: bool) -> list[str]:
        """The labels of a matrix's rows, from a list of that length. A vector has its own name."""
        if count == 1 and not (alone and _key(variable) in ("data", "trial", "signal", "eeg")):
            return [variable]
        for name, value in self._variables:
            if isinstance(value, dict):  # v7.3 gives an array of structures as one of lists
                value = value.get("labels")
            items = list(value) if isinstance(value, list) or np.ndim(value) == 1 else [value]
            if _key(name) in _LABELS and len(items) == count:
                items = [item.get("labels") if isinstance(item, dict) else item for item in items]
                if all(isinstance(item, str) for item in items):
                    return [item.strip() for item in items]
        return [variable] if count == 1 else [""] * count


def is_eeglab_dataset(variables: dict[str, Any]) -> bool:
    """Whether the variables are a whole dataset as EEGLAB saves it, and not only some fields."""
    return {"data", "nbchan", "pnts", "srate"} <= {name for name, _ in _flattened(variables)}


def holds_eeglab_samples(variables: dict[str, Any]) -> bool:
    """Whether a dataset has its samples in itself, and is not cut into epochs."""
    fields = dict(_flattened(variables))
    return _is_signal(fields["data"]) and np.array_equal(fields.get("trials", 1), 1)


def _flattened(fields: dict[str, Any], depth: int = 0) -> Iterator[tuple[str, Any]]:
    """Every variable, and the fields of structures."""
    for name, value in fields.items():
        if isinstance(value, dict) and depth < 2 and _key(name) not in _LABELS:
            yield from _flattened(value, depth + 1)
        elif not name.startswith("__"):
            yield name, value


def _key(name: str) -> str:
    return name.lower().replace("_", "")


def _is_signal(value: Any) -> bool:
    if not isinstance(value, np.ndarray) or value.dtype.kind not in "fiu" or not value.size:
        return False
    is_matrix = value.ndim == 2 and min(value.shape) <= min(limits.CHANNELS, max(value.shape) / 20)
    return value.ndim == 1 or is_matrix
