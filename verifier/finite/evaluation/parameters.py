"""Gives values to a certificate's parameters, and checks them against their conditions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction

from flint import fmpq

from verifier.base.errors import InputError
from verifier.base.numbers import brief, rational
from verifier.finite.evaluation.values import DEFAULT_BUDGET, Evaluator, Point
from verifier.language.certificate import Certificate, Parameter
from verifier.language.syntax import Expr, number


def inside(certificate: Certificate, point: Point, budget: int = DEFAULT_BUDGET) -> bool:
    """Whether every condition on the parameters that `point` names holds there."""
    return first_unmet(Evaluator(certificate, point, budget)) is None


def all_parameters(certificate: Certificate) -> tuple[Parameter, ...]:
    """The certificate's parameters, then its family's."""
    family = certificate.family
    return certificate.parameters + (family.parameters if family else ())


def free_parameters(certificate: Certificate) -> list[Parameter]:
    """The parameters that are not fixed, without the family's."""
    return [each for each in certificate.parameters if each.fixed is None]


def first_unmet(evaluator: Evaluator) -> Parameter | None:
    """The first parameter whose value is outside its domain.

    An undefined condition raises InputError, but only where all the others hold.
    """
    certificate, point = evaluator.certificate, evaluator.point
    undefined = None
    for parameter in all_parameters(certificate):
        if parameter.name not in point:
            continue
        if parameter.integer and point[parameter.name].q != 1:
            return parameter
        for condition in parameter.conditions:
            try:
                if not evaluator.holds(condition, {}):
                    return parameter
            except InputError as error:
                undefined = undefined or error
    if undefined is not None:
        raise undefined
    return None


def require_declared(certificate: Certificate, settings: Iterable[str]) -> None:
    """Raise InputError unless each of these names is a parameter."""
    names = [parameter.name for parameter in all_parameters(certificate)]
    for name in settings:
        if name not in names:
            mend = f"Its parameters are {', '.join(names)}." if names else "It has none to set."
            raise InputError(f"`{certificate.file}` has no parameter `{name}`.", mend)


def with_values(certificate: Certificate, values: Mapping[str, fmpq]) -> Certificate:
    """The certificate as if it fixed these values. Sampling it shows if they are in the domain.

    Raises InputError for a name that is no parameter, or that is fixed at another value.
    """
    require_declared(certificate, values)

    def fixed(parameter: Parameter) -> Parameter:
        if parameter.name not in values:
            return parameter
        value = values[parameter.name]
        if parameter.fixed is None:
            return replace(parameter, fixed=number(value))
        _fixed_value(certificate, parameter.name, parameter.fixed, value)
        return parameter

    family = certificate.family
    return replace(
        certificate,
        parameters=tuple(map(fixed, certificate.parameters)),
        family=family and replace(family, parameters=tuple(map(fixed, family.parameters))),
    )


def _fixed_value(certificate: Certificate, name: str, fixed: Expr, wanted: fmpq | None) -> fmpq:
    """The number at which a parameter is fixed. Raises InputError if another is `wanted`."""
    value = Evaluator(certificate, {}).number(fixed, {})
    if wanted is not None and wanted != value:
        message = f"{name} is fixed at {brief(value)}, not {brief(wanted)}."
        raise InputError(message, f"Give no value for {name}.", fixed.place)
    return value


def point_from(
    certificate: Certificate, settings: Mapping[str, str | int | fmpq | Fraction]
) -> Point:
    """The point that `settings` and `fix` give. The family's parameters are optional."""
    require_declared(certificate, settings)
    point: Point = {}
    for parameter in all_parameters(certificate):
        name = parameter.name
        if name in settings:
            point[name] = rational(name, settings[name])
        if parameter.fixed is not None:
            point[name] = _fixed_value(certificate, name, parameter.fixed, point.get(name))
        if name not in point and parameter in certificate.parameters:
            mend = f"Give it one with {_domain(parameter)}. The option is `--set {name}=VALUE`."
            raise InputError(f"The parameter {name} has no value.", mend, parameter.place)
    optional = [each.name for each in all_parameters(certificate)[len(certificate.parameters) :]]
    if 0 < sum(name in point for name in optional) < len(optional):
        raise InputError("The family's parameters go together.", f"Set {', '.join(optional)}.")
    unmet = first_unmet(Evaluator(certificate, point))
    if unmet is not None:
        message = f"{unmet.name} = {brief(point[unmet.name])} lies outside its domain."
        raise InputError(message, f"Choose values with {_domain(unmet)}.", unmet.place)
    return point


def _domain(parameter: Parameter) -> str:
    kind = f"{parameter.name} {'integer' if parameter.integer else 'real'}"
    return parameter.place.text.split("#")[0].split(":")[-1].strip() if parameter.place else kind
