"""The arguments of public calls, from the forms in which Python users hold them."""

import datetime
import inspect
import math
import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import wraps
from numbers import Real
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import numpy as np

from tfpeaks.errors import InputError
from tfpeaks.utils.arrays import Floats, unmasked
from tfpeaks.utils.truth import truth

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_PATHS = ("path", "folder")
_TIMES = (datetime.timedelta, datetime.date, datetime.time, np.timedelta64, np.datetime64)


def reads_arguments(call: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Pass a call's arguments through `read_arguments`.

    If the call has a path, a failure of the file system becomes an `InputError`.
    """
    signature = inspect.signature(call)
    kinds = {name: parameter.annotation for name, parameter in signature.parameters.items()}

    @wraps(call)
    def reading(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        try:
            given = signature.bind(*args, **kwargs)
        except TypeError as error:
            raise TypeError(f"{call.__name__}(): {error}") from None
        given.arguments.update(read_arguments(given.arguments, kinds))
        path = next((given.arguments[name] for name in _PATHS if name in kinds), None)
        try:
            return call(*given.args, **given.kwargs)
        except OSError as error:
            if path is None:
                raise
            verb = "written" if call.__name__.startswith("save") else "read"
            raise InputError(
                f"{path} cannot be {verb} ({error.strerror or error}). Check the path, its "
                "permissions and the disk."
            ) from error

    return reading


def read_arguments(values: Mapping[str, Any], kinds: Mapping[str, Any]) -> dict[str, Any]:
    """Each value as its name, or its annotation in ``kinds``, asks for it."""
    return {name: _read(name, value, kinds.get(name)) for name, value in values.items()}


def _read(name: str, value: Any, kind: Any) -> Any:
    if kind is bool:
        return _yes_or_no(name, value)
    if name in _PATHS:
        return user_path(name, value)
    if name == "threads":
        return _threads(value)
    if name.endswith(("_s", "_minutes")) and isinstance(value, _TIMES):
        value = float(as_seconds(f'"{name}"', value)) / (1 if name.endswith("_s") else 60)
    if name in ("start_s", "end_s") and value is not None:
        return _number(name, value, "a number of seconds from the recording's first sample")
    return value


def user_path(name: str, value: Any) -> Path:
    """The path, with ``~`` as the home folder."""
    if not isinstance(value, str | os.PathLike) or "\0" in str(value):
        raise InputError(f'"{name}" is {value!r:.80}. Give a path, as text or as a pathlib.Path.')
    with suppress(RuntimeError):  # ~night.edf is a file's name, if there is no such user
        return Path(value).expanduser()
    return Path(value)


def as_seconds(what: str, values: Any) -> Floats:
    """Numbers or timedeltas, in any shape, as seconds. What is masked becomes NaN."""
    try:
        return np.asarray(_seconds(values), dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(
            f"{what} must be given in seconds, as numbers or timedeltas. If you have dates or "
            "clock times, subtract the start of the recording from them."
        ) from None


def _seconds(values: Any) -> Any:
    if isinstance(values, float | int):
        return values
    if isinstance(values, datetime.timedelta):
        return values.total_seconds()
    if isinstance(values, list | tuple):  # numpy would give a number the unit of its neighbour
        return [_seconds(value) for value in values]
    array = unmasked(values)
    if array.dtype.kind == "m":
        return array / np.timedelta64(1, "s")
    if array.dtype.kind == "M":
        raise TypeError("A date is not a length of time.")
    return _seconds(list(array)) if array.dtype == object and array.ndim else array


def _yes_or_no(name: str, value: Any) -> bool:
    meaning = False if value is None else truth(str(value) or "no")
    if meaning is None:
        raise InputError(f'"{name}" is {value!r:.80}. Give True or False, or "yes" or "no".')
    return meaning


def _threads(value: Any) -> int:
    if value is None:
        own = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
        return len(own) or os.cpu_count() or 1
    count = _number("threads", value, "a whole number, or None for all cores")
    return _threads(None) if count == math.inf else int(max(count, 1))


def _number(name: str, value: Any, wanted: str) -> Any:
    with suppress(TypeError, ValueError):
        if not math.isnan(number := float(unmasked(value))):
            return value if isinstance(value, Real) else number
    raise InputError(f'"{name}" is {value!r:.80}. Give {wanted}.')
