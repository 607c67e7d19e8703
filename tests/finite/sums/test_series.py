"""The recurrences that shapes predict, held against literal values on random programs."""

from collections import Counter
from random import Random

from flint import fmpq

from verifier.finite.refutation import far_indices
from verifier.finite.refutation.obligations import Obligations, Reading
from verifier.finite.sums.c_finite import Diverges
from verifier.finite.sums.shapes import NoShape
from verifier.language.reader import loads

BASES = ("1/2", "-1/2", "1", "-1", "2/3", "3/2", "0")
SEEDS = range(40)


def closed_form(random, *names):
    name, other = random.choice(names), random.choice(names)
    return random.choice(
        [
            f"{random.randint(1, 4)}",
            f"({name} + {random.randint(-3, 3)})",
            f"({random.choice(BASES)})^({name} + {random.randint(9, 12)})",
            f"({name} - {other}^2)*({random.choice(BASES[:-1])})^({other} - 2*{name})"
            if len(names) == 1
            else f"({name} - {other}^2)*(-1)^({other} - {name})",
            f"sum(({random.choice(BASES[:-1])})^h for h in {random.randint(0, 7)}..{name})",
        ]
    )


def linear_term(random, sequence):
    weight, inner = closed_form(random, "n"), closed_form(random, "n", "i")
    first = random.choice(["0", "6", "n", "n - 2"])
    last = random.choice(["n", "n + 1", "2*n", "9", "n - 1"])
    start = random.choice(["1", "i - 1"])
    return random.choice(
        [
            weight,
            f"{weight}*{sequence}[{random.choice(['n', 'n - 2', '2*n + 1', '3'])}]",
            f"{weight}*sum({inner}*{sequence}[i] for i in {first}..{last})",
            f"sum({sequence}[n - i]/2^i for i in 0..{random.choice(['2', 'n'])})",
            f"sum(sum({sequence}[g] for g in {start}..i) for i in {first}..{last})",
        ]
    )


def pieces(random, s, first, decay):
    """Lines that give s[j] for all j >= first, falling about as fast as decay^j."""
    cut = first + random.randint(2, 7)

    def form():
        return f"{closed_form(random, 'j')}*({decay})^j"

    tail = random.choice(
        [
            f"{s}[j] = {form()} for j >= {cut}",
            f"{s}[j] = {s}[j-1]*{decay} + {s}[j-2]*({decay})^2 + {form()} for j >= {cut}",
            f"{s}[j+1] = {s}[j]*{decay} + {s}[{first}]*({decay})^j for j >= {cut - 1}",
            f"{s}[j] = sum({s}[j-k]*({decay})^k*k for k in 1..2) for j >= {cut}",
            f"{s}[j] = sum({s}[k]*({decay})^(j - k) for k in {first}..j-1) for j >= {cut}",
            f"{s}[j] = -sum({s}[k] for k in {first}..j-1) for j >= {cut}",
            f"{s}[2*j] = {form()} for 2*j >= {cut}\n{s}[2*j+1] = {form()} for 2*j + 1 >= {cut}",
            f"{s}[2*j] = {s}[2*j-2]*({decay})^2 for 2*j >= {cut}\n"
            f"{s}[2*j+1] = 0 for 2*j + 1 >= {cut}",
            f"{s}[j] = {s}[j-1]*{decay}*(1 + (-1)^j/2) for j >= {cut}",
        ]
    )
    return f"{s}[j] = {form()} for {first} <= j < {cut}\n{tail}"


def random_obligations(seed):
    random = Random(seed)
    left, right = (" + ".join(linear_term(random, "x") for _ in range(2)) for _ in range(2))
    end = random.choice(["", "", "", " <= 70"])
    text = (
        "variables: x[i] >= 0 for i >= -9\nminimize: x[0]\nsubject to:\n"
        f"y[n]: {left} >= {right} for 1 <= n{end}\n"
        f"primal:\n{pieces(random, 'x', -9, '1')}\ndual:\n"
        + (f"y[j] = {closed_form(random, 'j')}/9^j" if end else pieces(random, "y", 1, "1/40"))
    )
    return Obligations(Reading(loads(text)), {}, 10**9)


def check_recurrences(seed):
    """How many recurrences were confirmed, by obligation."""
    confirmed = Counter()
    for track in far_indices._tracks(random_obligations(seed)):
        for half, window, shape in far_indices._windows(track, track.line.half_lines()[0]):
            weights = window.annihilator(shape or []).coeffs()
            count = len(weights) + 6 if half.last is None else min(len(weights) + 6, half.last + 1)
            if shape is None or not len(weights) <= count <= 30:
                continue
            comparisons = [track.compare(half.at(t)) for t in range(count)]
            try:
                sides = [each.sides() for each in comparisons]
            except (NoShape, Diverges):
                continue
            is_column = comparisons[0].obligation == "dual-columns"
            differences = [left if is_column else left - right for left, right in sides]
            for t in range(count - len(weights) + 1):
                assert (
                    sum(
                        w * difference
                        for w, difference in zip(weights, differences[t:], strict=False)
                    )
                    == 0
                ), seed
            confirmed[comparisons[0].obligation] += 1
    return confirmed


def check_sums(seed):
    """How many sums were confirmed."""
    obligations = random_obligations(seed)
    instance, dual, (line,) = obligations.instance, obligations.dual, obligations.instance.rows
    rows = range(1, (line.high or 32) + 1)
    confirmed = 0
    for key in (None, ("x", (1,)), ("x", (7,))):
        try:
            total = obligations.sums.column(key) if key else obligations.sums.bound()
        except NoShape:
            continue
        literal = sum(
            dual.value(("y", (n,)))
            * (instance.coefficient(line, n, key) if key else instance.bound(line, n))
            for n in rows
        )
        assert abs(total - literal) <= (0 if line.high else fmpq(1, 10**6)), seed
        confirmed += 1
    return confirmed


def test_predicted_recurrences_hold():
    confirmed = sum(map(check_recurrences, SEEDS[:20]), Counter())
    assert len(confirmed) == 4
    assert min(confirmed.values()) >= 10


def test_exact_sums_agree_with_long_partial_sums():
    assert sum(map(check_sums, SEEDS[:20])) >= 40
