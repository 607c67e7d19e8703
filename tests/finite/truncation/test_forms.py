"""The fast rows of a truncation, held against the literal rows of an instance."""

from random import Random

import pytest

from tests.finite.programs import point
from verifier.base.errors import InputError
from verifier.finite.evaluation.instance import Instance
from verifier.finite.evaluation.values import Evaluator
from verifier.finite.truncation.building import truncate
from verifier.language.reader import loads

AT = point(d="3/2", m=2)
SIZE = 9


def program(row):
    return loads(
        "given:\nd real, d > 0\nm integer, m >= 1\nvariables:\nB\nx[i] >= 0 for i >= -40\n"
        f"minimize: B\nsubject to:\ny[n]: {row} for n >= 1\n"
    )


def coefficient(random, indices):
    a, b = random.choice(indices), random.choice(indices)
    powers = [f"d^({a} - {b})", f"(-1)^({a}*{b})", f"({a} - 2*{b} + m)^2", f"1/2^({a} + {b})"]
    others = ["3", "(-d)", f"({a} - 3)", f"1/({a}^2 + {b}^2 + 1)", f"sum(h for h in 1..{a})^2"]
    return random.choice([*powers, *others, f"({indices[0]} - ({a} + {b})*d)", f"(1 - {a}*{b})"])


def linear(random, indices):
    """A linear expression, with sums nested at most two deep."""
    a, b, weight = random.choice(indices), indices[-1], coefficient(random, indices)
    kind = random.randrange(3 if len(indices) == 3 else 6)
    if kind == 0:
        return random.choice([weight, f"{weight}*B"])
    if kind < 3:
        return f"{weight}*x[{random.choice([b, b, f'{b} - m', f'{a} - {b}', '2'])}]"
    index = "ik"[len(indices) - 1]
    first = random.choice(["1", "1", "4", f"{a} - 5", f"3 - {a}"])
    last = random.choice([a, f"{b} + m", "6"])
    body = " - ".join(linear(random, [*indices, index]) for _ in range(random.randint(1, 2)))
    return f"{weight}*sum({body} for {index} in {first}..{last})"


def expanded_rows(truncation):
    """Each row as left side minus right, with the running sums replaced by their definitions."""
    finite = truncation.program
    meanings = {j: {key: 1} for key, j in truncation.columns.items()}
    by_name = {row.name: row for row in finite.rows}

    def expand(row, defined=None):
        total = {"constant": -row.lower}
        for j, weight in row.entries.items():
            if j == defined:
                continue
            if j not in meanings:
                meanings[j] = expand(by_name[finite.columns[j].name], j)
            for key, value in meanings[j].items():
                total[key] = total.get(key, 0) + weight * value
        return nonzero(total)

    return {key: expand(finite.rows[i]) for key, i in truncation.rows.items()}


def literal_rows(certificate):
    instance = Instance(Evaluator(certificate, AT))
    (line,) = instance.rows
    rows = {}
    for k in range(1, SIZE + 1):
        left, right = instance.sides(line, k)
        row = {key: instance.coefficient(line, k, key) for key in left.entries | right.entries}
        rows[line.key(k)] = nonzero({**row, "constant": -instance.bound(line, k)})
    return rows


def nonzero(row):
    return {key: value for key, value in row.items() if value}


def test_both_ways_give_the_same_rows():
    with_running_sums = 0
    for seed in range(60):
        random = Random(seed)
        text = "{} + {} + B >= {}".format(*(linear(random, ["n"]) for _ in range(3)))
        certificate = program(text)
        fast = truncate(certificate, AT, SIZE)
        expected = literal_rows(certificate)
        assert expanded_rows(fast) == expected, text
        assert expanded_rows(fast.written_out()) == expected, text
        with_running_sums += len(fast.program.columns) > len(fast.columns)
    assert with_running_sums >= 20


@pytest.mark.parametrize("read", ["x[n - 42]", "sum(x[-i] for i in 1..5*n)"])
def test_both_ways_refuse_an_entry_out_of_range_in_the_same_words(read):
    certificate = program(f"{read} >= B")
    with pytest.raises(InputError, match=r"x\[-41\] lies outside") as fast:
        truncate(certificate, AT, SIZE)
    with pytest.raises(InputError) as literal:
        literal_rows(certificate)
    assert str(fast.value) == str(literal.value)
