"""Runs many tasks: here, in other processes, or on a Dask cluster. One that fails does not stop the rest."""

import gc
import io
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePath
from typing import Any, TypeVar

from .diagnostics import Code, ModelError, guarded
from .diagnostics.spans import Origin
from .disk import Disk, Parcel, Wanted, note_reads, recording_reads

T = TypeVar("T")
R = TypeVar("R")
Progress = Callable[[float], None]
Tell = Callable[[str], None]  # how far some long work is
_MOST_LOSSES = 3
_MOST_PROCESSES_ON_WINDOWS = 61
_CONNECT_SECONDS = 10
_WAIT_FOR_WORKER_SECONDS = 60


@dataclass(frozen=True)
class Workers:
    jobs: int = 1
    scheduler: str | None = None

    def map(
        self, task: Callable[[T, Disk], R], items: Sequence[T], progress: Progress = lambda share: None
    ) -> list[R | ModelError]:
        """The result or the error of each item, in order. A task must read files through the disk that it is given.

        `progress` is told the share of the items that other processes have done.
        """
        if self.scheduler:
            return _on_cluster(self.scheduler, task, items, progress)
        if self.jobs > 1 and len(items) > 1:
            return _in_processes(self.jobs, task, items, progress)
        return [_attempt(task, item, Disk()) for item in items]

    def results(self, task: Callable[[T], R], items: Sequence[T], progress: Progress) -> list[R]:
        """For tasks that read no file, and of which all are needed. Raises the first error."""
        results = []
        for result in self.map(partial(_without_disk, task), items, progress):
            if isinstance(result, ModelError):
                raise result
            results.append(result)
        return results


def _without_disk(task: Callable[[T], R], item: T, disk: Disk) -> R:
    return task(item)


def _attempt(task: Callable[[T, Disk], R], item: T, disk: Disk) -> Any:
    try:
        return guarded(task, item, disk)
    except Wanted as wanted:
        return wanted


def _attempt_apart(task: Callable[[T, Disk], R], item: T) -> tuple[R | ModelError, set[Origin]]:
    """In another process, which must say what files it read."""
    with recording_reads() as origins:
        return guarded(task, item, Disk()), origins


class _PortablePickler(pickle.Pickler):
    """A path of Windows cannot be loaded on Linux, nor the other way round, so it travels as text."""

    def reducer_override(self, value: Any) -> Any:
        return (Path, (value.as_posix(),)) if isinstance(value, PurePath) else NotImplemented


def _pack(value: Any) -> bytes:
    """For a cluster. Dask would also search anything but bytes for tasks."""
    _PortablePickler(packed := io.BytesIO()).dump(value)
    return packed.getvalue()


def _attempt_packed(packed: bytes, most_digits: int) -> bytes:
    sys.set_int_max_str_digits(most_digits)
    return _pack(_attempt(*pickle.loads(packed)))


def _start_process(most_digits: int, gc_thresholds: tuple[int, int, int]) -> None:
    """Makes a worker behave as its parent does, whether it was forked or spawned, and end when the parent does."""
    from multiprocessing import parent_process

    def end_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)
    sys.set_int_max_str_digits(most_digits)
    gc.set_threshold(*gc_thresholds)
    threading.Thread(target=end_with_parent, daemon=True).start()


def _died() -> ModelError:
    return ModelError.of(Code.INTERNAL, "the worker that had this task stopped", None, "it may have run out of memory")


def _in_processes(
    jobs: int, task: Callable[[T, Disk], R], items: Sequence[T], progress: Progress
) -> list[R | ModelError]:
    """A process that dies takes the pool with it. The tasks that may have been running are then tried alone."""
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
    from multiprocessing import active_children

    if sys.platform == "win32":
        jobs = min(jobs, _MOST_PROCESSES_ON_WINDOWS)
    settings, others = (sys.get_int_max_str_digits(), gc.get_threshold()), set(active_children())
    results: dict[int, R | ModelError] = {}

    def run(indices: list[int]) -> None:
        pool = ProcessPoolExecutor(min(jobs, len(indices)), initializer=_start_process, initargs=settings)
        try:
            futures = {index: pool.submit(_attempt_apart, task, items[index]) for index in indices}
            for index, future in futures.items():
                if not future.exception():
                    results[index], origins = future.result()
                    note_reads(origins)
                    progress(len(results) / len(items))
        except BrokenExecutor:
            pass
        except KeyboardInterrupt:
            for process in set(active_children()) - others:
                process.kill()
            raise
        finally:
            pool.shutdown(wait=len(results) == len(items), cancel_futures=True)

    while open_items := [index for index in range(len(items)) if index not in results]:
        run(open_items)
        for index in [index for index in open_items if index not in results][:jobs]:
            run([index])
            results.setdefault(index, _died())
    return [results[index] for index in range(len(items))]


def can_fork() -> bool:
    """Whether a copy of this process is safe to make, and has a core to run on."""
    return sys.platform == "linux" and len(os.sched_getaffinity(0)) > 1


@contextmanager
def meanwhile(items: Iterable[T]) -> Iterator[Iterator[T]]:
    """The same items, made ahead in a copy of this process, from data that would take longer to send than to work on.

    Asking for one waits for it, and raises the error that kept it from being made.
    """
    from concurrent.futures import ThreadPoolExecutor
    from multiprocessing import get_context

    def send_all() -> None:
        with ThreadPoolExecutor(1) as post:  # a full pipe must not hold up the next item
            for item in items:
                post.submit(sender.send_bytes, pickle.dumps([item]))

    def run() -> None:
        _start_process(sys.get_int_max_str_digits(), gc.get_threshold())
        sender.send(guarded(send_all))

    def received() -> Iterator[T]:
        try:
            while isinstance(message := receiver.recv(), list):
                yield from message
        except (EOFError, OSError):  # the second, if it stopped in the middle of an item
            raise _died() from None
        if message:
            raise message

    context = get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=run)
    with receiver:
        with sender, suppress(OSError):
            process.start()
        if process.pid is None:  # there is no room for another process
            yield iter(items)
            return
        try:
            yield received()
        finally:
            process.kill()
            process.join()


def _on_cluster(
    address: str, task: Callable[[T, Disk], R], items: Sequence[T], progress: Progress
) -> list[R | ModelError]:
    """Workers share no disk with us: a task that wants a file comes back, and is sent again with it."""
    results: dict[int, R | ModelError] = {}
    losses = [0] * len(items)
    parcels = [Parcel() for _ in items]
    with _client(address) as client:
        from asyncio import CancelledError

        from distributed import as_completed

        def submit(index: int) -> Any:
            packed = _pack((task, items[index], parcels[index]))
            future = client.submit(_attempt_packed, packed, sys.get_int_max_str_digits(), pure=False)
            indices[future] = index
            return future

        indices: dict[Any, int] = {}
        running: Any = as_completed(map(submit, range(len(items))), loop=client.loop)  # type: ignore[no-untyped-call]
        for future in running:
            index = indices.pop(future)
            try:
                result = pickle.loads(future.result())
            except (Exception, CancelledError):  # also when a finished result was lost with its worker
                losses[index] += 1
                result = _died() if losses[index] > _MOST_LOSSES else Wanted()
            if isinstance(result, Wanted):
                parcels[index] = parcels[index].with_answer(result) if result.args else parcels[index]
                running.add(submit(index))
            else:
                results[index] = result
                progress(len(results) / len(items))
    return [results[index] for index in range(len(items))]


@contextmanager
def _client(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise ModelError.of(Code.USAGE, "`--scheduler` needs Dask", None, "install `hiphops-py[cluster]`") from None
    try:
        client: Any = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError) as error:
        raise ModelError.of(Code.USAGE, f"cannot reach a Dask scheduler at `{address}`: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_WAIT_FOR_WORKER_SECONDS)
        except TimeoutError:
            raise ModelError.of(Code.USAGE, f"the scheduler at `{address}` has no workers") from None
        yield client
