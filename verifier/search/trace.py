"""A record of what search tried and why each attempt ended, for `verifier check --trace`.

It holds search's own objects and computes nothing with them, so it spends no work and changes no
verdict. `checking/tracing.py` puts it into words afterwards. Outside `recording`, nothing is kept.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from verifier.base.results import ObligationName
from verifier.kernel.context import Goal, Rule
from verifier.kernel.work import meter

MOST_NODES, MOST_CHILDREN = 200, 12  # In a finished tree, and under one node.

_Account: TypeAlias = ObligationName | Literal["lemmas"]


@dataclass(eq=False)
class TraceNode:
    """One attempt: at a goal, with a rule, or as told by a text with a `{}` for each detail."""

    what: Goal | Rule | str
    details: tuple[object, ...] = ()
    failure: BaseException | None = None  # The same object as a child's, if it came from there.
    work: int = 0
    tries: int = 1
    children: list[TraceNode] = field(default_factory=list)
    omitted: int = 0  # Children that were dropped to save room. They came before the last one.
    size: int = 1  # At least the number of nodes from here down.

    def add(self, child: TraceNode) -> None:
        """Of several tries in a row at one goal, only the last is kept."""
        if self.children and isinstance(child.what, Goal) and self.children[-1].what is child.what:
            earlier = self.children.pop()
            child.tries, child.work = earlier.tries + 1, earlier.work + child.work
        elif len(self.children) == MOST_CHILDREN:
            self.children.pop()
            self.omitted += 1
        self.children.append(child)
        self.size = 1 + sum(one.size for one in self.children)
        if self.size > 2 * MOST_NODES:
            self.shorten()

    def shorten(self) -> None:
        """Keep the nodes nearest the top. A step to an only child does not count as a level."""
        waiting, size = deque([self]), 1
        while waiting:
            node = waiting.popleft()
            if size + len(node.children) > MOST_NODES:
                node.omitted, node.children = node.omitted + len(node.children), []
            size += len(node.children)
            (waiting.extendleft if len(node.children) == 1 else waiting.extend)(node.children)
        self.size = size


class Trace:
    """The work spent on each obligation, and if search failed on it the trees that tell why."""

    def __init__(self) -> None:
        self.trees: dict[ObligationName, tuple[TraceNode, ...]] = {}
        self.work = Counter[_Account]()  # In all its cases, and in all searches.
        self.current: TraceNode | None = None
        self._raised: BaseException | None = None
        self._copy: BaseException | None = None

    def without_frames(self, error: BaseException) -> BaseException:
        """One copy for each error. The error itself would keep all of its stack alive."""
        if self._copy is None or error is not self._raised:
            self._raised, self._copy = error, type(error).__new__(type(error), *error.args)
            vars(self._copy).update(vars(error))
        return self._copy


_TRACE: ContextVar[Trace | None] = ContextVar("trace", default=None)
_OFF = nullcontext()


@contextmanager
def recording() -> Iterator[Trace]:
    """Trace every search inside. A later failure on an obligation replaces an earlier one."""
    token = _TRACE.set(trace := Trace())
    try:
        yield trace
    finally:
        _TRACE.reset(token)


class _Entered:
    """Makes a node the current one for a block. Never yield from a generator inside it."""

    def __init__(self, trace: Trace, node: TraceNode, parent: TraceNode | None, keep: bool) -> None:
        self.trace, self.node, self.parent, self.keep = trace, node, parent, keep

    def __enter__(self) -> None:
        self.outer, self.trace.current = self.trace.current, self.node
        self.left = meter().left

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        node, self.trace.current = self.node, self.outer
        node.work = max(self.left, 0) - max(meter().left, 0)
        node.failure = None if error is None else self.trace.without_frames(error)
        telling = node.children or isinstance(node.what, Rule)
        if self.parent is None:
            node.shorten()
        elif error is not None or (self.keep and telling):
            self.parent.add(node)


def traced(
    what: Goal | Rule | str, *details: object, keep: bool = False
) -> AbstractContextManager[None, None]:
    """Record the block as one attempt. If it succeeds it is forgotten, unless `keep`."""
    trace = _TRACE.get()
    if trace is None or trace.current is None:
        return _OFF
    return _Entered(trace, TraceNode(what, details), trace.current, keep)


class trying(suppress):
    """`contextlib.suppress`, but the trace shows what was tried and why it was dropped."""

    def __init__(
        self,
        errors: type[Exception] | tuple[type[Exception], ...],
        what: Rule | str,
        *details: object,
    ) -> None:
        super().__init__(*(errors if isinstance(errors, tuple) else (errors,)))
        self._traced = traced(what, *details, keep=True)

    def __enter__(self) -> None:
        self._traced.__enter__()

    def __exit__(self, *ending: Any) -> bool:
        self._traced.__exit__(*ending)
        return super().__exit__(*ending)


@contextmanager
def new_tree(root: TraceNode, account: _Account | None = None) -> Iterator[None]:
    """Record the block under `root`, apart from any attempt around it, and note its work."""
    trace = _TRACE.get()
    try:
        with _OFF if trace is None else _Entered(trace, root, None, True):
            yield
    finally:
        if trace is not None and account is not None:
            trace.work[account] += root.work


def keep_trees(name: ObligationName, *roots: TraceNode) -> None:
    """Say that these trees tell why search failed on this obligation."""
    if (trace := _TRACE.get()) is not None:
        trace.trees[name] = roots
