"""Random programs whose optima are known by construction, with honest and dishonest evidence."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from typing import Literal, TypeAlias

from flint import fmpq

from verifier.finite.evaluation.values import Point

Optimum: TypeAlias = fmpq | Literal["infeasible", "unbounded"]


@dataclass(frozen=True)
class Known:
    """If `sound`, every word of `evidence` is right. Otherwise the claim may be true or false."""

    program: str
    evidence: str
    optimum: Callable[[Point], Optimum]
    sound: bool


def _pick(random: Random, numbers: str) -> fmpq:
    return fmpq(random.choice(numbers.split()))


def _evidence(random: Random, value: object, primal: str, dual: str, maximize: bool = False) -> str:
    relation = random.choice(("=", "=", "<=", ">="))
    by_primal = relation == (">=" if maximize else "<=")
    text = f"claim: optimum {relation} {value}\n"
    text += f"primal:\n{primal}\n" if relation == "=" or by_primal else ""
    return text + ("" if by_primal else f"dual:\n{dual}\n")


def finite(random: Random) -> Known:
    """Choose a point and multipliers, then the sides and costs that make them complementary."""
    width, height, maximize = random.randint(1, 3), random.randint(1, 3), random.random() < 0.5
    signed = [random.random() < 0.6 for _ in range(width)]
    x = [_pick(random, "0 0 1 2 1/2" if sign else "-2 -1/3 0 1") for sign in signed]
    matrix = [[_pick(random, "-2 -1 0 1 1 3 1/2") for _ in x] for _ in range(height)]
    equal = [random.random() < 0.25 for _ in matrix]
    y = [_pick(random, "-1 0 2" if is_equal else "0 1 2 1/3") for is_equal in equal]

    def dot(left: list[fmpq], right: list[fmpq]) -> fmpq:
        return sum((a * b for a, b in zip(left, right, strict=True)), fmpq(0))

    def spelled(weights: list[fmpq]) -> str:
        return " + ".join(f"({weight})*x{i}" for i, weight in enumerate(weights))

    sides = [dot(row, x) for row in matrix]
    sides = [b if equal[j] or y[j] else b - random.randrange(3) for j, b in enumerate(sides)]
    earned = [dot([row[i] for row in matrix], y) for i in range(width)]
    cost = [c + random.randrange(3) * (signed[i] and not x[i]) for i, c in enumerate(earned)]
    offset, sense = _pick(random, "0 0 1 -5/2"), -1 if maximize else 1
    rows = []
    for j, (row, side) in enumerate(zip(matrix, sides, strict=True)):
        turned = maximize if equal[j] else random.random() < 0.5
        left, right = (side, spelled(row)) if turned else (spelled(row), side)
        rows.append(f"y{j}: {left} {'=' if equal[j] else '<=' if turned else '>='} {right}")
    primal = "\n".join(f"x{i} = {value}" for i, value in enumerate(x))
    dual = "\n".join(f"y{j} = {value}" for j, value in enumerate(y))
    optimum: Optimum = sense * (dot(cost, x) + offset)
    evidence, sound = _evidence(random, optimum, primal, dual, maximize), True
    if random.randrange(5) == 0:  # One more row, which asks for the optimum or for better.
        beyond = random.randrange(3)
        rows.append(f"z: {spelled(cost)} <= {dot(cost, x) - beyond}")
        evidence, sound = f"claim: infeasible\ndual:\n{dual}\nz = 1\n", beyond > 0
        optimum = "infeasible" if sound else optimum
    lines = ["variables:", *(f"x{i}{' >= 0' * sign}" for i, sign in enumerate(signed))]
    objective = f"{spelled([sense * c for c in cost])} + ({sense * offset})"
    lines += [f"{'maximize' if maximize else 'minimize'}: {objective}", "subject to:", *rows]
    return Known("\n".join(lines) + "\n", evidence, lambda _: optimum, sound)


def sized(random: Random) -> Known:
    """The optimum is a sum of symbolic length. The claim is its formula for a positive length."""
    first, shift, least = random.randint(-1, 2), random.randint(-2, 1), random.randint(-2, 2)
    ratio, last = _pick(random, "2 1/2 -1 -2 3"), f"n + ({shift})"
    count, after = f"({last} - ({first}) + 1)", f"({last} + 1)"
    shapes: list[tuple[str, Callable[[fmpq, fmpq], fmpq], str]] = [
        ("3", lambda i, size: fmpq(3), f"3*{count}"),
        ("i", lambda i, size: i, f"{count}*({last} + ({first}))/2"),
        (
            f"({ratio})^i",
            lambda i, size: ratio ** int(i.p),
            f"(({ratio})^{after} - ({ratio})^({first}))/({ratio} - 1)",
        ),
        # These divisors are 0 just where the sum is empty, so the program is always defined.
        (f"1/{count}", lambda i, size: 1 / size, "1"),
        (f"i/{count}", lambda i, size: i / size, f"({last} + ({first}))/2"),
    ]
    shape = random.randrange(len(shapes))
    body, summand, closed = shapes[shape]

    def optimum(point: Point) -> Optimum:
        places = range(first, int(point["n"].p) + shift + 1)
        return sum((summand(fmpq(i), fmpq(len(places))) for i in places), fmpq(0))

    span, head = f"i in {first}..{last}", f"given: n integer, n >= {least}\n"
    if random.randrange(3):
        program = f"variables: B\nminimize: B\nsubject to:\ny: B >= sum({body} for {span})\n"
        evidence = _evidence(random, closed, f"B = {closed}", "y = 1")
    else:
        each = f"for {first} <= i <= {last}"
        program = f"variables: x[i] {each}\nminimize: sum(x[i] for {span})\n"
        program += f"subject to:\ny[i]: x[i] >= {body} {each}\n"
        evidence = _evidence(random, closed, f"x[i] = {body}", "y[i] = 1")
    return Known(head + program, evidence, optimum, least + shift - first + 1 >= (shape > 2))


def infinite(random: Random) -> Known:
    return random.choice((_chain, _chain, _line, _line, _supremum, _two_steps))(random)


def _chain(random: Random) -> Known:
    """Discounted costs. With free variables the same evidence leaks, and nothing bounds them."""
    start, free = random.randint(-1, 2), random.randrange(3) == 0
    b, flat, decaying = (_pick(random, each) for each in ("1/2 1/3 2/3", "1 2 1/2", "0 0 3"))
    value = flat / (1 - b) + decaying / (1 - b / 2)
    age = f"(s - ({start}))"
    program = (
        f"variables: v[s]{'' if free else ' >= 0'} for s >= {start}\nminimize: v[{start}]\n"
        f"subject to:\ny[s]: v[s] {random.choice(('>=', '='))} "
        f"{flat} + {decaying}/2^{age} + {b}*v[s+1] for s >= {start}\n"
    )
    primal = f"v[s] = {flat / (1 - b)} + {decaying / (1 - b / 2)}/2^{age}"
    recurrence = f"y[{start}] = 1\ny[s+1] = {b}*y[s] for s >= {start}"
    dual = random.choice((f"y[s] = ({b})^{age}", recurrence))
    optimum: Optimum = "unbounded" if free else value
    return Known(program, _evidence(random, value, primal, dual), lambda _: optimum, not free)


def _line(random: Random) -> Known:
    """Search with turn cost. The roots r and r/(r - 1) share a program; the larger one leaks."""
    r, d = _pick(random, "3/2 4/3 5/3 2 5/2 3 4"), _pick(random, "1 2 1/3")
    program = (
        "variables:\nB\nx[i] >= 0 for i >= 1\nminimize: B\nsubject to:\n"
        f"y[1]: 2*x[1] + {d} <= B\n"
        f"y[n]: 2*sum(x[i] for i in 1..n) + n*{d} <= B + {2 * r**2 / (r - 1)}*x[n-1] for n >= 2\n"
    )
    primal, dual = f"B = {r * d}\nx[i] = {d}*(({r})^i - 1)/2", f"y[j] = ({1 - 1 / r})^j/({r - 1})"
    value, sound = r * d, r <= 2
    if r == 2 and random.randrange(2):  # At the double root, any share of the leak can be mixed in.
        share = _pick(random, "1 1/2 1/1000")
        dual, value, sound = f"y[j] = (1 + {share}*(j - 2))/2^j", 2 * d * (1 + share), False
    optimum = d * min(r, r / (r - 1))
    return Known(program, _evidence(random, value, primal, dual), lambda _: optimum, sound)


def _supremum(random: Random) -> Known:
    """No dual attains the optimum. A family of them approaches it, or falls just short."""
    top, excess = _pick(random, "0 1 -3/2"), _pick(random, "0 0 1/1000000")
    gap = random.choice(("1/{}", "3/2^{}", "1/({} + 1)^2"))
    program = f"variables: B\nminimize: B\nsubject to:\ny[j]: B >= {top} - {gap.format('j')}"
    evidence = (
        f"claim: optimum >= {top + excess}\nfamily:\nN integer, N >= 1\n"
        f"optimum >= {top} - {gap.format('N')}\ndual: y[N] = {_pick(random, '1 3')}\n"
    )
    return Known(program + " for j >= 1\n", evidence, lambda _: top, not excess)


def _two_steps(random: Random) -> Known:
    """A dual of second order, whose roots are mostly irrational."""
    p, q, free = _pick(random, "1/2 1/3 1/4"), _pick(random, "1/4 1/3 1/8"), random.random() < 0.3
    program = (
        f"variables: v[s]{'' if free else ' >= 0'} for s >= 1\nminimize: v[1]\nsubject to:\n"
        f"y[s]: v[s] >= 1 + {p}*v[s+1] + {q}*v[s+2] for s >= 1\n"
    )
    value, dual = (
        1 / (1 - p - q),
        f"y[1] = 1\ny[2] = {p}\ny[j+2] = {p}*y[j+1] + {q}*y[j] for j >= 1",
    )
    optimum: Optimum = "unbounded" if free else value
    evidence = _evidence(random, value, f"v[s] = {value}", dual)
    return Known(program, evidence, lambda _: optimum, not free)
