"""Sequences that satisfy a linear recurrence with constant coefficients."""

from __future__ import annotations

from functools import cached_property

from flint import acb, acb_poly, arb, arb_poly, ctx, fmpq, fmpq_poly

from verifier.finite.evaluation.values import ONE, ZERO, Evaluator, TooLarge

X = fmpq_poly([0, 1])
MAX_ORDER = 400


class Diverges(Exception):
    """The terms of a series do not tend to 0."""


def reverse(polynomial: fmpq_poly) -> fmpq_poly:
    return fmpq_poly(polynomial.coeffs()[::-1])


def monic(polynomial: fmpq_poly) -> fmpq_poly:
    return polynomial / polynomial[polynomial.degree()]


def order(annihilator: fmpq_poly) -> int:
    if annihilator.degree() > MAX_ORDER:
        raise TooLarge(f"a recurrence has order {annihilator.degree()}")
    return annihilator.degree()


def exact(value: fmpq) -> fmpq:
    if not isinstance(value, fmpq):
        raise TooLarge("a number that has to be exact is known only within bounds")
    return value


def charge(evaluator: Evaluator, polynomial: fmpq_poly) -> fmpq_poly:
    """Charge for a product or a greatest common divisor of this size."""
    bits = (polynomial.numer().height_bits() + 64) * len(polynomial)
    bits += polynomial.denom().bit_length()
    evaluator.spend(4 + bits // 128 + (bits >> 13) ** 2)
    return polynomial


class Recurrent:
    """The sequence with the generating function `top/bottom`, which is in lowest terms."""

    def __init__(self, evaluator: Evaluator, top: fmpq_poly, bottom: fmpq_poly) -> None:
        self._evaluator = evaluator
        common = charge(evaluator, top).gcd(charge(evaluator, bottom))
        self.top, self.bottom = top // common, bottom // common

    @classmethod
    def fit(cls, evaluator: Evaluator, annihilator: fmpq_poly, terms: list[fmpq]) -> Recurrent:
        """The sequence that `annihilator` kills, given as many terms as its order."""
        bottom, start = reverse(annihilator), fmpq_poly(list(map(exact, terms)))
        return cls(evaluator, (start * bottom).truncate(len(terms)), bottom)

    def total(self) -> fmpq:
        """The sum of all terms. If it converges at all, it converges absolutely."""
        if not self._decays():
            raise Diverges
        return self.top(ONE) / self.bottom(ONE)

    def _decays(self) -> bool:
        """The Schur-Cohn test: all characteristic roots lie strictly inside the unit circle."""
        polynomial = reverse(self.bottom)
        while polynomial.degree() > 0:
            polynomial = charge(self._evaluator, monic(polynomial))
            if abs(polynomial[0]) >= 1:
                return False
            polynomial = (polynomial - polynomial[0] * reverse(polynomial)) // X
        return True

    def negated(self) -> Recurrent:
        return Recurrent(self._evaluator, -self.top, self.bottom)

    def partial_sums(self) -> Recurrent:
        return Recurrent(self._evaluator, self.top, self.bottom * (1 - X))

    def term(self, t: int) -> fmpq:
        """Halves t at each step, by multiplying top and bottom with bottom(-z)."""
        top, bottom = self.top, self.bottom
        while t:
            mirrored = charge(self._evaluator, bottom)(-X)
            top = fmpq_poly((charge(self._evaluator, top) * mirrored).coeffs()[t % 2 :: 2])
            bottom = fmpq_poly((bottom * mirrored).coeffs()[::2])
            t //= 2
        return top[0] / bottom[0]

    @cached_property
    def parts(self) -> tuple[list[tuple[fmpq, fmpq_poly]], tuple[fmpq_poly, fmpq_poly]]:
        """Pairs (b, p) for the summands p(t)*b^t, and the generating function of all else."""
        top, bottom, summands = self.top, self.bottom, []
        for factor, times in charge(self._evaluator, bottom).factor()[1]:
            if factor.degree() > 1:
                continue
            base, own = -factor[1] / factor[0], factor**times
            bottom = bottom // own
            _, inverse, _ = charge(self._evaluator, bottom).xgcd(own)
            share = top * inverse % own
            top = (top - share * bottom) // own
            part = Recurrent(self._evaluator, share, own)
            values = [part.term(t) / base**t for t in range(times)]
            summands.append((base, interpolate(list(map(fmpq, range(times))), values)))
        return summands, (top, bottom)

    def enclose(self, t: int) -> fmpq | arb:
        """A term however far out: exact where it is small, otherwise within rigorous bounds."""
        summands, (top, bottom) = self.parts
        total: fmpq | arb = ZERO
        with ctx.workprec(256 + 8 * t.bit_length()):
            for base, polynomial in summands:
                self._evaluator.spend(8 + t.bit_length() // 4)
                weight = polynomial(fmpq(t))
                if abs(base) == 1:
                    total += weight * base ** (t % 2)
                elif weight != 0 and base.height_bits() * t <= 2048:
                    total += weight * base**t
                elif weight != 0:
                    total += weight * arb(base) ** t
            if not top.is_zero():
                total += self._enclose_rest(top, bottom, t)
        return total

    def positive_from(self) -> int | None:
        """A t from which one dominant term provably outweighs all the others, and is positive."""
        with ctx.workprec(256):
            terms = self._monomials()
            if not terms:
                return None
            top = max(terms, key=lambda term: (abs(term[0]).mid(), term[1]))
            base, degree, weight = top
            if not (base.real > 0 and weight.real > 0):  # If it dominates alone, both are real.
                return None
            for start in (1 << k for k in range(12)):
                rest = arb(0)
                for other, power, size in (term for term in terms if term is not top):
                    ratio = arb(1) if other is base else abs(other) / base.real
                    falls = other is base or ratio.log() * start + max(power - degree, 0) < 0
                    share = abs(size) * arb(start) ** (power - degree) * ratio**start
                    rest += share if falls else arb("inf")
                if rest < weight.real:
                    return start
        return None

    def _monomials(self) -> list[tuple[acb, int, acb]]:
        """All summands c*t^k*b^t as (b, k, c), or none if two irrational b are too close."""
        summands, (top, bottom) = self.parts
        terms = []
        for base, polynomial in summands:
            ball = acb(base)
            terms += [(ball, k, acb(c)) for k, c in enumerate(polynomial.coeffs()) if c != 0]
        self._evaluator.spend(20 * bottom.degree() ** 2)
        upper, lower = (acb_poly(list(map(acb, each.coeffs()))) for each in (top, bottom))
        try:
            roots = lower.roots(tol=arb(2) ** -100, maxprec=1024) if bottom.degree() else []
        except ValueError:
            return []
        return terms + [(1 / z, 0, -upper(z) / (z * lower.derivative()(z))) for z in roots]

    def _enclose_rest(self, top: fmpq_poly, bottom: fmpq_poly, t: int) -> arb:
        upper, lower = (list(map(arb, each.coeffs())) for each in (top, bottom))
        while t:
            self._evaluator.spend(len(lower) + 1)
            mirrored = arb_poly([-each if k % 2 else each for k, each in enumerate(lower)])
            upper = (arb_poly(upper) * mirrored).coeffs()[t % 2 :: 2]
            lower = (arb_poly(lower) * mirrored).coeffs()[::2]
            t //= 2
        return upper[0] / lower[0] if upper else arb(0)


def as_fraction(residue: fmpq_poly, modulus: fmpq_poly) -> tuple[fmpq_poly, fmpq_poly] | None:
    """A guess: the top and bottom, of clearly too low degrees to be chance, with this residue."""
    before, after = (modulus, fmpq_poly([])), (residue, fmpq_poly([1]))
    while not after[0].is_zero():
        quotient, rest = divmod(before[0], after[0])
        if quotient.degree() > 2:
            return after
        scale = ONE if rest.is_zero() else rest[rest.degree()]
        before, after = after, (rest / scale, (before[1] - quotient * after[1]) / scale)
        if rest.numer().height_bits() > 20_000:
            return None
    return after if modulus.degree() - after[1].degree() > 2 else None


def interpolate(places: list[fmpq], values: list[fmpq]) -> fmpq_poly:
    polynomial, vanishing = fmpq_poly([]), fmpq_poly([1])
    for place, value in zip(places, values, strict=True):
        polynomial += vanishing * ((value - polynomial(place)) / vanishing(place))
        vanishing *= X - place
    return polynomial
