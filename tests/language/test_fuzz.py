"""Seeded fuzzing. Set VERIFIER_FUZZ_SCALE to multiply the number of cases."""

import os
import random
import re
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from math import prod

from tests.language.samples import EXTENDED, READABLE, WHOLE, expression
from verifier.base.errors import InputError
from verifier.base.files import decode
from verifier.language import syntax, tree
from verifier.language.printer import show, show_certificate, theorem
from verifier.language.reader import expectation, loads

SCALE = int(os.environ.get("VERIFIER_FUZZ_SCALE", "1"))
SEEDS = [(path.read_text(), str(path)) for path in READABLE] + [(EXTENDED, "test.cert")] * 6
STRAYS = [
    *"()[]+-*/^<=>,:#._\\\n\0\t≤−·ρ²½\u200b\u0301\ud800İ",
    *("..", "!=", "for", "sum(", "in", "0", "1e9", "0.5", "9^9", "\nfix: ", "\nlet: ", "\ns.t."),
    *("\nfamily:\n", "\nhints:", "\ntitle:", "\ngiven: n integer\n", "\nlet: i = 1\n"),
]


def mutant(text, rng):
    words = re.findall(r"\w+|\s+|.", text)
    for _ in range(rng.choice((1, 1, 2, 4))):
        at = rng.randrange(len(words))
        new = rng.choice(([], [rng.choice(STRAYS)], [rng.choice(words)]))
        words[at : at + rng.randrange(2)] = new
    lines = "".join(words).split("\n")
    if rng.random() < 0.2:
        lines.insert(rng.randrange(len(lines)), lines.pop(rng.randrange(len(lines))))
    return "\n".join(lines)


def outcome(text, file):
    expected = expectation(text)
    try:
        certificate = loads(text, file)
    except InputError as error:
        place = error.place
        assert error.message and error.mend, text
        assert place.line >= 1 and 1 <= place.column <= len(place.text) + 4, text
        return "refused"
    assert certificate.expect == expected, text
    assert "\n" not in theorem(certificate), text
    assert loads(show_certificate(certificate), file) == replace(certificate, problem=None), text
    return "read"


def test_a_mutant_is_refused_with_a_place_or_reads_back_equal():
    rng = random.Random(1)
    seeds = (rng.choice(SEEDS) for _ in range(1500 * SCALE))
    counts = Counter(outcome(mutant(text, rng), file) for text, file in seeds)
    assert min(counts["read"], counts["refused"]) > 200


def test_damaged_bytes():
    rng = random.Random(2)
    for _ in range(300 * SCALE):
        data = bytearray(WHOLE.encode(rng.choice(("utf-8", "utf-16", "utf-16-be", "utf-32"))))
        at = rng.randrange(len(data))
        data[at : at + rng.randrange(4)] = rng.randbytes(rng.randrange(4))
        outcome(decode(bytes(data)), "test.cert")


def formula(rng, depth):
    if depth == 0:
        return rng.choice("md23")
    left, right = formula(rng, depth - 1), formula(rng, rng.randrange(depth))
    shapes = (
        "{} + {}",
        "{} - {}",
        "{}*{}",
        "{}/{}",
        "-{}",
        "({})",
        "({})^2",
        "({})^-m",
        "m^2^2*{}",
    )
    return rng.choice(shapes).format(left, right)


def value(expr, names):
    parts = [value(child, names) for child in tree.children(expr)]
    match expr:
        case syntax.Number(number):
            return Fraction(str(number))
        case syntax.Name(name):
            return names[name]
        case syntax.Add():
            return sum(parts)
        case syntax.Negate():
            return -parts[0]
        case syntax.Reciprocal():
            return 1 / parts[0]
        case syntax.Power():
            return parts[0] ** parts[1]
    return prod(parts)


def test_precedence_agrees_with_python():
    rng, names, compared = random.Random(3), {"m": Fraction(5), "d": Fraction(7, 11)}, 0
    for _ in range(400 * SCALE):
        text = formula(rng, 4)
        tree = expression(text)
        assert expression(show(tree)) == tree, text
        python = re.sub(r"\d", r"Fraction(\g<0>)", text).replace("^", "**")
        try:
            expected = eval(python, {"Fraction": Fraction, **names})
        except ZeroDivisionError:
            continue
        assert value(tree, names) == expected, text
        compared += 1
    assert compared > 300
