"""Progress of long steps, through the ``tfpeaks`` logger."""

import logging
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")

logger = logging.getLogger("tfpeaks")
INTERVAL_S = 2.0


def warn(warnings: Iterable[str]) -> None:
    """Log each warning, once."""
    for warning in dict.fromkeys(warnings):
        logger.warning(warning)


def progress(items: Iterable[Item], total: int, what: str) -> Iterator[Item]:
    """Pass the items on, logging every few seconds how far the step has come."""
    last, reported = time.monotonic(), False
    for done, item in enumerate(items, start=1):
        yield item
        if time.monotonic() - last >= INTERVAL_S or (reported and done == total):
            logger.info("%s: %d%%", what, 100 * done // total)
            last, reported = time.monotonic(), True
