"""Where replications run: on this machine's cores, on an executor, or on a Dask cluster."""

import contextlib
import pickle
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from typing import Any, NamedTuple

from survsig.engine.runtime.threads import core_count
from survsig.errors import InputError

# Long enough to hide the cost of handing a block over, and short enough for Ctrl-C and time limits.
_LOCAL_BLOCK_SECONDS = 0.05
_REMOTE_BLOCK_SECONDS = 0.4
_USUAL_WORKERS = 16
_SECONDS_TO_COUNT = 1.0


class Workers(NamedTuple):
    executor: Executor
    # The threads of each worker, by its name. A cluster may grow and shrink while it works.
    threads: Callable[[], dict[str, int]]
    block_seconds: float
    # The standard library's pools say so when they lose a worker. Other executors may just never answer.
    reports_losses: bool = True
    # Its workers can be seen to come and go.
    is_cluster: bool = False
    # It starts workers on demand, which may have to queue for a machine.
    is_adaptive: bool = False


class _InTurn(Executor):
    """In the caller's thread."""

    def submit(self, task: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> "Future[Any]":
        future: Future[Any] = Future()
        future.set_result(task(*arguments, **keywords))
        return future


@contextlib.contextmanager
def workers_for(executor: Any, cargo: object, may_use_threads: bool) -> Iterator[Workers]:
    """``cargo`` is what the tasks will carry."""
    if executor is None:
        count = core_count() if may_use_threads else 1
        with ThreadPoolExecutor(count, "survsig") if count > 1 else _InTurn() as own:
            yield Workers(own, lambda: {"": count}, _LOCAL_BLOCK_SECONDS)
    elif "distributed" in sys.modules and isinstance(executor, sys.modules["distributed"].Client):
        yield _cluster(executor)
    elif callable(getattr(executor, "submit", None)):
        if isinstance(executor, ProcessPoolExecutor):
            _require_picklable(cargo)
        yield Workers(
            executor,
            lambda: {"": getattr(executor, "_max_workers", _USUAL_WORKERS)},
            _REMOTE_BLOCK_SECONDS,
            reports_losses=type(executor) in (ThreadPoolExecutor, ProcessPoolExecutor),
        )
    else:
        raise InputError(f"executor={executor!r:.60} must be a concurrent.futures executor or a Dask Client")


def _cluster(client: Any) -> Workers:
    # Tasks that were taken for pure would be hashed, and one run could cancel those of another.
    return Workers(
        client.get_executor(pure=False),
        lambda: client.nthreads(callback_timeout=_SECONDS_TO_COUNT),
        _REMOTE_BLOCK_SECONDS,
        reports_losses=False,
        is_cluster=True,
        is_adaptive=getattr(client.cluster, "_adaptive", None) is not None,
    )


def _require_picklable(cargo: object) -> None:
    try:
        pickle.dumps(cargo)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(
            f"the structure function cannot be sent to another process ({error}): define it at the top of a module"
        ) from None
