"""`verifier try`: guesses what a user's strategy achieves, and that it does no better."""
