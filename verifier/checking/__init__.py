"""Takes a file to its verdict: looks for a counterexample, searches, replays and cross-checks."""
