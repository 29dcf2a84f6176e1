"""Run one kernel on several cores.

Kernels that release the GIL on a plain thread pool survive ``fork`` and calls from several Python threads.
Each of numba's own threading layers fails at one of the two.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache

# The kernels are bound by memory traffic, which more threads than this do not relieve.
_MOST_THREADS = 8
# Waking a thread costs tens of microseconds, so a share must take longer than that.
_LEAST_SHARE_NANOSECONDS = 100_000


def core_count() -> int:
    return (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()) or 1


@cache
def thread_count() -> int:
    return min(core_count(), _MOST_THREADS)


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(_MOST_THREADS - 1, thread_name_prefix="survsig")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)


def in_shares(task: Callable[[int, int], object], nanoseconds: float) -> None:
    """Call ``task(share, shares)`` for every share of a job that would take one core this long."""
    shares = max(1, min(thread_count(), int(nanoseconds // _LEAST_SHARE_NANOSECONDS)))
    others = [_pool().submit(task, share, shares) for share in range(1, shares)]
    task(0, shares)
    for other in others:
        other.result()
