"""Many cases at once, in local processes or on a Dask cluster."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed
from contextlib import closing
from pathlib import Path
from typing import Any, TypeVar

from tqdm import tqdm

from ...golden.spec.errors import VitalvoteError
from .journal import Journal, Parcel, design_digest

Result = TypeVar("Result")
Finished = Generator[tuple[int, Any], None, None]  # a case's number, and its result or error

CONNECT_S = 10
_common = b""  # in a local worker, the pickled work and setup


def run_cases(
    work: Callable[[Any, Any], Result],
    cases: Sequence[Any],
    setup: Any,
    jobs: int | None = None,
    scheduler: str | None = None,
    *,
    journal: bool = True,
    reads: Sequence[Path] = (),
) -> list[Result | VitalvoteError]:
    """`work(case, setup)` for each case, in their order: its result, or what stopped it.

    `work` is a module-level function, and the rest are picklable. With `journal`, a batch that was
    interrupted goes on where it was, unless the cases, the setup, the sources or the files have
    changed. The files are those of each `Path` in a case, in `setup` or in `reads`; a path that is
    held as a string is not seen.
    """
    if jobs is not None and jobs < 1:
        raise VitalvoteError(f"--jobs must be at least 1, not {jobs}")
    if jobs is not None and scheduler:
        raise VitalvoteError("--jobs counts local processes; leave it out with --scheduler")
    common, parcels = Parcel((work, setup)), [Parcel(case) for case in cases]
    book = Journal(work, common, parcels, Parcel(list(reads))) if journal else None
    results = book.recall() if book else {}
    if results:
        print(f"Resuming: {len(results)} of {len(cases)} cases are done", file=sys.stderr)
    left = {index: parcel.data for index, parcel in enumerate(parcels) if index not in results}
    finished = (
        _on_cluster(common.data, left, scheduler)
        if scheduler
        else _locally(common.data, left, jobs or _cores())
    )
    shown = {"total": len(cases), "initial": len(results), "mininterval": 2}
    with closing(finished), tqdm(unit="case", disable=None, **shown) as progress:
        for index, result in finished:
            results[index] = result
            if book and not isinstance(result, VitalvoteError):
                book.note(index, result)
            progress.update()
    if book:
        book.close()
    return [results[index] for index in range(len(cases))]


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _attempt(case: bytes, common: bytes = b"") -> Any:
    work, setup = pickle.loads(common or _common)
    try:
        return work(pickle.loads(case), setup)
    except VitalvoteError as error:
        return error
    except Exception as error:  # a record that nobody foresaw must not cost the others' results
        return _failure(case, " ".join(f"{type(error).__name__}: {error}".split()))


def _failure(case: bytes, cause: str) -> VitalvoteError:
    value = pickle.loads(case)
    return VitalvoteError(f"{getattr(value, 'record', value)!s:.200}: {cause}")


def _locally(common: bytes, cases: dict[int, bytes], jobs: int) -> Finished:
    """A process that dies takes its pool along. The cases that were running are then run alone."""
    left = dict(cases)
    while left:
        yield from _in_pool(common, left, jobs)
        for index in list(left)[:jobs]:
            alone = {index: left.pop(index)}
            yield from _in_pool(common, alone, 1)
            if alone:
                yield index, _failure(alone[index], "its process died, perhaps out of memory")


def _in_pool(common: bytes, left: dict[int, bytes], jobs: int) -> Finished:
    """Takes each case out of `left` as it finishes."""
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(min(jobs, len(left)), initializer=_start_worker, initargs=(common,))
    try:
        futures = {pool.submit(_attempt, case): index for index, case in left.items()}
        for future in as_completed(futures):
            result = future.result()
            del left[futures[future]]
            yield futures[future], result
    except BrokenExecutor:
        pass
    finally:
        if left:
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
        pool.shutdown()


def _start_worker(common: bytes) -> None:
    """Ctrl-C is for the parent to handle, and no worker outlives it."""
    global _common  # noqa: PLW0603  So it is sent once, not with each case.
    _common = common
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()


def _on_cluster(common: bytes, cases: dict[int, bytes], scheduler: str) -> Finished:
    try:
        import distributed
    except ImportError:
        raise VitalvoteError(
            "--scheduler needs Dask; install it: pip install 'dask[distributed]'"
        ) from None
    try:
        client = distributed.Client(scheduler, timeout=CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise VitalvoteError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from error
    with client:
        if not client.nthreads():
            print(f"Waiting for a worker to join {scheduler}", file=sys.stderr)
        shared = client.submit(bytes, common, pure=False)
        futures = {
            client.submit(_attempt_there, case, shared, design_digest(), pure=False): index
            for index, case in cases.items()
        }
        for future in distributed.as_completed(futures, loop=client.loop):
            try:
                yield futures[future], future.result()
            except distributed.KilledWorker:
                yield futures[future], _failure(cases[futures[future]], "its workers died")
            except Exception as error:  # Dask has many names for a lost cluster
                cause = " ".join(str(error).split()) or type(error).__name__
                raise VitalvoteError(f"the cluster at {scheduler} failed: {cause}") from error


def _attempt_there(case: bytes, common: bytes, design: str) -> Any:
    if design != design_digest():
        raise VitalvoteError("a worker has another version of vitalvote")
    return _attempt(case, common)
