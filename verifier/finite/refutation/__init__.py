"""Looks for counterexamples, and compares each proved claim with solved truncations."""
