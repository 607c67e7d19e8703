"""Tactics that propose a proof of each obligation. Not trusted: the kernel replays what they find.

`prover` shares out the work. `goals` chooses a tactic for each claim, with the help of `hints` and
`minorants`; `lemmas` studies recurrences; and `barriers` proves the tail. `signs` proves
comparisons, by `expansions`, `descent`, `relations` and `splits`. All are written with `tactics`,
build `proofs`, and leave a `trace`.

Search refutes nothing. It only hands the points at which a goal failed to `finite/`, as leads.
"""
