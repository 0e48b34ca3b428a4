"""Where jobs are run: in processes on this machine, or on a Dask cluster. Neither is stopped by a crash."""

import gc
import multiprocessing
import os
import pickle
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from queue import Empty, SimpleQueue
from typing import Any, Generic, TypeVar, cast

from lineside.physics.engine import reuse_closed_worlds
from lineside.world.core.errors import InputError, Where

Job = TypeVar("Job")
Result = TypeVar("Result")
_BATCH = 500
_YOUNG_OBJECTS = 100_000
"""Made between two searches for garbage. Most jobs make fewer, and so are searched only once, when they are done."""
_CONNECT_TIMEOUT = 5
"""Seconds to wait for a scheduler."""
_WORKER_TIMEOUT = 30.0
"""Seconds to wait for a worker while there is none."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _serve(work: Callable[[Any], Any], pipe: Connection, parents_end: Connection) -> None:
    # Ctrl-C is for the parent to act on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parents_end.close()
    # What was loaded before the fork need never be searched for garbage.
    gc.freeze()
    gc.set_threshold(_YOUNG_OBJECTS)
    reuse_closed_worlds()
    try:
        while True:
            pipe.send(work(pipe.recv()))
            # A job's garbage is quickest to clear while it is still in the processor's cache.
            gc.collect(0)
    except (EOFError, OSError):
        return


class LocalPool(Generic[Job, Result]):
    """Runs jobs in processes on this machine.

    The standard pools give up when one process dies. This one knows which job it had, and starts another.
    """

    def __init__(self, work: Callable[[Job], Result], crashed: Callable[[str], Result], size: int | None) -> None:
        self._work, self._crashed, self._size = work, crashed, size or cores()
        # Forking spares each process the imports, but is safe only on Linux.
        self._context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
        self._processes: dict[Connection, BaseProcess] = {}

    def _start(self) -> Connection:
        ours, theirs = self._context.Pipe()
        self._processes[ours] = self._context.Process(target=_serve, args=(self._work, theirs, ours), daemon=True)
        self._processes[ours].start()
        theirs.close()
        return cast(Connection, ours)

    def run(self, jobs: Sequence[Job]) -> Iterator[tuple[int, Result]]:
        """Each job's index and result, as they come."""
        waiting = list(enumerate(jobs))[::-1]
        busy: dict[Connection, int] = {}
        while waiting or busy:
            while waiting and len(busy) < self._size:
                pipe = next((p for p, process in self._processes.items() if p not in busy and process.is_alive()), None)
                pipe = pipe or self._start()
                index, job = waiting.pop()
                busy[pipe] = index
                pipe.send(job)
            for pipe in cast(list[Connection], wait(list(busy))):
                index = busy.pop(pipe)
                try:
                    result = pipe.recv()
                except (EOFError, OSError):
                    process = self._processes.pop(pipe)
                    process.join()
                    result = self._crashed(f"its process died, with status {process.exitcode}")
                yield index, result

    def close(self) -> None:
        for pipe, process in self._processes.items():
            process.kill()
            process.join()
            pipe.close()
        self._processes.clear()


@lru_cache(maxsize=4)
def _unpacked(work: bytes) -> Any:
    return pickle.loads(work)


def _remotely(work: bytes, job: Any) -> Any:
    return _unpacked(work)(job)


class DaskPool(Generic[Job, Result]):
    """Runs jobs on a Dask cluster. A job that the cluster loses, or has no worker left for, counts as crashed."""

    def __init__(self, work: Callable[[Job], Result], crashed: Callable[[str], Result], address: str) -> None:
        where = Where(f"--scheduler {address}")
        try:
            from distributed import Client
        except ImportError:
            raise InputError(where, "needs Dask", "Install Lineside with its 'cluster' extra.") from None
        self._crashed = crashed
        self._deserted = False
        try:
            self._client = Client(address, timeout=_CONNECT_TIMEOUT, set_as_default=False)
        except (OSError, ValueError, TypeError):
            raise InputError(
                where, "does not answer", "Start 'dask scheduler', and give the address it prints."
            ) from None
        try:
            self._client.wait_for_workers(1, timeout=_WORKER_TIMEOUT)
        except TimeoutError:
            self.close()
            raise InputError(where, "has no workers", f"Start one with 'dask worker {address}'.") from None
        # As a task, it is sent once, and the scheduler can give it to a worker that replaces a dead one.
        self._work = self._client.submit(bytes, pickle.dumps(work), pure=False)

    def run(self, jobs: Sequence[Job]) -> Iterator[tuple[int, Result]]:
        """Each job's index and result, as they come."""
        for first in range(0, len(jobs), _BATCH):
            waiting = dict(enumerate(jobs[first : first + _BATCH], first))
            if not self._deserted:
                yield from self._run_batch(waiting)
            for index in waiting:
                yield index, self._crashed("the cluster has no workers left")

    def _run_batch(self, waiting: dict[int, Job]) -> Iterator[tuple[int, Result]]:
        """Takes each job out of `waiting` as it ends."""
        done: SimpleQueue[Any] = SimpleQueue()
        try:
            futures = {self._client.submit(_remotely, self._work, job, pure=False): n for n, job in waiting.items()}
        # Dask has many errors for a scheduler that has gone.
        except Exception:
            self._deserted = True
            return
        for future in futures:
            future.add_done_callback(done.put)
        while waiting and not self._deserted:
            try:
                future = done.get(timeout=_WORKER_TIMEOUT / 10)
            except Empty:
                self._deserted = not self._has_workers()
                continue
            try:
                result = future.result(timeout=_WORKER_TIMEOUT)
            except Exception as error:
                result = self._crashed(f"the cluster could not run it: {error!r}")
            del waiting[futures[future]]
            yield futures[future], result

    def _has_workers(self) -> bool:
        try:
            self._client.wait_for_workers(1, timeout=_WORKER_TIMEOUT)
        except Exception:
            return False
        return True

    def close(self) -> None:
        self._client.close()
