"""Options that several commands share."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

import click

from verifier.base.errors import InputError

if TYPE_CHECKING:
    from flint import fmpq

Decorated = TypeVar("Decorated", bound=Callable[..., object])

_NEXT_SETTING = re.compile(r",(?=[^,=]*=)")


def _settings(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> dict[str, fmpq]:
    from verifier.base.numbers import rational  # Here, so that `--help` need not load flint.

    values: dict[str, fmpq] = {}
    for setting in (part for text in given for part in _NEXT_SETTING.split(text)):
        name, equals, number = (part.strip() for part in setting.partition("="))
        if not (name and equals and number):
            raise InputError(
                f"`--set {setting}` is not of the form NAME=VALUE.", "Write it like `--set m=3`."
            )
        value = rational(name, number)
        if values.setdefault(name, value) != value:
            raise InputError(f"`{name}` is set to two values.", "Keep one of them.")
    return values


set_option = click.option(
    "--set",
    "values",
    multiple=True,
    metavar="NAME=VALUE",
    callback=_settings,
    help="Give a parameter an exact value, such as m=3 or d=1/2. May be repeated.",
)
force_option = click.option("--force", is_flag=True, help="Replace the output file if it exists.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
junit_option = click.option(
    "--junit", metavar="FILE", help="Also write a JUnit report; replaces only an earlier one."
)


def jobs_option(default: int) -> Callable[[Decorated], Decorated]:
    return click.option(
        "-j",
        "--jobs",
        type=click.IntRange(min=0),
        default=default,
        show_default=True,
        metavar="N",
        help="Work in N processes; 0 is one for each core.",
    )
