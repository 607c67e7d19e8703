"""Runs one function on many items, so that no item's failure stops the others."""

from __future__ import annotations

import os
import signal
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from verifier.base.faults import Fault
from verifier.base.terminal_text import printable

Item = TypeVar("Item")
Answer = TypeVar("Answer")


def run_each(
    work: Callable[[Item], Answer], items: Sequence[Item], jobs: int
) -> Iterator[tuple[Answer | Fault, float]]:
    """Each item's answer and seconds, in order. `jobs` counts processes; 0 is one for each core.

    A terminal shows which item is awaited. With more than one job, `work` must pickle, and may not
    rely on this process's state: a worker need not be a fork of it.
    """
    jobs = min(jobs or _cores(), len(items))
    if jobs > 1:
        answers = _in_processes(work, items, jobs)
    else:
        answers = (_attempt(work, item) for item in items)
    for position, item in enumerate(items, 1):
        _progress(f"[{position}/{len(items)}] {printable(str(item))}")
        try:
            answer = next(answers)
        finally:
            _progress("")
        yield answer


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _progress(text: str) -> None:
    if sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
        room = (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 1
        sys.stderr.write(f"\r\x1b[K{text[:room]}")
        sys.stderr.flush()


def _attempt(work: Callable[[Item], Answer], item: Item) -> tuple[Answer | Fault, float]:
    start = time.perf_counter()
    answer: Answer | Fault
    try:
        answer = work(item)
    except Exception as error:
        answer = Fault.of(error, str(item))
    return answer, time.perf_counter() - start


def _in_processes(
    work: Callable[[Item], Answer], items: Sequence[Item], jobs: int
) -> Iterator[tuple[Answer | Fault, float]]:
    """If a process dies, the pool cannot say on which item, so the next one is run alone."""
    from concurrent.futures.process import BrokenProcessPool

    done, alone = 0, False
    while done < len(items):
        batch = items[done : done + 1] if alone else items[done:]
        try:
            for answer in _in_pool(work, batch, min(jobs, len(batch))):
                done += 1
                yield answer
        except BrokenProcessPool:
            if not alone:
                alone = True
                continue
            message = "The process that was working on it died, perhaps for lack of memory."
            yield Fault(message=message, file=str(items[done])), 0.0
            done += 1
        alone = False


def _in_pool(
    work: Callable[[Item], Answer], items: Sequence[Item], jobs: int
) -> Iterator[tuple[Answer | Fault, float]]:
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import active_children

    others = set(active_children())
    digits = sys.get_int_max_str_digits()
    pool = ProcessPoolExecutor(jobs, initializer=_start_worker, initargs=(digits,))
    try:
        # Workers start here and inherit the hold. Without it, Ctrl-C would get a traceback from
        # each one that is still importing its modules.
        _hold_interrupts(True)
        try:
            futures = [pool.submit(_attempt, work, item) for item in items]
        finally:
            _hold_interrupts(False)
        for future in futures:
            yield future.result()
    except KeyboardInterrupt:
        for worker in set(active_children()) - others:  # One may have started after the signal.
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker(digits: int) -> None:
    """Ctrl-C ends a worker quietly. One that is not forked must be told our limit on digits."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    _hold_interrupts(False)
    sys.set_int_max_str_digits(digits)


def _hold_interrupts(hold: bool) -> None:
    """While it is held, Ctrl-C waits, and takes effect on release. Windows cannot do this."""
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_BLOCK if hold else signal.SIG_UNBLOCK, {signal.SIGINT})
