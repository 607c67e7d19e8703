from pathlib import Path

from verifier.kernel.proof import verify
from verifier.language.reader import loads
from verifier.search.prover import search

TESTS = Path(__file__).parent.parent


def certificates(folder):
    return sorted(TESTS.glob(f"{folder}/*.cert"))


def left_open(text, work=150_000, file="<text>"):
    """What search and the kernel alone leave open, with no evaluation in front of them."""
    certificate = loads(text, file)
    findings = search(certificate, [], work)
    return verify(certificate, findings.as_data(), 10 * work).open
