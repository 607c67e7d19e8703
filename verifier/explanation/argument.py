"""The whole explanation: the theorem, one section for each side, and how they add up."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from verifier.explanation.document import (
    Break,
    Conditions,
    Document,
    Given,
    GivenScope,
    Heading,
    Item,
    Items,
    Lead,
    Lines,
    Mention,
    Statement,
    listed,
    prose,
)
from verifier.explanation.narrator import Narrator
from verifier.explanation.notation import NOUGHT, Notation
from verifier.kernel.logic import Witness
from verifier.kernel.program import Program
from verifier.kernel.proof import Acceptance, Derivation
from verifier.kernel.work import budget
from verifier.language.certificate import Certificate, Parameter, Piece
from verifier.language.syntax import Entry, Name, Number, Range

_WORK = 4_000_000
_AMOUNT = {"=": "exactly", "<=": "at most", ">=": "at least"}


def argument(certificate: Certificate, acceptance: Acceptance, work: int = _WORK) -> Document:
    """The proof in `acceptance`, which has to cover every obligation.

    A claim that takes more than `work` to write out is only said to have been checked.
    """
    if not acceptance.proved:
        raise ValueError("only a whole proof can be explained")
    derivations = acceptance.derivations
    with budget(work):
        program = Program(certificate)
        notation = Notation(program)

        def told(group: str) -> Items:
            return Narrator(program, notation, work).group(derivations[group])

        items: list[Item] = [*_theorem(certificate), *_well_posed(certificate, derivations)]
        for side, needed, opening in (
            ("primal", certificate.needs_primal, _primal),
            ("dual", certificate.needs_dual, _dual),
        ):
            if needed:
                family = certificate.family_side == side
                start, end = opening(certificate, family)
                items += [Heading(_heading(certificate, side))]
                items += [
                    GivenScope((*_members(certificate, family), *start, *told(side), Break(), *end))
                ]
                items += [*told("limit"), *_in_the_limit(certificate)] if family else []
    title, source = certificate.title, certificate.source
    return Document(title, source, tuple(items), notation.names, notation.sequences)


def _theorem(certificate: Certificate) -> Iterator[Item]:
    claim = certificate.claim
    yield Lead(("Theorem.",))
    if certificate.parameters:
        yield from (*_parameters(certificate.parameters), ". ")
    if certificate.abbreviations:
        definitions = [
            Statement((Name(each.name), each.value), ("=",), role="definition")
            for each in certificate.abbreviations
        ]
        yield from ("write ", *listed(definitions), ". ")
    yield "the linear program "
    yield Lines(tuple(_program(certificate)), ends_sentence=False)
    if claim is None or claim.value is None:
        yield "has no feasible point. " if certificate.needs_dual else "is unbounded. "
    else:
        yield from (f"has an optimum of {_AMOUNT[claim.relation]} ", Mention(claim.value), ". ")


def _parameters(parameters: Sequence[Parameter]) -> Items:
    found: list[Items] = []
    for each in parameters:
        name = Name(each.name)
        words: Items = (Mention(name), " be an integer" if each.integer else " be a real number")
        if each.fixed is not None:
            words = (Statement((name, each.fixed), ("=",), role="demand"),)
        found.append((*words, " with ", Given((each.conditions,))) if each.conditions else words)
    return listed([("let ", *words) for words in found], ", and ")


def _program(certificate: Certificate) -> Iterator[tuple[Items, Statement | Mention]]:
    yield ("maximize" if certificate.maximize else "minimize",), Mention(certificate.objective)
    for row in certificate.rows:
        demand = Statement((row.left, row.right), (row.relation,), _range(row.range), role="demand")
        yield ("row ", Mention(Entry(row.label, row.subscripts))), demand
    for variable in certificate.variables:
        span = variable.range
        entry = Entry(variable.name, variable.subscripts)
        if variable.nonnegative:
            yield ("with",), Statement((entry, NOUGHT), (">=",), _range(span), role="demand")
        else:
            yield ("free",), Statement((entry,), (), _range(span), role="demand")


def _range(span: Range | None) -> Conditions:
    return span.conditions if span else ()


def _well_posed(certificate: Certificate, derivations: Mapping[str, Derivation]) -> Iterator[Item]:
    yield Break()
    extreme = "supremum" if certificate.maximize else "infimum"
    yield f"the optimum is the {extreme} over the feasible points. "
    yield from prose("indices are integers. An empty sum is $0$, and so is an entry out of range. ")
    yield "the slack of an inequality is its larger side less its smaller. "
    yield "this text follows a proof that the kernel of verifier accepted. "
    yield "the kernel also checked that each formula of the certificate is defined where it is "
    yield "used, and that no entry has two values"
    witness = next(_witnesses(derivations["domain"]), None)
    if certificate.parameters and witness is not None:
        pairs = zip(certificate.parameters, witness.numbers, strict=True)
        values = [Statement((Name(p.name), Number(n)), ("=",), role="demand") for p, n in pairs]
        yield from (". ", "the conditions can be met, for instance by ", *listed(values))
    yield ". "


def _witnesses(node: Derivation) -> Iterator[Witness]:
    if isinstance(node.rule, Witness):
        yield node.rule
    for child in node.children:
        yield from _witnesses(child)


def _heading(certificate: Certificate, side: str) -> str:
    if certificate.claim is None or certificate.claim.value is None:
        return "Proof"
    upper = (side == "primal") != certificate.maximize
    return "The upper bound" if upper else "The lower bound"


def _members(certificate: Certificate, family: bool) -> Items:
    if not family or certificate.family is None:
        return ()
    return (*_parameters(certificate.family.parameters), ". ")


def _pieces(pieces: Sequence[Piece]) -> Lines:
    return Lines(
        tuple(
            (
                (),
                Statement(
                    (Entry(p.name, p.subscripts), p.value), ("=",), _range(p.range), 0, "demand"
                ),
            )
            for p in pieces
        )
    )


def _bound(certificate: Certificate, family: bool, relation: str) -> Items:
    claim, members = certificate.claim, certificate.family
    value = members.bound if family and members else claim.value if claim else None
    return (f"the optimum is {_AMOUNT[relation]} ", Mention(value), ". ") if value else ()


def _primal(certificate: Certificate, family: bool) -> tuple[Items, Items]:
    start = ("take the point ", _pieces(certificate.primal or ()))
    end = _bound(certificate, family, certificate.primal_relation)
    return start, ("so the point is feasible, and ", *end)


def _dual(certificate: Certificate, family: bool) -> tuple[Items, Items]:
    start = tuple(_conventions(certificate, family))
    end = _bound(certificate, family, "<=" if certificate.maximize else ">=")
    if not end:
        absurd = prose("so at a feasible point, $0$ would be at least this positive value. ")
        return start, (*absurd, "hence there is none. ")
    return start, ("so no feasible point costs less than the value, and ", *end)


def _conventions(certificate: Certificate, family: bool) -> Iterator[Item]:
    if certificate.dual:
        yield from ("give each row the multiplier of its name, where ", _pieces(certificate.dual))
        yield from prose("any other multiplier is $0$. ")
    else:
        yield from prose("give each row the multiplier $0$. ")
    yield from prose(r"write each inequality with $\ge$, its variables on the left")
    yield " and a constant on the right. "
    if any(row.relation == "=" for row in certificate.rows):
        sign = r"\le" if certificate.maximize else r"\ge"
        yield from prose(f"turn an equality as if it had been written with ${sign}$. ")
    if not _bound(certificate, family, "="):
        yield from prose("take $0$ for the cost, whatever the objective. ")
    else:
        yield "the cost is the " + "negative of the " * certificate.maximize + "objective"
        yield ", times a positive sum of multipliers, the scale, which is given below" * family
        yield ". "
    yield from prose(
        "a variable's column is the sum, over all rows, of its coefficient times the"
        " multiplier. It must not exceed its coefficient in the cost, and must equal it if the"
        " variable is free. The value is the same sum of the constants"
    )
    yield ", plus any constant in the cost. " if _bound(certificate, family, "=") else ". "
    if family:
        yield "under Value, we subtract from it the cost at the bound that we aim for. "


def _in_the_limit(certificate: Certificate) -> Items:
    claim, family = certificate.claim, certificate.family
    if claim is None or family is None:
        return ()
    start = "the conditions on the family are lower bounds, so it has members of every large size. "
    if claim.value is not None:
        return (start, "hence ", *_bound(certificate, False, family.relation))
    if claim.relation == "unbounded":
        return (start, "hence the program is unbounded. ")
    return (start, "a feasible point would have a finite objective, so there is none. ")
