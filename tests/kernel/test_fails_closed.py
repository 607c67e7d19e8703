"""What the reader cannot write today must be refused, should it ever reach the kernel."""

from dataclasses import dataclass, replace

import pytest
from flint import fmpq

from tests.campaign.direct import accept
from tests.campaign.notation import context, term
from tests.kernel.tables import about
from verifier.kernel.binders import J, K
from verifier.kernel.context import PieceFormula, Span
from verifier.kernel.evaluate import evaluate
from verifier.kernel.formulas import Both, Read
from verifier.kernel.obligations import obligations
from verifier.kernel.program import Program
from verifier.kernel.terms import ONE, ZERO, Term, Value
from verifier.kernel.translate import Translator
from verifier.kernel.well_defined import everything_defined
from verifier.kernel.work import Refused
from verifier.language import syntax, tree
from verifier.language.reader import loads

TEXT = """
given: g real
variables: x[i] >= 0 for 1 <= i <= 2
minimize: x[1]
subject to: y[n]: x[n] >= 1 for 1 <= n <= 2
claim: optimum = 1
primal: x[i] = 1
dual: y[1] = 1
"""
ONE_AS_WRITTEN = syntax.Number(fmpq(1))


@dataclass(frozen=True)
class Call(syntax.Located):
    argument: syntax.Expr


UNKNOWN = Call(syntax.Reciprocal(syntax.Name("g")))


@pytest.fixture(params=["no one", "the walker", "the walker and the translator"])
def taught(request, monkeypatch):
    """Whoever adds a node teaches these first. Every other place must still stop it."""
    if "walker" in request.param:
        known = tree.children
        monkeypatch.setattr(
            tree, "children", lambda e: (e.argument,) if isinstance(e, Call) else known(e)
        )
    if "translator" in request.param:
        formula = Translator.formula
        monkeypatch.setattr(
            Translator, "formula", lambda self, e: ONE if isinstance(e, Call) else formula(self, e)
        )


def test_an_unknown_node_has_no_linear_form(taught):
    with pytest.raises(AssertionError, match="Call"):
        Translator(loads(TEXT)).linear(UNKNOWN)


def test_an_unknown_node_is_never_taken_to_be_defined(taught):
    certificate = loads(TEXT)
    program = Program(replace(certificate, claim=replace(certificate.claim, value=UNKNOWN)))
    with pytest.raises(AssertionError, match="Call"):
        everything_defined(program)


def test_an_unknown_node_has_no_formula():
    with pytest.raises(AssertionError, match="Call"):
        Translator(loads(TEXT)).formula(UNKNOWN)


def two_indices(certificate):
    [x] = certificate.variables
    return {"variables": (replace(x, range=replace(x.range, indices=("i", "k"))),)}


def two_subscripts(certificate):
    [row] = certificate.rows
    return {"rows": (replace(row, subscripts=(*row.subscripts, ONE_AS_WRITTEN)),)}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (two_indices, "one index|number of subscripts"),
        (two_subscripts, "one index"),
        (lambda c: {"objective": syntax.Entry("x")}, "number of subscripts"),
        (lambda c: {"objective": syntax.Entry("x", (ONE_AS_WRITTEN,) * 2)}, "number of subscripts"),
    ],
)
def test_a_program_with_other_subscripts_than_it_declares_or_with_several(changes, words):
    certificate = loads(TEXT)
    assert accept(certificate, 60_000).proved
    with pytest.raises(Refused, match=words):
        obligations(Program(replace(certificate, **changes(certificate))))


def test_a_range_with_two_indices_is_no_line():
    region = Span((J, K), (J.term, K.term), (J.term + K.term,))
    for use in (region.line, lambda: region.total(ONE), lambda: region.each(Both(()))):
        with pytest.raises(Refused, match="range with one index"):
            use()


def test_the_view_of_an_entry_has_one_index_and_puts_a_scalar_at_zero():
    n = term("n")
    assert (Value("y", n).index, Value("B").index) == (n, ZERO)
    assert (Read.at("y", n).index, Read.at("B").index) == (n, ZERO)
    for entry in (Value("y", n, n), Read.at("y", n, n)):
        with pytest.raises(Refused, match="sequence with one index"):
            entry.index  # noqa: B018


@pytest.mark.parametrize("count", [0, 2])
def test_a_sequence_is_read_with_as_many_subscripts_as_it_has(count):
    there = about("y[j] = 1", "m >= g")().context
    with pytest.raises(Refused, match="number of subscripts"):
        evaluate(Read("y", (ONE,) * count), there)


@pytest.mark.parametrize(
    ("place", "value"), [(("1", "2"), 7), (("2", "1"), 0), (("1", "1"), 0), (("n", "n + 1"), 7)]
)
def test_a_single_entry_must_match_in_every_subscript(place, value):
    piece = PieceFormula(Span((), (), (ONE, Term.of(2))), Term.of(7), False)
    there = context("n == 1", sequences={"v": (piece,)})
    assert evaluate(Read("v", tuple(map(term, place))), there) == Term.of(value)
