"""Linear search with parts that a test can swap, and the programs that lie beside the tests."""

from pathlib import Path

from verifier.base.errors import InputError
from verifier.checking.files import check_text
from verifier.discovery.expressions import bare
from verifier.finite.evaluation.parameters import point_from
from verifier.finite.evaluation.values import Evaluator
from verifier.language.printer import show_certificate
from verifier.language.reader import load, loads

PROGRAMS = Path(__file__).parent / "programs"


def line(ratio="8", turns="n*d", goal="minimize", given="", more=""):
    return f"""\
given: d real, d > 0
{given}
variables:
    B
    x[i] >= 0  for i >= 1
{goal}: B
subject to:
    y[1]: 2*x[1] + d <= B
    y[n]: 2*sum(x[i] for i in 1..n) + {turns} <= B + {ratio}*x[n-1]  for n >= 2
    {more}
"""


def bare_text(name):
    return show_certificate(bare(load(name)))


def claimed(text, **values):
    """What a certificate claims at a point, as a relation and an exact number."""
    certificate = loads(text)
    evaluator = Evaluator(certificate, point_from(certificate, values))
    return certificate.claim.relation, evaluator.number(certificate.claim.value, {})


def contains(text, **values):
    """Whether the point is in the certificate's domain."""
    try:
        point_from(loads(text), values)
    except InputError:
        return False
    return True


def is_proved(text):
    return check_text(text).verdict == "proved"
