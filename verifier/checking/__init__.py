"""From a file to its verdict: look for a counterexample, search, replay, cross-check."""
