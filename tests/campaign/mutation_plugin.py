"""A pytest plugin that runs the collected tests against each mutant of the kernel.

Tests are collected once. Each mutant then gets a forked process, in which one function has its
code swapped, and which runs the tests that reach the changed statement until one fails.
"""

from __future__ import annotations

import gc
import json
import os
import pickle
import resource
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path
from types import FunctionType
from typing import TypeAlias, TypeVar

import coverage
import pytest
from _pytest.runner import runtestprotocol

from tests.campaign.mutations import Mutant, mutants

Result = TypeVar("Result")
Reach: TypeAlias = dict[tuple[str, int], set[int]]
_MEMORY = 2 << 30
_GRACE_SECONDS = 2
# An explained survivor would pass hundreds of tests, so it gets an even sample of them.
_SAMPLE = 50


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--mutants-plan", help="JSON: the folder, the names to try, the report's path")


@pytest.hookimpl(tryfirst=True)
def pytest_runtestloop(session: pytest.Session) -> bool:
    if session.testsfailed:
        pytest.exit("The tests cannot be collected.", 2)
    plan, items = json.loads(Path(session.config.option.mutants_plan).read_text()), session.items
    folder, wanted = Path(plan["folder"]).resolve(), set(plan["names"])
    baseline = _forked(partial(_baseline, items, folder))
    if baseline is None:
        pytest.exit("The tests must pass before anything is changed.", 2)
    reach, seconds = baseline
    functions = {
        (each.__code__.co_filename, each.__code__.co_qualname): each
        for each in gc.get_objects()
        if type(each) is FunctionType
    }
    kills: dict[str, Counter[int]] = defaultdict(Counter)
    gc.freeze()
    with open(plan["report"], "w", encoding="utf-8", buffering=1) as report:
        for mutant in mutants(folder):
            if mutant.name not in wanted:
                continue
            file, earlier = str(mutant.path), kills[f"{mutant.path}:{mutant.qualified}"]
            reaching = set[int]().union(*(reach.get((file, line), ()) for line in mutant.lines))
            if mutant.name in plan["explained"]:
                reaching = set(sorted(reaching)[:: 1 + len(reaching) // _SAMPLE])
            # A test that has caught a fault nearby, or that is quick, goes first.
            order = sorted(reaching, key=lambda k: (-earlier[k], -kills[file][k], seconds[k]))
            tests = [(items[k], seconds[k]) for k in order]
            passed = _forked(partial(_trial, mutant, functions[file, mutant.qualified], tests))
            fate = "stopped" if passed is None else "killed" if passed < len(order) else "survived"
            if passed is not None and fate == "killed":
                earlier[order[passed]] += 1
                kills[file][order[passed]] += 1
            print(json.dumps([mutant.name, fate]), file=report)
    return True


def _passes(item: pytest.Item) -> bool:
    return not any(report.failed for report in runtestprotocol(item, log=False, nextitem=None))


def _baseline(items: list[pytest.Item], folder: Path) -> tuple[Reach, list[float]] | None:
    """Which tests reach each line, and how long each takes."""
    tracer, seconds = coverage.Coverage(None, include=f"{folder}/*", config_file=False), []
    tracer.start()
    for place, item in enumerate(items):
        tracer.switch_context(str(place))
        start = time.process_time()
        if not _passes(item):
            return None
        seconds.append(time.process_time() - start)
    tracer.stop()
    data = tracer.get_data()
    reach = {
        (file, line): {int(name) for name in names if name}
        for file in data.measured_files()
        for line, names in data.contexts_by_lineno(file).items()
    }
    return reach, seconds


def _trial(mutant: Mutant, function: FunctionType, tests: list[tuple[pytest.Item, float]]) -> int:
    """How many tests pass before one fails. A test that runs on and on ends the process."""
    function.__code__ = mutant.code()
    resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    for place, (item, seconds) in enumerate(tests):
        limit = int(time.process_time() + 3 * seconds + _GRACE_SECONDS)
        resource.setrlimit(resource.RLIMIT_CPU, (limit, resource.RLIM_INFINITY))
        if not _passes(item):
            return place
    return len(tests)


def _forked(work: Callable[[], Result]) -> Result | None:
    """The result of `work` in a process of its own, or None if a signal ended that process."""
    reading, writing = os.pipe()
    if (child := os.fork()) == 0:
        try:
            with os.fdopen(writing, "wb") as pipe:
                pipe.write(pickle.dumps(work()))
            os._exit(0)
        except BaseException:
            sys.excepthook(*sys.exc_info())
            os._exit(1)
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        data = pipe.read()
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if status > 0:
        raise RuntimeError("A trial failed outside its tests, so its mutant cannot be judged.")
    result: Result | None = None if status else pickle.loads(data)
    return result
