"""The game, and the bundled programs held against it."""

from functools import cache
from itertools import count

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from verifier.base.errors import InputError
from verifier.finite.evaluation.evidence import entries
from verifier.finite.evaluation.instance import Instance
from verifier.finite.evaluation.values import Evaluator
from verifier.language.reader import load
from verifier.ledger.turn_cost.game import Game, Target
from verifier.strategies import parameters

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=20)
lengths = st.builds(fmpq, st.integers(1, 60), st.integers(1, 7))

# For each program: its rays, its turn costs and its ratio, from the parameters alone.
MODELS = {
    "line-search": lambda d: (Game(2, d), 9),
    "star-search": lambda m, d: (Game(m, d), 1 + 2 * fmpq(m**m, (m - 1) ** (m - 1))),
    "line-tradeoff": lambda d, r: (Game(2, d), 1 + 2 * r**2 / (r - 1)),
    "star-tradeoff": lambda m, d, r: (Game(m, d), 1 + 2 * r**m / (r - 1)),
}
OTHER_MODELS = {
    "split-turn-cost": lambda m, d1, d2: (Game(m, d1, d2), 1 + 2 * fmpq(m**m, (m - 1) ** (m - 1))),
    "line-ratio": lambda d, c: (Game(2, d), c),
    "star-ratio": lambda m, d, rho: (Game(m, d), 1 + 2 * rho),
}


def exact(values):
    return {
        k: v if isinstance(v, int) else fmpq(v.numerator, v.denominator) for k, v in values.items()
    }


@cache
def small_parameters(name):
    return parameters(name).filter(lambda values: values.get("m", 2) <= 6).map(exact)


def growing(steps, rays):
    """Each excursion goes further than the last on its ray."""
    depths = []
    for step in steps:
        depths.append(step + (depths[-rays] if len(depths) >= rays else 0))
    return depths


def excesses(game, ratio, depths):
    """For each number of turns, the most that a target found after them costs beyond the ratio."""
    worst = {}
    for target in game.worst_targets(depths):
        if arrival := game.search(depths, target):
            worst[arrival.turns] = arrival.cost - ratio * target.distance
    return worst


def test_a_walk_by_hand():
    game = Game(2, turn_cost=fmpq(10), origin_cost=fmpq(100))
    depths = list(map(fmpq, (1, 2, 4, 8)))
    assert game.search(depths, Target(0, fmpq(1))).cost == 1
    arrival = game.search(depths, Target(0, fmpq(1), just_beyond=True))
    assert (arrival.walked, arrival.turns, arrival.cost) == (7, 2, 227)
    assert game.search(depths, Target(0, fmpq(5))) is None
    assert game.search(depths, Target(1, fmpq(1)), first_ray=1).cost == 1
    assert game.search((fmpq(2) ** k for k in count()), Target(1, fmpq(1000))).turns == 11


@pytest.mark.parametrize(
    "play",
    [
        lambda: Game(1),
        lambda: Game(2).search([fmpq(1)], Target(2, fmpq(1))),
        lambda: Game(2).search([fmpq(-1)], Target(0, fmpq(1))),
    ],
)
def test_nonsense_is_refused(play):
    with pytest.raises(InputError):
        play()


@seeded
@given(st.integers(2, 4), st.lists(lengths, min_size=8, max_size=12), lengths, lengths, st.data())
def test_no_target_is_worse_than_the_worst_ones(rays, depths, turn_cost, ratio, data):
    game, ratio = Game(rays, turn_cost), 1 + ratio
    ray = data.draw(st.integers(0, rays - 1))
    distance = max(depths[ray::rays]) * fmpq(data.draw(st.integers(1, 1000)), 1000)
    arrival = game.search(depths, Target(ray, distance))
    assert arrival.cost - ratio * distance < excesses(game, ratio, depths)[arrival.turns]


@pytest.mark.parametrize("name", MODELS | OTHER_MODELS)
@seeded
@given(st.lists(lengths, min_size=14, max_size=14), st.data())
def test_the_rows_are_the_worst_cases_of_any_strategy(name, steps, data):
    certificate = load(name)
    values = data.draw(small_parameters(name))
    game, ratio = (MODELS | OTHER_MODELS)[name](**values)
    depths = growing(steps, game.rays)
    instance = Instance(Evaluator(certificate, {k: fmpq(v) for k, v in values.items()}))
    demands = {}
    for line in instance.rows:
        for label in range(len(depths)):
            if (k := line.position((label,))) is not None:
                assert instance.coefficient(line, k, ("B", ())) == 1
                columns = (
                    instance.coefficient(line, k, ("x", (i,))) * x for i, x in enumerate(depths, 1)
                )
                demands[label] = instance.bound(line, k) - sum(columns)
    worst = excesses(game, ratio, depths)
    assert demands == {turns: worst[turns] for turns in range(game.rays - 1, len(depths))}
    assert max(demands.values()) == max(worst.values())


@pytest.mark.parametrize("name", MODELS)
@seeded
@given(st.data())
def test_the_certified_strategy_pays_exactly_its_additive_term(name, data):
    certificate = load(name)
    values = data.draw(small_parameters(name))
    game, ratio = MODELS[name](**values)
    primal = entries(certificate, {k: fmpq(v) for k, v in values.items()}, "primal")
    depths = [primal.value(("x", (i,))) for i in range(1, 15)]
    assert max(excesses(game, ratio, depths).values()) == primal.value(("B", ()))
