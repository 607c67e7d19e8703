"""What has to be proved about a certificate. Nothing here comes from the proof."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from verifier.kernel import well_defined
from verifier.kernel.binders import binder
from verifier.kernel.context import Context, Goal, PieceFormula, Span
from verifier.kernel.facts import NONNEGATIVE, NULL, POSITIVE, Facts
from verifier.kernel.formulas import (
    About,
    Assume,
    Both,
    Claim,
    Decays,
    Formula,
    Function,
    Holds,
    Read,
    Series,
    Special,
    minus,
    over,
    plus,
    times,
)
from verifier.kernel.labels import Subject, Topic
from verifier.kernel.program import Program
from verifier.kernel.terms import ONE, ZERO, Symbol, Term
from verifier.kernel.translate import SIGNS, Translator
from verifier.kernel.work import Refused
from verifier.language import syntax, tree
from verifier.language.certificate import Certificate, Family, Parameter


@dataclass(frozen=True, eq=False)
class Inhabited(Special):
    """The claims hold at some values of the symbols."""

    symbols: tuple[Symbol, ...]
    claims: tuple[Holds, ...]


@dataclass(frozen=True, eq=False)
class NoLeak(Special):
    """If the dual's other obligations hold, then y.b <= sum of (yA)_i x_i over a finite set of
    columns that includes the objective's, at every feasible x."""

    program: Program


@dataclass(frozen=True, eq=False)
class Approaches(Special):
    """As the size grows, the lower limit of `gain` is at least 0, or is infinite if `endless`."""

    gain: Function
    endless: bool


@dataclass(frozen=True)
class Group:
    """Obligations, by name, that share their assumptions and so may share their lemmas."""

    context: Context
    premises: tuple[Holds, ...]
    claims: Mapping[str, Claim]

    def goal(self, names: Collection[str]) -> Goal:
        named = (name for name in self.claims if name in names)
        claim: Claim = Both(
            tuple(About(Subject(Topic.OBLIGATION, n), self.claims[n]) for n in named)
        )
        for premise in reversed(self.premises):
            claim = Assume(premise, claim)
        return Goal(self.context, claim)


def required(certificate: Certificate) -> tuple[str, ...]:
    """The names of the obligations. Evidence that the claim does not need must be feasible too."""
    names, family = ["domain", "defined", "pieces"], certificate.family_side
    primal = certificate.needs_primal or family == "primal"
    dual = certificate.needs_dual or family == "dual"
    if primal or certificate.primal is not None:
        names += ["primal-signs", "primal-rows", *(["primal-value"] if primal else [])]
    if dual or certificate.dual is not None:
        names += ["dual-signs", "convergence", "dual-columns"]
        names += ["dual-value", "tail"] if dual else []
    needed = {"primal": certificate.needs_primal, "dual": certificate.needs_dual}
    return (*names, "limit") if family and needed[family] else tuple(names)


def obligations(program: Program) -> dict[str, Group]:
    certificate, translator = program.certificate, program.translator
    family, claim = certificate.family, certificate.claim
    if claim is None:
        raise Refused("there is no claim")
    if certificate.needs_primal and certificate.primal is None:
        raise Refused("the claim needs a primal")
    if claim.relation == "unbounded" and certificate.family_side != "primal":
        raise Refused("only a family of feasible points shows that a program is unbounded")
    plain = certificate.parameters
    every = plain + (family.parameters if family else ())
    form = {
        "defined": well_defined.everything_defined(program),
        "pieces": well_defined.pieces_fit(program),
    }
    groups = {"domain": _domain(program, every), "form": _group(program, every, {}, form)}
    target = times(program.sense, translator.formula(claim.value)) if claim.value else None
    wanted = required(certificate)
    for side, feasibility, value, claims, sequences in (
        ("primal", "primal-rows", "primal-value", _primal, program.primal),
        ("dual", "dual-columns", "dual-value", _dual, program.dual),
    ):
        if family and certificate.family_side == side:
            bound = times(program.sense, translator.formula(family.bound))
            groups[side] = _group(program, every, sequences, claims(program, bound, True))
            if "limit" in wanted:
                groups["limit"] = _group(program, plain, {}, {"limit": _limit(program, family)})
        elif feasibility in wanted:
            aim = target if value in wanted else None
            groups[side] = _group(program, plain, sequences, claims(program, aim, False))
    return groups


def _context(
    program: Program,
    parameters: tuple[Parameter, ...],
    sequences: Mapping[str, tuple[PieceFormula, ...]],
) -> Context:
    symbols = (program.translator.symbols[parameter.name] for parameter in parameters)
    return Context({symbol: symbol.term for symbol in symbols}, Facts(), sequences)


def _group(
    program: Program,
    parameters: tuple[Parameter, ...],
    sequences: Mapping[str, tuple[PieceFormula, ...]],
    claims: Mapping[str, Claim],
) -> Group:
    premises = map(program.translator.condition, well_defined.conditions(program, parameters))
    return Group(_context(program, parameters, sequences), tuple(premises), claims)


def _domain(program: Program, every: tuple[Parameter, ...]) -> Group:
    plain = _group(program, program.certificate.parameters, {}, {})
    inhabited = Inhabited(tuple(plain.context.values), plain.premises)
    defined = well_defined.conditions_defined(program, well_defined.conditions(program, every))
    return Group(_context(program, every, {}), (), {"domain": Both((inhabited, defined))})


def _primal(program: Program, bound: Formula | None, member: bool) -> dict[str, Claim]:
    signs, rows, formula = [], [], program.translator.formula
    for column in (column for column in program.columns if column.nonnegative):
        signs.append(_nonnegative(column.name, column.span))
    for row in program.constraints:
        sides = (formula(row.source.left), row.source.relation, formula(row.source.right))
        slack = Holds(row.slack, NULL if row.equality else NONNEGATIVE)
        subject = Subject(Topic.ROW, row.source.label)
        rows.append(row.span.each(About(subject, slack, row.span.subscripts, sides)))
    claims: dict[str, Claim] = {"primal-signs": Both((*signs,)), "primal-rows": Both((*rows,))}
    if bound is not None:
        relation = "=" if _two_sided(program, member) else program.certificate.primal_relation
        value, target = formula(program.certificate.objective), times(program.sense, bound)
        claims["primal-value"] = _compare(Subject(Topic.OBJECTIVE), (), value, relation, target)
    return claims


def _dual(program: Program, bound: Formula | None, member: bool) -> dict[str, Claim]:
    """The multipliers are y/t, where the scale t is 1, or 0 in a Farkas dual, or found here."""
    rows, claim, weighted = program.constraints, program.certificate.claim, program.weighted
    farkas = claim is not None and claim.relation == "infeasible" and not member
    signs = [_nonnegative(row.source.label, row.span) for row in rows if not row.equality]
    demands, value = program.demands(), Subject(Topic.DUAL_VALUE)
    series = _converge(value, (), weighted(demands))
    scale: Formula = ZERO if farkas else ONE
    if member:
        shares = _shares(program)
        scale = plus(*weighted(shares))
        signs.append(About(Subject(Topic.SCALE), Holds(scale, POSITIVE)))
    columns = []
    for column in program.columns:
        place, subject = column.span.subscripts, Subject(Topic.COLUMN, column.name)
        entries = program.coefficients(column.name, *place)
        earned = weighted(entries)
        cost = times(program.cost.at(column.name, *place), scale)
        left = plus(cost, *weighted([times(entry, -ONE) for entry in entries]))
        relation, slack = ("<=", NONNEGATIVE) if column.nonnegative else ("=", NULL)
        sides = (plus(*earned), relation, cost)
        columns.append(column.span.each(About(subject, Holds(left, slack), place, sides)))
        series += [column.span.each(decays) for decays in _converge(subject, place, earned)]
    claims: dict[str, Claim] = {
        "dual-signs": Both(tuple(signs)),
        "convergence": Both(tuple(series)),
        "dual-columns": Both(tuple(columns)),
    }
    if farkas:
        total = plus(*weighted(demands))
        claims["dual-value"] = About(value, Holds(total, POSITIVE), (), (total, ">", ZERO))
    elif member and bound is not None:
        spare = minus(program.cost.constant, bound)
        net = [plus(b, times(share, spare)) for b, share in zip(demands, shares, strict=True)]
        total, surplus = plus(*weighted(net)), Subject(Topic.DUAL_SURPLUS)
        claims["dual-value"] = About(surplus, Holds(total, NONNEGATIVE), (), (total, ">=", ZERO))
    elif bound is not None:
        parts, exact = [*weighted(demands), program.cost.constant], _two_sided(program)
        reaches = Holds(plus(*parts, times(-ONE, bound)), NULL if exact else NONNEGATIVE)
        sides = (plus(*parts), "=" if exact else ">=", bound)
        claims["dual-value"] = About(value, reaches, (), sides)
    # Multipliers that are given but bound nothing have no value that could leak.
    return claims | ({"tail": NoLeak(program)} if "dual-value" in claims else {})


def _converge(subject: Subject, at: tuple[Term, ...], totals: list[Formula]) -> list[Claim]:
    series = (total for total in totals if isinstance(total, Series))
    return [About(subject, Decays(one, "summable"), at) for one in series]


def _shares(program: Program) -> list[Formula]:
    """Each row's coefficient of the objective's first entry, over that entry's cost."""
    expr = program.certificate.objective
    while not isinstance(expr, syntax.Entry):
        inside = (e for e in tree.children(expr) if tree.entry_names(e))
        if isinstance(expr, syntax.Sum) or (first := next(inside, None)) is None:
            raise Refused("a family of duals needs an objective that starts with a single entry")
        expr = first
    place = program.translator.subscripts(expr.subscripts)
    cost = program.cost.at(expr.name, *place)
    return [over(entry, cost) for entry in program.coefficients(expr.name, *place)]


def _limit(program: Program, family: Family) -> Claim:
    certificate = program.certificate
    # With the family's names left out, the size reads as a binder.
    formula = Translator(certificate, with_family=False).formula
    value = certificate.claim and certificate.claim.value
    gap = minus(formula(family.bound), formula(value) if value else ZERO)
    gain = times(ONE if family.relation == ">=" else -ONE, gap)
    return Approaches(Function((binder(family.parameters[0].name),), gain), value is None)


def _two_sided(program: Program, member: bool = False) -> bool:
    claim = program.certificate.claim
    return not member and claim is not None and claim.relation == "="


def _nonnegative(name: str, span: Span) -> Claim:
    entry = Read(name, span.subscripts)
    return span.each(_compare(Subject(Topic.SIGN, name), span.subscripts, entry, ">=", ZERO))


def _compare(
    subject: Subject, at: tuple[Term, ...], left: Formula, relation: str, right: Formula
) -> Claim:
    gap = minus(right, left) if relation == "<=" else minus(left, right)
    signs = NONNEGATIVE if relation == "<=" else SIGNS[relation]
    return About(subject, Holds(gap, signs), at, (left, relation, right))
