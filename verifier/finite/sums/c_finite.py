"""C-finite sequences: those that obey a linear recurrence with constant coefficients.

An *annihilator* of a sequence is the characteristic polynomial of such a recurrence.
"""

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
    """Returns `value`, or raises TooLarge if an enclosure stands in for it."""
    if not isinstance(value, fmpq):
        raise TooLarge("a number that has to be exact is known only within bounds")
    return value


def charge(evaluator: Evaluator, polynomial: fmpq_poly) -> fmpq_poly:
    """Charge for a product or a greatest common divisor of this size."""
    bits = (polynomial.numer().height_bits() + 64) * len(polynomial)
    bits += polynomial.denom().bit_length()
    evaluator.spend(4 + bits // 128 + (bits >> 13) ** 2)
    return polynomial


class CFiniteSequence:
    """The sequence with the generating function `numerator/denominator`, in lowest terms."""

    def __init__(self, evaluator: Evaluator, numerator: fmpq_poly, denominator: fmpq_poly) -> None:
        self._evaluator = evaluator
        common = charge(evaluator, numerator).gcd(charge(evaluator, denominator))
        self.numerator, self.denominator = numerator // common, denominator // common

    @classmethod
    def fit(
        cls, evaluator: Evaluator, annihilator: fmpq_poly, terms: list[fmpq]
    ) -> CFiniteSequence:
        """The sequence with this annihilator and these first terms, as many as its degree."""
        denominator, start = reverse(annihilator), fmpq_poly(list(map(exact, terms)))
        return cls(evaluator, (start * denominator).truncate(len(terms)), denominator)

    def total(self) -> fmpq:
        """The sum of all terms. If it converges at all, it converges absolutely."""
        if not self._decays():
            raise Diverges
        return self.numerator(ONE) / self.denominator(ONE)

    def _decays(self) -> bool:
        """The Schur–Cohn test: all characteristic roots lie strictly inside the unit circle."""
        polynomial = reverse(self.denominator)
        while polynomial.degree() > 0:
            polynomial = charge(self._evaluator, monic(polynomial))
            if abs(polynomial[0]) >= 1:
                return False
            polynomial = (polynomial - polynomial[0] * reverse(polynomial)) // X
        return True

    def negated(self) -> CFiniteSequence:
        return CFiniteSequence(self._evaluator, -self.numerator, self.denominator)

    def partial_sums(self) -> CFiniteSequence:
        return CFiniteSequence(self._evaluator, self.numerator, self.denominator * (1 - X))

    def term(self, t: int) -> fmpq:
        """Term t, by the Bostan–Mori algorithm, which halves t at each step."""
        numerator, denominator = self.numerator, self.denominator
        while t:
            mirrored = charge(self._evaluator, denominator)(-X)
            numerator = fmpq_poly(
                (charge(self._evaluator, numerator) * mirrored).coeffs()[t % 2 :: 2]
            )
            denominator = fmpq_poly((denominator * mirrored).coeffs()[::2])
            t //= 2
        return numerator[0] / denominator[0]

    @cached_property
    def parts(self) -> tuple[list[tuple[fmpq, fmpq_poly]], tuple[fmpq_poly, fmpq_poly]]:
        """The sequence split by partial fractions, at the rational characteristic roots.

        First the pairs (b, p) of an exponential polynomial, the sum of all p(t)*b^t. Then the
        generating function of the rest, whose roots are irrational.
        """
        numerator, denominator, summands = self.numerator, self.denominator, []
        for factor, multiplicity in charge(self._evaluator, denominator).factor()[1]:
            if factor.degree() > 1:
                continue
            base, own = -factor[1] / factor[0], factor**multiplicity
            denominator = denominator // own
            _, inverse, _ = charge(self._evaluator, denominator).xgcd(own)
            share = numerator * inverse % own
            numerator = (numerator - share * denominator) // own
            part = CFiniteSequence(self._evaluator, share, own)
            values = [part.term(t) / base**t for t in range(multiplicity)]
            summands.append((base, interpolate(list(map(fmpq, range(multiplicity))), values)))
        return summands, (numerator, denominator)

    def enclose(self, t: int) -> fmpq | arb:
        """Term t, for t however large: exact if it is short, otherwise a rigorous enclosure."""
        summands, (numerator, denominator) = self.parts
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
            if not numerator.is_zero():
                total += self._enclose_rest(numerator, denominator, t)
        return total

    def positive_from(self) -> int | None:
        """A t from which one dominant term provably outweighs all the others, and is positive."""
        with ctx.workprec(256):
            terms = self._monomials()
            if not terms:
                return None
            dominant = max(terms, key=lambda term: (abs(term[0]).mid(), term[1]))
            base, degree, weight = dominant
            if not (base.real > 0 and weight.real > 0):  # If it dominates alone, both are real.
                return None
            for start in (1 << k for k in range(12)):
                rest = arb(0)
                for other, power, size in (term for term in terms if term is not dominant):
                    ratio = arb(1) if other is base else abs(other) / base.real
                    falls = other is base or ratio.log() * start + max(power - degree, 0) < 0
                    share = abs(size) * arb(start) ** (power - degree) * ratio**start
                    rest += share if falls else arb("inf")
                if rest < weight.real:
                    return start
        return None

    def _monomials(self) -> list[tuple[acb, int, acb]]:
        """All summands c*t^k*b^t as (b, k, c), or none if two irrational b are too close."""
        summands, (numerator, denominator) = self.parts
        terms = []
        for base, polynomial in summands:
            ball = acb(base)
            terms += [(ball, k, acb(c)) for k, c in enumerate(polynomial.coeffs()) if c != 0]
        self._evaluator.spend(20 * denominator.degree() ** 2)
        upper, lower = (
            acb_poly(list(map(acb, each.coeffs()))) for each in (numerator, denominator)
        )
        try:
            roots = lower.roots(tol=arb(2) ** -100, maxprec=1024) if denominator.degree() else []
        except ValueError:
            return []
        return terms + [(1 / z, 0, -upper(z) / (z * lower.derivative()(z))) for z in roots]

    def _enclose_rest(self, numerator: fmpq_poly, denominator: fmpq_poly, t: int) -> arb:
        """The Bostan–Mori algorithm in ball arithmetic."""
        upper, lower = (list(map(arb, each.coeffs())) for each in (numerator, denominator))
        while t:
            self._evaluator.spend(len(lower) + 1)
            mirrored = arb_poly([-each if k % 2 else each for k, each in enumerate(lower)])
            upper = (arb_poly(upper) * mirrored).coeffs()[t % 2 :: 2]
            lower = (arb_poly(lower) * mirrored).coeffs()[::2]
            t //= 2
        return upper[0] / lower[0] if upper else arb(0)


def pade_approximant(residue: fmpq_poly, modulus: fmpq_poly) -> tuple[fmpq_poly, fmpq_poly] | None:
    """The numerator and denominator of a rational function that is `residue` modulo `modulus`.

    Modulo X^n that is a Padé approximant, and modulo a product of distinct linear factors a
    multipoint one. It is a guess, and None unless its degrees are too low to be chance.
    """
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


def interpolate(nodes: list[fmpq], values: list[fmpq]) -> fmpq_poly:
    """The polynomial of least degree with these values, built in Newton's form."""
    polynomial, vanishing = fmpq_poly([]), fmpq_poly([1])
    for node, value in zip(nodes, values, strict=True):
        polynomial += vanishing * ((value - polynomial(node)) / vanishing(node))
        vanishing *= X - node
    return polynomial
