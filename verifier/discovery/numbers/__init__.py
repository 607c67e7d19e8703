"""Guesses from numbers: solves truncations, then recognizes and interpolates the limits."""
