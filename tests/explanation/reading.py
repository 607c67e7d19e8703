"""Read a document as a sceptic would: put numbers into everything that it asserts.

Formulas are evaluated literally, with entries from `finite/`. No algebra is shared with the kernel
or with the code that wrote the document.
"""

import operator
import random
from itertools import islice, product

from flint import fmpq

from verifier.base.errors import InputError
from verifier.explanation.document import Given, GivenScope, Lines, Proved, Statement
from verifier.finite.evaluation.evidence import entries
from verifier.finite.sampling.domain import Domain
from verifier.finite.sampling.points import sample_points
from verifier.language import syntax, tree
from verifier.symbolic.display import INFINITY

RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">=": operator.ge,
    ">": operator.gt,
    "!=": operator.ne,
}
INDICES = [fmpq(n) for n in range(-3, 48)]
TINY, TOLERANCE = fmpq(1, 10**22), fmpq(1, 10**9)


class TooSlow(Exception):
    """A series whose sum cannot be told from its first terms."""


class Numbers:
    """The values of formulas at one point of the parameters."""

    def __init__(self, certificate, point):
        self.point, self.defined, self.error = point, {}, fmpq(0)
        self.abbreviations = {each.name: each.value for each in certificate.abbreviations}
        self.sides = {each.name: "primal" for each in certificate.variables}
        self.sides |= {row.label: "dual" for row in certificate.rows}
        self.tables = {side: entries(certificate, point, side) for side in ("primal", "dual")}

    def value(self, expr, names):
        match expr:
            case syntax.Number(value):
                return value
            case syntax.Name(name) if name in self.abbreviations:
                return self.value(self.abbreviations[name], self.point)
            case syntax.Name(name):
                return names[name]
            case syntax.Entry(name):
                return self.entry(name, expr.subscript and self.whole(expr.subscript, names))
            case syntax.Add(terms):
                return sum((self.value(term, names) for term in terms), fmpq(0))
            case syntax.Negate(operand):
                return -self.value(operand, names)
            case syntax.Reciprocal(operand):
                return 1 / self.value(operand, names)
            case syntax.Power(base, exponent):
                return self.value(base, names) ** self.whole(exponent, names)
            case syntax.Multiply(factors):
                return self.product(factors, names)
        assert expr.index not in names, f"the index {expr.index} hides another name"
        assert expr.index not in self.abbreviations | self.sides
        first = self.whole(expr.first, names)

        def term(index):
            return self.value(expr.body, names | {expr.index: fmpq(index)})

        if expr.last == INFINITY:
            return self.series(term, first)
        return sum(map(term, range(first, self.whole(expr.last, names) + 1)), fmpq(0))

    def product(self, factors, names):
        before, result, error = self.error, fmpq(1), fmpq(0)
        for factor in factors:
            self.error = fmpq(0)
            value = self.value(factor, names)
            result, error = result * value, error * abs(value) + self.error * abs(result)
        self.error = before + error
        return result

    def whole(self, expr, names):
        value = self.value(expr, names)
        assert value.q == 1
        return int(value.p)

    def entry(self, name, index):
        if name in self.sides:
            try:
                return self.tables[self.sides[name]].value(
                    (name, () if index is None else (index,))
                )
            except InputError:  # Out of range, which the document counts as 0.
                return fmpq(0)
        for statement in self.defined[name]:
            place, value = statement.parts
            free = sorted(self.unknown(place, self.point))
            start = self.point | dict.fromkeys(free, fmpq(0))
            at_zero = self.value(place.subscript, start)
            slope = self.value(place.subscript, start | dict.fromkeys(free, fmpq(1))) - at_zero
            names = start | dict.fromkeys(free, (index - at_zero) / slope)
            whole = all(names[one].q == 1 for one in free)
            if whole and self.whole(place.subscript, names) == index:
                for there in self.meeting([statement.given], names):
                    return self.value(value, there)
        raise AssertionError(f"{name}[{index}] is read but not defined")

    def series(self, term, first):
        sums, size, quiet = [fmpq(0)], fmpq(0), 0
        for index in range(first, first + 400):
            value = term(index)
            sums.append(sums[-1] + value)
            size += abs(value)
            quiet = quiet + 1 if abs(value) <= TINY * size else 0
            if quiet >= 12 and len(sums) > 60:
                self.error += TOLERANCE * size
                return sums[-1]
        rough, fine = _extrapolated(sums, 100), _extrapolated(sums, 300)
        if abs(rough - fine) > TINY * size:
            raise TooSlow
        self.error += TOLERANCE * size
        return fine

    def unknown(self, expr, names):
        if isinstance(expr, syntax.Name):
            return {expr.name} - {*names, *self.abbreviations, INFINITY.name}
        inside = {name for part in tree.children(expr) for name in self.unknown(part, names)}
        return inside - {expr.index} if isinstance(expr, syntax.Sum) else inside

    def extended(self, exprs, names):
        free = sorted({name for expr in exprs for name in self.unknown(expr, names)})
        for values in product(INDICES, repeat=len(free)):
            yield names | dict(zip(free, values, strict=True))

    def meeting(self, alternatives, names):
        """Each way to give values to the new names at which one of the alternatives holds."""
        for conditions in alternatives:
            found = [names]
            for each in conditions:
                wider = (w for one in found for w in self.extended([each.left, each.right], one))
                found = [w for w in wider if self.holds(each.left, each.relation, each.right, w)]
            yield from found

    def holds(self, left, link, right, names):
        self.error = fmpq(0)
        gap = self.value(left, names) - self.value(right, names)
        if self.error and abs(gap) <= self.error:
            return link in ("=", "<=", ">=")
        return RELATIONS[link](gap, 0)

    def settles(self, statement, names):
        """Whether a quotient shrinks, or for `O` stays put, from index 40 to index 160."""
        (left, right), [link] = statement.parts, statement.links
        index = statement.given[0].left.name if statement.given else left.subscript.name

        def peak(start):
            late = (names | {index: fmpq(at)} for at in range(start, start + 6))
            return max(
                abs(self.value(left, at) / (1 if link == "->" else self.value(right, at)))
                for at in late
            )

        early, late = peak(40), peak(160)
        return late <= 2 * early if link == "O" else late <= early * fmpq(9, 10)


def _extrapolated(sums, start):
    """The value at 1/n = 0 of the polynomial through twenty partial sums."""
    places = range(start, start + 100, 5)
    total = fmpq(0)
    for n in places:
        weight = fmpq(1)
        for other in places:
            weight *= fmpq(n, n - other) if other != n else 1
        total += weight * sums[n]
    return total


def _random_points(certificate):
    """Small points of the domain, mostly with whole values, since cases are split at those."""
    domain, draw = Domain(certificate), random.Random(0)
    for _ in range(20_000):
        values = {
            each.name: fmpq(draw.randint(-12, 12), 1 if each.integer else draw.choice((1, 1, 2, 7)))
            for each in domain.free
        }
        if (point := domain.complete(values)) is not None:
            yield point


class Reader:
    """After `read`: the statements that were `seen`, those `tried`, and those found `false`."""

    def __init__(self, certificate, points=3, each=4):
        found = sample_points(certificate, 12)
        small = [p for p in found if all(abs(v.p) < 40 and v.q < 40 for v in p.values())]
        self.points = (small or found)[:points]
        self.certificate, self.each, self.random = certificate, each, random.Random(0)
        self.false, self.tried, self.seen, self.skipped = [], set(), set(), set()

    def read(self, items):
        for point in self.points:
            self.read_at(point, items)
        return self

    def read_all(self, items):
        """Go on to more points, for the statements whose conditions the first ones did not meet."""
        self.read(items)
        for point in islice(_random_points(self.certificate), 300):
            if self.tried == self.seen:
                break
            self.skipped = set(self.tried)
            self.read_at(point, items)
        return self

    def read_at(self, point, items):
        self.numbers = Numbers(self.certificate, point)
        self.walk(items, [dict(point)])

    def few(self, places, most):
        """The first ones and the last, where mistakes at the ends show, and some others."""
        places, first = list(places), most // 2
        if len(places) <= most:
            return places
        return [*places[:first], *self.random.sample(places[first:-1], first - 1), places[-1]]

    def walk(self, items, places):
        for item in items:
            match item:
                case Given(alternatives):
                    found = (w for one in places for w in self.numbers.meeting(alternatives, one))
                    places = self.few(found, 60)
                case GivenScope(empty=True):
                    assert places == [], "a case is said to be empty, and is not"
                case GivenScope(inside):
                    outer = self.numbers.defined
                    self.numbers.defined = {name: list(found) for name, found in outer.items()}
                    self.walk(inside, places)
                    self.numbers.defined = outer
                case Proved(statement, proof):
                    self.walk((statement, *proof), places)
                case Lines(rows):
                    self.walk([line for _, line in rows], places)
                case Statement(role="definition") if isinstance(item.parts[0], syntax.Entry):
                    self.numbers.defined.setdefault(item.parts[0].name, []).append(item)
                case Statement(role="claim") if item not in self.skipped:
                    self.check(item, places)

    def check(self, statement, places):
        numbers = self.numbers
        self.seen.add(statement)
        if statement.links[0] not in RELATIONS:
            self.note(statement, places[:1], lambda names: numbers.settles(statement, names))
            return
        found = (w for one in places for w in numbers.meeting([statement.given], one))
        found = (
            w for one in self.few(found, self.each) for w in numbers.extended(statement.parts, one)
        )
        steps = list(zip(statement.parts, statement.links, statement.parts[1:], strict=False))
        self.note(
            statement,
            self.few(found, self.each),
            lambda at: all(numbers.holds(*s, at) for s in steps),
        )

    def note(self, statement, places, test):
        for names in places:
            try:
                true = test(names)
            except TooSlow:
                continue
            except ZeroDivisionError:
                true = False
            self.tried.add(statement)
            if not true:
                self.false.append((statement, names))
