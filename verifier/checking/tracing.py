"""The words for a trace of search: what it tried on each open obligation, and why that ended.

This runs after the verdict, within budgets of its own.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial

from verifier.base.results import CheckResult
from verifier.base.terminal_text import count, printable
from verifier.checking.pipeline import deep_stack
from verifier.checking.wording import show_claim
from verifier.kernel.context import Context, Goal, Rule
from verifier.kernel.duality import Barrier
from verifier.kernel.evaluate import evaluate
from verifier.kernel.facts import NeedsResidue, Undecided
from verifier.kernel.formulas import About, Assume, Both, ForAll, Function, Holds
from verifier.kernel.labels import Topic
from verifier.kernel.limits import Limit
from verifier.kernel.logic import (
    Evaluate,
    Have,
    Induction,
    Intro,
    Residues,
    Split,
    Substitute,
    Witness,
)
from verifier.kernel.recurrences import ClosedForm, Deflate, Grows, Recur
from verifier.kernel.terms import Symbol, Term
from verifier.kernel.work import OutOfWork, Refused, budget, meter
from verifier.language import printer
from verifier.search.tactics import Stuck
from verifier.search.trace import Trace, TraceNode
from verifier.symbolic import display
from verifier.symbolic.asymptotics import late
from verifier.symbolic.subjects import describe

_FORMULA_WORK, _TREE_WORK = 30_000, 200_000  # For putting things into words.
_LONGEST_FORMULA, _LONGEST_LINE = 120, 400
_DEEPEST = 24
# Below a choice among attempts, another is shown only if that makes at most this many branches.
_MOST_BRANCHES = 12
_NOTABLE_WORK = 1000
_NOT_SHOWN = "(not shown)"


def render_trace(trace: Trace, result: CheckResult) -> str:
    """A line for each obligation, and under an open one the trees of what search tried."""
    lines = [f"Trace of {result.file}: {result.verdict}", *(f"  {note}" for note in result.notes)]
    shown: dict[TraceNode, str] = {}
    for obligation in result.obligations:
        name, rules = obligation.name, ", ".join(obligation.rules)
        trees = trace.trees.get(name, ()) if obligation.status == "open" else ()
        lines.append(
            f"  {name}: {obligation.status}{rules and ' by ' + rules}{_units(trace.work[name])}"
        )
        for tree in trees:
            if tree is trees[-1] and tree not in shown:
                lines += _tree(tree, 2)
            elif tree in shown and (tree.children or tree.failure):
                what = "the search" if tree is trees[-1] else "shared lemmas"
                lines.append(f"    {what}: as for {shown[tree]}")
            elif tree.children:
                lines += [f"    shared lemmas{_units(tree.work)}", *_tree(tree, 3)]
            shown.setdefault(tree, name)
    if shared := trace.work["lemmas"]:
        lines.append(f"  all shared lemmas{_units(shared)}")
    return "\n".join(_clipped(printable(line), _LONGEST_LINE) for line in lines)


def _units(work: int) -> str:
    return f"  [{count(work, 'unit')}]" if work else ""


@dataclass(frozen=True)
class _Above:
    """What the lines above have said, so that a line says only what is new."""

    depth: int
    context: Context
    claim: str = ""
    assumptions: tuple[str, ...] = ()
    label: str = ""  # Of a goal that had no line of its own.
    work: int = 0
    branches: int = 1  # The product of the numbers of choices on the way here.

    def line(self, text: str) -> str:
        return "  " * self.depth + text


def _tree(root: TraceNode, depth: int) -> list[str]:
    assert isinstance(root.what, Goal)
    with deep_stack(), budget(_TREE_WORK):
        return list(_lines(root, _Above(depth, root.what.context, work=root.work)))


def _lines(node: TraceNode, above: _Above) -> Iterator[str]:
    """The node's own line, those of its children, and why it ended unless a child has said so."""
    if isinstance(node.what, Goal):
        heading, below = _goal(node.what, above)
    else:
        heading, below = _attempt(node, above), above
    if heading:
        if node.failure is None and isinstance(node.what, Rule):
            heading += ": accepted"
        if node.work >= _NOTABLE_WORK and 10 * node.work < 9 * above.work:
            heading += _units(node.work)
        yield above.line(heading)
        below = replace(below, depth=above.depth + 1, label="", work=node.work)
    children, branches = node.children, below.branches * max(len(node.children), 1)
    crowded = isinstance(node.what, Goal) and branches > max(below.branches, _MOST_BRANCHES)
    if crowded or below.depth > _DEEPEST:
        children = []
    omitted = node.omitted + len(node.children) - len(children)
    cut = f"(cut: {count(omitted, 'attempt')} not shown)" if omitted else ""
    if children and node.tries > 1:
        yield below.line(f"(the deepest of {node.tries} searches)")
    for child in children:
        if cut and child is children[-1]:
            yield below.line(cut)
        yield from _lines(child, replace(below, branches=branches))
    told = children and children[-1].failure is node.failure
    ending = _ending(node, below, bool(children)) if node.failure and not told else ""
    if ending := f"{ending} {'' if children else cut}".strip():
        yield below.line(f"-> {ending}")


def _goal(goal: Goal, above: _Above) -> tuple[str, _Above]:
    """A goal's line, which is empty if the goal only comes apart or says nothing new."""
    claim, context = goal.claim, goal.context
    label = above.label if goal.label in ("part", "rest") else goal.label
    below = replace(above, context=context, label=label)
    if isinstance(claim, About) and claim.subject.topic is not Topic.OBLIGATION:
        at = ", ".join(_short(partial(_value, one, context)) for one in claim.subscripts)
        return f"{label and label + ': '}{describe(claim.subject)}{at and f'[{at}]'}", below
    if isinstance(claim, About | Assume | Both | ForAll):
        return "", below
    # A claim has no short form until evaluation's questions about it are answered.
    text, known = _short(partial(show_claim, goal), ""), _assumptions(context)
    new = _clipped(", ".join(one for one in known if one not in above.assumptions))
    below = replace(below, claim=text, assumptions=known)
    if text and text != above.claim:
        return f"{label or 'goal'}: {text}{new and ', where ' + new}", below
    if label == "case":
        return f"case {new or 'with nothing new'}", below
    return f"{label or 'goal'}, where {new}" if new else label, below


def _attempt(node: TraceNode, above: _Above) -> str:
    what, details = node.what, node.details
    if isinstance(what, Intro | Evaluate | Barrier):  # A barrier's weights are on the line above.
        return ""
    if isinstance(what, Rule):
        arguments, details = _arguments(what)
        text = f"try rule {what.name}{arguments}"
    else:
        text = f"try to {what}"
    return text.format(*(_detail(one, above.context) for one in details))


def _arguments(rule: Rule) -> tuple[str, tuple[object, ...]]:
    """The arguments that tell one use of a rule from another, and a text with a place for each."""
    match rule:
        case Split(claim) | Have(claim):
            return ", {}", (claim,)
        case Substitute(symbol, value):
            return ", {} = {}", (symbol.term, value)
        case Residues(symbol, modulus):
            return ", {} modulo {}", (symbol.term, modulus)
        case Induction(_, start, end):
            return ", from {} to {}", (start, end)
        case Witness(numbers):
            return ", at ({})", (", ".join(map(str, numbers)),)
        case Limit(start, minorant):
            return ", with the minorant {} from j = {}", (minorant, start)
        case ClosedForm(sequence, forms):
            return "".join(", {}" for _ in forms), tuple({sequence: form} for form in forms)
        case Recur(law):
            return ", of order {} from {}[{}]", (law.order, law.sequence, law.start)
        case Deflate(ratio) | Grows(ratio):
            return ", at {}", (ratio,)
    return "", ()


def _ending(node: TraceNode, at: _Above, has_lines: bool) -> str:
    match node.failure:
        case Stuck(limit=int(limit)):
            return f"out of work: the limit was {count(limit, 'unit')}"
        case Stuck(goal=goal, point=dict(point)):
            claim = _short(partial(show_claim, goal))
            values = (f"{s.name} = {v}" for s, v in point.items() if isinstance(s, Symbol))
            where = _clipped(", ".join(values))
            return f"{'' if claim == at.claim else claim + ' is '}false{where and ' at ' + where}"
        case Stuck(reason=""):
            if has_lines:
                return ""  # Each attempt has said why it ended.
            if isinstance(node.what, Goal) and not node.children and not node.omitted:
                return "no tactic applies"
            return "nothing was found"
        case Undecided(term=term, signs=signs):
            return f"it is not known whether {_detail(Holds(term, signs), at.context)}"
        case Stuck() | NeedsResidue() | Refused():
            return _clipped(str(node.failure))
        case OutOfWork():
            return "the work ran out here"
    return f"stopped by {type(node.failure).__name__}"


def _detail(detail: object, context: Context) -> str:
    match detail:
        case Term():
            return _short(lambda: _term(detail))
        case Holds(Term() as term, signs):  # It may mention the index of a sum.
            return _short(lambda: printer.show_condition(display.comparison(term, signs)))
        case Holds():
            return _short(partial(show_claim, Goal(context, detail)))
        case Function():
            return _short(lambda: " and ".join(map(_term, late(detail, context).terms)))
        case Mapping():
            index = _short(lambda: context.declare("j")[0].name, "j")
            return ", ".join(
                f"{name}[{index}] = {_detail(one, context)}" for name, one in detail.items()
            )
    return _clipped(str(detail))


def _value(term: Term, context: Context) -> str:
    return _term(evaluate(term, context))


def _term(term: Term) -> str:
    return printer.show(display.expression(term))


def _assumptions(context: Context) -> tuple[str, ...]:
    with _share_of_work():
        return tuple(map(printer.show_condition, display.assumptions(context)))
    return (_NOT_SHOWN,)


def _short(write: Callable[[], str | None], otherwise: str = _NOT_SHOWN) -> str:
    with _share_of_work():
        return _clipped(write() or otherwise)
    return otherwise


@contextmanager
def _share_of_work() -> Iterator[None]:
    """Leave the block if it is refused, or needs more work than a formula may have."""
    tree = meter()
    share = min(tree.left, _FORMULA_WORK)
    with budget(share) as own, suppress(Refused, OutOfWork):
        yield
    tree.left -= share - max(own.left, 0)


def _clipped(text: str, longest: int = _LONGEST_FORMULA) -> str:
    """Cut out the middle. The end stays, since a comparison has its relation there."""
    return text if len(text) <= longest else f"{text[: longest - 30]} ... {text[-25:]}"
