"""`verifier solve`, and the options and progress line that `verifier export` shares."""

from __future__ import annotations

import gc
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import click
from flint import fmpq

from verifier.base.terminal_text import count, printable
from verifier.cli.options import Decorated, json_option, set_option
from verifier.cli.output import show
from verifier.finite.solving import MAX_SIZE, read_problem
from verifier.report.solution import render_solution, solution_json


def problem_options(function: Decorated) -> Decorated:
    """Adds the argument FILE, and the options that pick a finite program out of it."""
    options = [
        click.argument("file"),
        click.option(
            "--size",
            type=click.IntRange(min=0),
            metavar="N",
            help="Keep the rows whose index is at most N.",
        ),
        set_option,
        click.option(
            "--closed", is_flag=True, help="Add the dropped rows, weighted by the dual, as one."
        ),
        click.option(
            "--max-size",
            type=click.IntRange(min=1),
            default=MAX_SIZE,
            show_default=True,
            metavar="N",
            help="Refuse a larger size.",
        ),
    ]
    for option in reversed(options):
        function = option(function)
    return function


@click.command()
@problem_options
@json_option
def command(
    file: str, size: int | None, values: dict[str, fmpq], closed: bool, max_size: int, as_json: bool
) -> None:
    """Solve a truncation or a finite program exactly.

    FILE is a certificate, a program with no claim, a bundled name, or an MPS file. The exit status
    is 0 whether the program is optimal, infeasible or unbounded.

    \b
    verifier solve star-search --size 1000 --set m=3 --set d=1
    verifier solve afiro.mps.gz --json
    """
    with few_collections(), progress() as on_pivot:
        problem = read_problem(file, size, values, closed, max_size)
        solution = problem.solve(on_pivot)
        values_by_name = problem.by_name(solution)
    show_warnings(problem.warnings)
    if as_json:
        sys.stdout.writelines(solution_json(solution, values_by_name, problem.warnings))
    else:
        show("\n".join(render_solution(problem, solution, values_by_name)))


def show_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        show(f"warning: {printable(warning)}", err=True)


@contextmanager
def few_collections() -> Iterator[None]:
    """Collects garbage rarely: solving makes many small containers, and hardly any cycles."""
    usual = gc.get_threshold()
    gc.set_threshold(1_000_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@contextmanager
def progress(seconds_between_reports: float = 1.0) -> Iterator[Callable[[], None] | None]:
    """Yields a function to call at each pivot. On a terminal, a long run shows their count."""
    stream = sys.stderr
    if not stream.isatty():
        yield None
        return
    start, finished, pivots = time.monotonic(), threading.Event(), 0

    def on_pivot() -> None:
        nonlocal pivots
        pivots += 1

    def report() -> None:
        line = ""
        while not finished.wait(seconds_between_reports):
            seconds = time.monotonic() - start
            line = f"solving: {seconds:.0f} s, {count(pivots, 'pivot')}".ljust(len(line))
            print(f"\r{line}", end="", file=stream, flush=True)
        if line:
            print(f"\r{' ' * len(line)}\r", end="", file=stream, flush=True)

    reporter = threading.Thread(target=report, daemon=True)
    reporter.start()
    try:
        yield on_pivot
    finally:
        finished.set()
        reporter.join()
