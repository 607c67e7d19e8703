"""The search game itself: walk out and back on the rays in turn, and pay for distance and turns.

It knows nothing of linear programs, so it is an independent check of them.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from flint import fmpq

from verifier.base.errors import InputError

_ZERO = fmpq(0)


@dataclass(frozen=True)
class Target:
    """Rays count from 0. With `just_beyond`, a turn exactly at `distance` misses the target."""

    ray: int
    distance: fmpq
    just_beyond: bool = False


@dataclass(frozen=True)
class Visit:
    """A place where the searcher stands, with the totals on arrival."""

    ray: int
    distance: fmpq
    walked: fmpq
    turns: int
    cost: fmpq


@dataclass(frozen=True)
class Game:
    """A turn on a ray costs `turn_cost`, and changing rays at the origin costs `origin_cost`."""

    rays: int
    turn_cost: fmpq = _ZERO
    origin_cost: fmpq = _ZERO

    def __post_init__(self) -> None:
        if self.rays < 2:
            raise InputError(f"A search needs at least 2 rays, not {self.rays}.", "The line has 2.")

    def walk(
        self, depths: Iterable[fmpq], target: Target | None = None, first_ray: int = 0
    ) -> Iterator[Visit]:
        """The start, then each turning point and each return to the origin, up to the target."""
        walked, cost, turns = _ZERO, _ZERO, 0
        yield Visit(first_ray, _ZERO, walked, turns, cost)
        for depth in depths:
            if depth < 0:
                message = f"Excursion {turns + 1} has the negative length {depth}."
                raise InputError(message, "A strategy's turning distances are at least 0.")
            ray = (first_ray + turns) % self.rays
            if turns:
                cost += self.origin_cost
            found = target is not None and _reaches(ray, depth, target)
            out = target.distance if target and found else depth
            walked, cost = walked + out, cost + out
            yield Visit(ray, out, walked, turns, cost)
            if found:
                return
            walked, cost, turns = walked + out, cost + out + self.turn_cost, turns + 1
            yield Visit(ray, _ZERO, walked, turns, cost)

    def search(self, depths: Iterable[fmpq], target: Target, first_ray: int = 0) -> Visit | None:
        """The arrival at the target, or None if the depths run out first."""
        if not (0 <= target.ray < self.rays and target.distance >= 0):
            message = f"There is no place at distance {target.distance} on ray {target.ray}."
            raise InputError(message, f"Choose a ray from 0 to {self.rays - 1}, at distance >= 0.")
        stops = list(self.walk(depths, target, first_ray))
        return stops[-1] if len(stops) % 2 == 0 else None

    def worst_targets(self, depths: Iterable[fmpq]) -> list[Target]:
        """Just beyond the origin on each ray, and just beyond each turn that is the farthest yet.

        Between two of these on a ray, the cost less any multiple >= 1 of the distance only falls.
        """
        targets = [Target(ray, _ZERO, just_beyond=True) for ray in range(self.rays)]
        reached = [_ZERO] * self.rays
        for stop in self.walk(depths):
            if stop.distance > reached[stop.ray]:
                reached[stop.ray] = stop.distance
                targets.append(Target(stop.ray, stop.distance, just_beyond=True))
        return targets


def _reaches(ray: int, depth: fmpq, target: Target) -> bool:
    far_enough = depth > target.distance if target.just_beyond else depth >= target.distance
    return ray == target.ray and far_enough
