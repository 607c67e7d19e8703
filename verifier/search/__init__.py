"""Tactics that propose proofs. Not trusted: the kernel replays what they find."""
