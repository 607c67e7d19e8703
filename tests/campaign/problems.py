"""Random programs on awkward domains, with strategies. The simplex solves each at any one point."""

from __future__ import annotations

from dataclasses import dataclass, field
from random import Random

from flint import fmpq

_INTEGERS = (
    "n >= 1",
    "n >= 1",
    "n >= 8, (-1)^n = 1",
    "n >= 3, (-1)^n = -1",
    "n >= 16, (-1)^n = 1",
    "7 < n < 10, (-1)^n = 1",
    "n >= 1, n != 5",
    "n >= 1, (n - 4)*(n - 9) > 0",
    "n >= 1, 2^n > 100",
    "2 <= n <= 3",
    "3 < n < 5",
    "9 <= n <= 12",
)
_REALS = (
    "p > 0",
    "p > 0",
    "0 < p < 1",
    "p >= 0, p != 1",
    "p >= 0, (p - 1)*(p - 3) >= 0",
    "1 <= p <= 1001/1000",
    "2 <= p <= 2",
    "p^2 <= 4",
    "p^2 - 4*p + 3 = 0",
)
_TIES = ("q real, q = 1 - p", "q real, p <= q <= p", "q real\ns real, s = p + q")
_WHOLE_VALUES = [str(each) for each in (*range(1, 14), 16, 17, 18, 39, 40, 41, 42, 149, 152, 153)]
_REAL_VALUES = (
    "-2 -1/2 0 1/10 1/3 1/2 3/5 9/10 1 2001/2000 3/2 2 3 7/2 5 10 11 41 151 2000 10000000"
)


@dataclass(frozen=True)
class Problem:
    """`given` and `program` make a file, and `evidence` proves its optimum if there is any.

    `points` may lie outside the domain. `settings` are for `--set`. Each line of `strategy` has a
    range if it has an index, so that it reads as a row too. An `endless` program is only
    approached by its truncations, geometrically.
    """

    given: str
    program: str
    points: list[dict[str, str]]
    settings: dict[str, str] = field(default_factory=dict)
    strategy: tuple[str, ...] = ()
    evidence: str = ""
    endless: bool = False


@dataclass(frozen=True)
class _Domain:
    given: str
    names: str
    points: list[dict[str, str]]
    settings: dict[str, str] = field(default_factory=dict)

    def problem(self, program: str, *strategy: str, evidence: str = "", endless: bool = False):
        given = f"given:\n{self.given}\n"
        return Problem(given, program, self.points, self.settings, strategy, evidence, endless)


def _whole(random: Random) -> _Domain:
    conditions = random.choice(_INTEGERS)
    return _Domain(f"n integer, {conditions}", "n", [{"n": each} for each in _WHOLE_VALUES])


def _real(random: Random) -> _Domain:
    given, values = f"p real, {random.choice(_REALS)}", _REAL_VALUES.split()
    if random.randrange(3):
        return _Domain(given, "p", [{"p": each} for each in values])
    tie = random.choice(_TIES)
    settings = {"s": "1"} if "s real" in tie else {}
    pairs = [(p, q) for p in values for q in (p, str(1 - fmpq(p)))]
    points = [{"p": p, "q": q, **settings} for p, q in dict.fromkeys(pairs)]
    return _Domain(f"{given}\n{tie}", "pq", points, settings)


def _affine(random: Random, domain: _Domain) -> str:
    slope, name = random.choice((0, 1, 1, 2, -1)), random.choice(domain.names)
    offset = random.choice((0, 0, 1, 3, 10, 40, 1000, 10**6) if slope < 1 else (0, 0, 1, -2, -10))
    return f"({slope}*{name} + {offset})" if slope else str(offset)


def _sense(random: Random) -> tuple[str, str, str]:
    """The objective's keyword, how a row holds it back, and how one holds it from the far side."""
    return random.choice((("minimize", ">=", "<="), ("maximize", "<=", ">=")))


def _scalars(random: Random) -> Problem:
    """The greatest or least of a few formulas, which a last row may put out of reach."""
    domain = random.choice((_whole, _real))(random)
    goal, back, far = _sense(random)
    rows = [f"y{k}: B {back} {_affine(random, domain)}" for k in range(random.randint(1, 3))]
    rows += [f"cap: B {far} {_affine(random, domain)}"] * (random.randrange(4) == 0)
    variables, strategy = "B" + random.choice(("", " >= 0")), f"B = {_affine(random, domain)}"
    if random.randrange(2):
        variables, strategy = f"{variables}\nx >= 0", f"x = {_affine(random, domain)}"
        rows += [f"z: B {back} {random.choice(('x', '2*x - 3', f'{domain.names[0]}*x'))}"]
        if random.randrange(3) == 0:  # More than the objective is left open.
            variables += "\nu >= 0"
            rows[0] += " - u" if back == ">=" else " + u"
            rows += ["w: u <= x"]
    program = f"variables:\n{variables}\n{goal}: B\nsubject to:\n" + "\n".join(rows)
    return domain.problem(program + "\n", strategy)


def _steps(random: Random, levels: tuple[str, ...]) -> list[str]:
    """A sequence that changes its formula at some index, which may be far out."""
    change = random.choice((1, 3, 10, 10, 40, 150))
    early, late = random.choice(levels), random.choice(levels)
    return [f"x[i] = {early} for 1 <= i <= {change}", f"x[i] = {late} for i >= {change + 1}"]


def _total(random: Random) -> Problem:
    """The strategy fixes the objective, and the optimum is known."""
    goal, back, _ = _sense(random)
    weight, optimum = random.choice((("1", "2*n"), ("1", "2*n"), ("i", "n*(n + 1)"), ("1/n", "2")))
    reach = random.choice(("i >= 1", "1 <= i <= n"))
    program = (
        f"variables: x[i] >= 0 for i >= 1\n{goal}: sum({weight}*x[i] for i in 1..n)\n"
        f"subject to:\ny[i]: x[i] {back} 2 for {reach}\n"
    )
    evidence = f"claim: optimum = {optimum}\nprimal: x[i] = 2\n"
    evidence += f"dual: y[i] = {weight} for 1 <= i <= n\n"
    allowed = ("0", "1", "3/2") if back == "<=" else ("5/2", "3", "4")
    levels = (*allowed, *allowed, "2", "2", "-1" if back == "<=" else "1")
    return _whole(random).problem(program, *_steps(random, levels), evidence=evidence)


def _worst_row(random: Random) -> Problem:
    goal, back, far = _sense(random)
    rows = f"y[i]: B {back} x[i] + {random.choice((0, 0, 1, -1))}*i for 1 <= i <= n\n"
    rows += f"z[i]: x[i] {back} {random.choice(('1', '2', 'i'))} for 1 <= i <= n\n"
    rows += f"cap: B {far} {random.choice((0, 3, 12, 45))}\n" * (random.randrange(3) == 0)
    program = f"variables:\nB\nx[i] >= 0 for i >= 1\n{goal}: B\nsubject to:\n{rows}"
    strategy = _steps(random, ("1", "2", "3", "i", "i + 1") if back == ">=" else ("0", "1", "1/2"))
    if random.randrange(4) == 0:
        strategy = ["x[1] = 1", f"x[i+1] = x[i] + {random.choice((0, 1, 2))} for i >= 1"]
    return _whole(random).problem(program, *strategy)


def _supremum(random: Random) -> Problem:
    """Endless rows, of which none need be the worst."""
    domain, (goal, back, _) = _real(random), _sense(random)
    start, level = _affine(random, domain), _affine(random, domain)
    program = (
        f"variables:\nB\nx[i] for i >= 1\n{goal}: B\nsubject to:\n"
        f"y[i]: B {back} x[i] for i >= 1\nz[i]: x[i] {back} {level} - {start}/2^i for i >= 1\n"
    )
    margin = random.choice(("0", "1", domain.names[0])) + (" * (-1)" if back == "<=" else "")
    closed = [f"x[i] = {level} + {margin} - {start}/2^i for i >= 1"]
    recurrent = [f"x[1] = {start}", f"x[i+1] = (x[i] + {level})/2 for i >= 1"]
    return domain.problem(program, *random.choice((closed, recurrent)), endless=True)


def for_try(random: Random) -> Problem:
    return random.choice((_scalars, _total, _total, _worst_row, _supremum))(random)


def for_discover(random: Random) -> Problem:
    return random.choice((_scalars,) * 6 + (_total, _worst_row, _worst_row, _supremum))(random)
