from flint import fmpq

from verifier.finite.evaluation.simplest_fraction import simplest_between


def test_simplest_between_agrees_with_brute_force():
    fractions = sorted({fmpq(p, q) for q in range(1, 7) for p in range(-9, 10)})
    rivals = [fmpq(p, q) for q in range(1, 13) for p in sorted(range(-99, 99), key=abs)]
    for low, high in zip(fractions, fractions[1:] + fractions[5:], strict=False):
        if low < high:
            assert simplest_between(low, high) == next(r for r in rivals if low < r < high)
