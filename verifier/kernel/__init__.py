"""States what has to be proved about a certificate, and checks proofs of it. Trusted.

Start at `proof.py`, the only way in. docs/soundness.md says why each rule is sound.
"""
