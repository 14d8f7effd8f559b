"""What a stage is told, and the frame in which its script runs."""

import logging
import re
import sys
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tfpeaks.errors import InputError
from tfpeaks.settings.parse import is_section, keys_of, parse
from tfpeaks.settings.schema import Section, Settings
from tfpeaks.utils.progress import logger
from tfpeaks.workflow.disk import DISK_FULL, is_disk_full
from tfpeaks.workflow.lock import locked_job

ALL_KEYS = keys_of(Settings)


def plain(value: Any) -> Any:
    """Settings as dicts, lists, numbers and text."""
    if isinstance(value, Section):
        value = vars(value)
    if isinstance(value, Mapping):
        return {name: plain(entry) for name, entry in value.items()}
    return [plain(entry) for entry in value] if isinstance(value, tuple) else value


def pick_settings(settings: Settings, wanted: Iterable[str]) -> dict[str, Any]:
    """Dotted keys and their values, for names such as ``peaks`` and, to leave out, ``-peaks.x``.

    A section comes without its ``enabled``: switching an analysis on or off changes no result.
    """
    keys: list[str] = []
    for name in wanted:
        bare = name.removeprefix("-")
        matches = [key for key in ALL_KEYS if key == bare or key.startswith(f"{bare}.")]
        if not matches:
            raise KeyError(f"{name} is not a setting")
        keys = [key for key in keys if key not in matches]
        if name == bare:
            keys += [key for key in matches if key != f"{bare}.enabled"]
    picked = {}
    for key in sorted(keys):
        value = settings
        for part in key.split("."):
            value = getattr(value, part)
        picked[key] = plain(value)
    return picked


def settings_from(picked: Mapping[str, Any], kind: Any = Settings, prefix: str = "") -> Any:
    """Settings that hold only what `pick_settings` picked."""
    values = {}
    for name, field in kind.__annotations__.items():
        if is_section(field):
            values[name] = settings_from(picked, field, f"{prefix}{name}.")
        elif prefix + name in picked:
            values[name] = parse(field, picked[prefix + name], prefix + name, [])
    return kind(**values)


@contextmanager
def running(log_path: str, stage: Mapping[str, Any]) -> Iterator[Settings]:
    """Yield a stage's settings, and send its messages to its log and to the terminal.

    A fault in the input or a full disk ends the process with a message. Any other exception is a
    fault of ours, and keeps its traceback.
    """
    terminal = logging.StreamHandler()
    terminal.setLevel(logging.INFO)
    where = "/".join(Path(log_path).with_suffix("").parts[-3:]).rpartition("logs/")[2]
    terminal.setFormatter(logging.Formatter("%(where)s: %(message)s", defaults={"where": where}))
    logging.raiseExceptions = False  # a log that cannot be written is not worth a traceback
    logger.setLevel(logging.DEBUG)
    logger.handlers = [terminal]
    started = time.monotonic()
    try:
        with locked_job():
            log = logging.FileHandler(log_path, "w", encoding="utf-8")
            log.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
            logger.addHandler(log)
            logger.debug("Settings: %s", stage["settings"])
            yield settings_from(stage["settings"])
    except InputError as error:
        logger.error("%s", error)
        sys.exit(1)
    except BaseException as error:
        if is_disk_full(error):
            logger.error(DISK_FULL)
            sys.exit(1)
        logger.debug("The stage failed.", exc_info=True)
        raise
    wall_s, cpu_s = time.monotonic() - started, time.process_time()
    logger.debug("Done in %.2f s; %.2f s of CPU with imports; %.0f MB.", wall_s, cpu_s, peak_mb())


def peak_mb() -> float:
    """The most memory that this process has held. Snakemake's benchmarks only sample it."""
    status = Path("/proc/self/status")
    found = re.search(r"VmHWM:\s*(\d+) kB", status.read_text()) if status.exists() else None
    return int(found[1]) * 1024 / 1e6 if found else float("nan")
