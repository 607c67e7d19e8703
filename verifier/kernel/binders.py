"""The one supply of bound indices. Each source has a kind of its own, so none captures another's.

The kernel binds its own indices only round formulas in which they are not free: a certificate has
none of them, and the door makes none.
"""

from __future__ import annotations

from verifier.kernel.terms import Kind, Symbol


def binder(index: str) -> Symbol:
    """An index of the certificate. The reader sees to it that none shadows another."""
    return Symbol(index, kind=Kind.INDEX)


def column_binder(index: str) -> Symbol:
    """A variable's index. It meets the indices of the rows, which may have the same name."""
    return Symbol(index, kind=Kind.COLUMN)


def proof_binder(index: str) -> Symbol:
    """An index inside a rule's argument."""
    return Symbol(index, kind=Kind.PROOF)


def own_binders(name: str, count: int) -> tuple[Symbol, ...]:
    """The kernel's own indices, one for each of so many subscripts."""
    return tuple(Symbol(name + "'" * place, kind=Kind.KERNEL) for place in range(count))


J, K, L, SIZE = (Symbol(name, kind=Kind.KERNEL) for name in ("j", "k", "l", "size"))
