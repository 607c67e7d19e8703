"""Looks for counterexamples, and holds each proved claim against truncations."""
