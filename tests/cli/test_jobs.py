"""Work in several processes, however Python starts them."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.cli.running import TRUE, run
from tests.cli.workers import START_METHODS, started_by
from verifier.base.faults import Fault
from verifier.cli.jobs import run_each

pytestmark = pytest.mark.usefixtures("folder")
every_method = pytest.mark.parametrize("method", START_METHODS)

# A worker that is not forked imports this script as it starts, and so takes the `else`.
SCRIPT = """
import multiprocessing, os, signal
from verifier.cli import main

if __name__ == "__main__":
    multiprocessing.set_start_method({method!r})
    main(["check", "--jobs", "2", "endless.cert", "endless.cert"])
elif {while_starting}:
    os.killpg(os.getpgrp(), signal.SIGINT)
"""


@every_method
def test_a_process_that_dies_takes_only_its_own_item_with_it(method):
    items = ["1", "__import__('os')._exit(9)", "1/0", "4"]
    with started_by(method):
        first, died, raised, last = (answer for answer, _ in run_each(eval, items, jobs=2))
    assert (first, last) == (1, 4)
    assert isinstance(died, Fault)
    assert died.file == items[1]
    assert raised.message.startswith("ZeroDivisionError")


@every_method
def test_workers_take_over_the_limit_on_printing_integers(method):
    usual = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        with started_by(method):
            answers = [answer for answer, _ in run_each(eval, ["len(str(10**5000))"] * 2, jobs=2)]
    finally:
        sys.set_int_max_str_digits(usual)
    assert answers == [5001, 5001]


@every_method
def test_workers_report_what_one_process_does(method):
    Path("deep.cert").write_text(TRUE.replace("y: x", f"y: {'(' * 99}x{')' * 99}"))
    Path("long.cert").write_text(TRUE.replace("3", "3" * 5000))
    command = ["check", "deep.cert", "long.cert", "false.cert", "broken.cert", "--json", "--jobs"]
    with started_by(method):
        several = run(*command, 2)
    assert (several.exit_code, several.stdout) == (2, run(*command, 1).stdout)
    assert several.stdout.count('"verdict": "proved"') == 2


@contextmanager
def endless_check(method, *, while_starting):
    """The command in a process group of its own. Its file is a pipe, which never ends."""
    os.mkfifo("endless.cert")
    Path("script.py").write_text(SCRIPT.format(method=method, while_starting=while_starting))
    with subprocess.Popen(
        [sys.executable, "script.py"],
        stderr=subprocess.PIPE,
        start_new_session=True,
        # A shell's background job starts with this signal ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            yield process
        except BaseException:
            os.killpg(process.pid, signal.SIGKILL)
            raise


def ending(process):
    """Standard error closes only once every worker has gone too."""
    _, errors = process.communicate(timeout=60)
    return process.returncode, errors.decode()


@every_method
def test_ctrl_c_ends_busy_workers_quietly(method):
    with endless_check(method, while_starting=False) as process, open("endless.cert", "w"):
        os.killpg(process.pid, signal.SIGINT)
        assert ending(process) == (130, "")


@pytest.mark.parametrize("method", sorted(set(START_METHODS) - {"fork"}))
def test_ctrl_c_ends_starting_workers_quietly(method):
    with endless_check(method, while_starting=True) as process:
        assert ending(process) == (130, "")
