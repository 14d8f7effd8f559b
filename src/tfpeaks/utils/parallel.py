"""Work spread over threads, with results in order and only a few in memory."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from threadpoolctl import threadpool_limits

Item = TypeVar("Item")
Result = TypeVar("Result")

AHEAD_PER_THREAD = 3


def map_in_threads(
    work: Callable[[Item], Result], items: Iterable[Item], threads: int
) -> Iterator[Result]:
    """Yield ``work(item)`` for each item. BLAS gets no threads of its own meanwhile."""
    with threadpool_limits(1):
        if threads <= 1:
            yield from map(work, items)
            return
        with ThreadPoolExecutor(threads) as pool:
            pending: deque[Future[Result]] = deque()
            for item in items:
                pending.append(pool.submit(work, item))
                if len(pending) >= AHEAD_PER_THREAD * threads:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()


def spans(length: int, size: int) -> list[tuple[int, int]]:
    """Cut ``range(length)`` into ``(start, stop)`` pieces of ``size``, the last shorter."""
    return [(start, min(start + size, length)) for start in range(0, length, size)]
