"""How a guessed term is written."""

import pytest

from verifier.discovery.reference_point import INDEX, ReferencePoint
from verifier.discovery.writing import Writer
from verifier.finite.sampling.reference_points import reference_point
from verifier.kernel.binders import binder
from verifier.kernel.formulas import Bind
from verifier.kernel.work import budget
from verifier.language.printer import show
from verifier.language.reader import loads

PROGRAM = """
given:
    m integer, m >= 2
    d real, d > 0
let:
    {abbreviations}
variables: x[i] for i >= 1
minimize: x[1]
primal: x[i] = {value}
"""
STAR = "q = m/(m - 1)\nM = m^m/(m - 1)^(m - 1)"


@pytest.mark.parametrize(
    ("abbreviations", "value", "written"),
    [
        (STAR, "d*m^i/(2*(m - 1)^i) - d/2", "d*(q^i - 1)/2"),
        (STAR, "d*m^m/(m - 1)^(m - 1) - d*m", "d*(M - m)"),
        ("", "d*m^i/(2*(m - 1)^i) - d/2", "d*((m/(m - 1))^i - 1)/2"),
        ("", "d*3^i/2^(i + 1) - d/2", "d*((3/2)^i - 1)/2"),
        ("e = 2*d", "2*d", "2*d"),
        ("r = (d - 1)/(d^2 + m^2 + 1)", "(d - 1)^2/(d^2 + m^2 + 1)", "r*(d - 1)"),
        # The shorter (d - 1)/r is undefined at d = 1.
        ("r = (d - 1)/(d^4 + d^2 + 1000)", "d^4 + d^2 + 1000", "d^4 + d^2 + 1000"),
    ],
)
def test_a_term_is_written_short(abbreviations, value, written):
    certificate = loads(PROGRAM.format(abbreviations=abbreviations, value=value))
    with budget(1_000_000):
        reference = ReferencePoint(certificate, reference_point(certificate))
        formula = reference.program.translator.formula(certificate.primal[0].value)
        term = reference.value(Bind((binder("i"),), (INDEX.term,), formula))
        assert show(Writer(reference).expression(term, "i")) == written
