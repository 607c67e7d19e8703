"""Guesses certificates, for `verifier discover` and `verifier try`.

`structure` and `numbers` are the two methods of guessing, and `strategies` examines a user's
strategy. None of them is trusted: each guess goes to the checker, and `conclusions` says what the
accepted proofs amount to.
"""
