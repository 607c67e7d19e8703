"""Random formulas and facts, with the kernel's evaluation and signs held against literal values."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random

from tests.campaign import literal, notation
from verifier.kernel.context import Context, Goal
from verifier.kernel.evaluate import evaluate
from verifier.kernel.facts import NULL, NeedsResidue, Undecided
from verifier.kernel.formulas import Formula, Holds
from verifier.kernel.logic import Residues, Split
from verifier.kernel.terms import Term
from verifier.kernel.work import Refused
from verifier.search.proofs import step

_RELATIONS = ("<", "<=", "==", ">=", ">", "!=")


def draw(random: Random) -> str:
    """`facts |- formula`, in the notation."""
    integers = random.choice((["n"], ["n"], ["n", "m"]))
    facts = [f"{_linear(random, integers)} {random.choice(_RELATIONS)} 0"] * random.randrange(2)
    facts += random.choice(([], ["g > 0"], ["g > 1"], ["g < 0"], [f"g*n >= {random.randrange(3)}"]))
    body = _sum(random, integers, "j") if random.randrange(4) else _value(random, integers, 2)
    return f"{'; '.join(facts)} |- {body}"


def _linear(random: Random, integers: list[str]) -> str:
    name, other = random.choice(integers), random.choice(integers)
    slope = random.choice(("", "", "", "-", "2*"))
    more = random.choice(("", "", "", f" + {other}", f" - {other}"))
    return f"({slope}{name}{more} + {random.randint(-2, 3)})"


def _sum(random: Random, integers: list[str], index: str) -> str:
    inner = [*integers, index, index, index]
    first = _linear(random, integers) if random.randrange(3) == 0 else random.randint(-1, 2)
    last = _linear(random, integers) if random.randrange(6) else random.choice((-1, 3, 20))
    more = f", {_linear(random, inner)}" if random.randrange(6) == 0 else ""
    if random.randrange(8) == 0:  # The divisor is 0 just where the sum is empty.
        count = _linear(random, integers)
        return f"sum({_value(random, inner, 0)}/{count}, {index}, {first}, {first} + {count} - 1)"
    nested = index == "j" and random.randrange(6) == 0
    body = _sum(random, [*integers, "j"], "k") if nested else _value(random, inner, 1)
    return f"sum({body}, {index}, {first}, {last}{more})"


def _value(random: Random, integers: list[str], depth: int) -> str:
    if depth and random.randrange(4):
        left, right = (_value(random, integers, depth - 1) for _ in range(2))
        test = f"{_linear(random, integers)} {random.choice(_RELATIONS)} 0"
        both = (f"({left} + {right})", f"({left} - {right})", f"{left}*{right}", f"{left}*{right}")
        return random.choice((*both, f"when({test}, {left})"))
    base = random.choice(("2", "(1/2)", "(-1)", "(-2/3)", "6", "g", "(g - 1)", "0", "(n + 1)"))
    linear = _linear(random, integers)
    powers = (f"{base}^{linear}", f"{base}^{linear}", f"{linear}^{random.choice((2, 3, -1, -2))}")
    return random.choice(("1", "g", linear, *powers))


def cases(formula: Formula, context: Context, depth: int = 4) -> Iterator[tuple[Context, Term]]:
    """The formula's term in each case that the kernel asks for, where it has one."""
    try:
        yield context, evaluate(formula, context)
        return
    except Undecided as question:
        rule: Split | Residues = Split(Holds(question.term, question.signs))
    except NeedsResidue as question:
        rule = Residues(question.symbol, question.modulus)
    except Refused:
        return
    try:
        goals = step(rule, Goal(context, Holds(formula, NULL))) if depth else []
    except Refused:
        return
    for goal in goals:
        yield from cases(formula, goal.context, depth - 1)


def flaws(text: str, most: int = 6) -> tuple[int, list[str]]:
    """In how many cases the formula evaluates, and where the kernel is wrong about it."""
    facts, _, body = text.rpartition("|-")
    formula, count, found = notation.formula(body), 0, []
    for context, term in cases(formula, notation.context(facts, body)):
        count += 1
        if (point := literal.disagreement(formula, term, context, most)) is not None:
            found.append(f"it does not evaluate to {term} at {point}")
        signs = context.facts.signs(term)
        if (point := literal.counterexample(Goal(context, Holds(term, signs)), most)) is not None:
            found.append(f"the sign of {term} is not among {sorted(signs)} at {point}")
        if context.facts.absurd and any(literal.points(context, 1)):
            found.append("facts that have a point are called absurd")
    return count, found
