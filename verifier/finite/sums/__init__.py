"""Infinite sums at one point, taken exactly from the recurrences that their terms obey."""
