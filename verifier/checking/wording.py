"""What a result says about each obligation: its statement, its rules, or how to go on."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import cast

from verifier.base.errors import InputError, InternalError
from verifier.base.results import Counterexample, Obligation, ObligationName
from verifier.kernel.context import Goal
from verifier.kernel.evaluate import evaluate
from verifier.kernel.formulas import About, Decays, Function, Holds
from verifier.kernel.obligations import NoLeak
from verifier.kernel.proof import Acceptance, Derivation
from verifier.kernel.work import OutOfWork, Refused, budget
from verifier.language import printer
from verifier.language.certificate import BarrierHint, Certificate
from verifier.language.syntax import Entry, Expr, walk
from verifier.search.prover import Findings
from verifier.search.tactics import Stuck
from verifier.symbolic import display
from verifier.symbolic.asymptotics import late

_DISPLAY_WORK, _LONGEST_FORMULA = 50_000, 1200
_DECAY = {"summable": "are summable", "vanishing": "tend to 0", "finite": "become 0"}
_BOOKKEEPING = ("intro", "absurd", "evaluate", "substitute", "have", "arithmetic")
# The lemmas that a group shares are listed with the obligations that rest on them.
_SHARED = {
    "closed-form": ("primal-signs", "primal-rows", "dual-signs", "convergence", "dual-columns"),
    "deflate": ("dual-signs", "convergence"),
    "positive-weights": ("primal-signs", "dual-signs"),
    "growth": ("convergence",),
}


def statements(certificate: Certificate) -> dict[ObligationName, str]:
    claim, family = certificate.claim, certificate.family
    value = printer.show(claim.value) if claim and claim.value else ""
    exact = claim is not None and claim.relation == "="
    upward, downward = ("at least", "at most")
    attained, bounded = (upward, downward) if certificate.maximize else (downward, upward)
    found: dict[ObligationName, str] = {
        "domain": "some parameter values meet the conditions",
        "defined": "every expression is defined where it is used",
        "pieces": "each entry has one value",
    }
    if certificate.primal is not None:
        found["primal-signs"] = "the primal has the declared signs"
        found["primal-rows"] = "the primal meets every row"
        if family and certificate.family_side == "primal":
            found["primal-value"] = f"its value is {attained} {printer.show(family.bound)}"
        elif certificate.needs_primal:
            found["primal-value"] = f"its value is {'' if exact else attained + ' '}{value}"
    if certificate.dual is not None or certificate.needs_dual or certificate.family_side == "dual":
        found["dual-signs"] = "the multipliers of inequalities are >= 0"
        found["convergence"] = "the dual's series converge absolutely"
        found["dual-columns"] = "the dual meets every column"
        if family and certificate.family_side == "dual":
            found["dual-value"] = f"its value is {bounded} {printer.show(family.bound)}"
        elif certificate.needs_dual and not value:
            found["dual-value"] = "the rows, so weighted, contradict each other"
        elif certificate.needs_dual:
            found["dual-value"] = f"its value is {'' if exact else bounded + ' '}{value}"
        if "dual-value" in found:
            found["tail"] = "no value leaks at infinity"
    if family is not None:
        goal = f"reaches {value} in the limit" if value else "passes every number"
        found["limit"] = f"as {family.parameters[0].name} grows, the bound {goal}"
    return found


def obligations(
    certificate: Certificate,
    acceptance: Acceptance | None,
    findings: Findings,
    false: ObligationName | None = None,
) -> tuple[Obligation, ...]:
    rules = dict(_rules(acceptance)) if acceptance else {}
    if false in rules:
        raise InternalError(f"The kernel proved `{false}`, and evaluation found it false.")
    listed = []
    for name, statement in statements(certificate).items():
        stuck = findings.stuck.get(name)
        if name in rules:
            one = Obligation(name=name, statement=statement, status="proved", rules=rules[name])
        elif name == false:
            one = Obligation(name=name, statement=statement, status="false")
        elif stuck is not None and false is None:
            formula, advice = _formula(stuck), _advice(name, stuck, certificate)
            one = Obligation(
                name=name, statement=statement, status="open", formula=formula, advice=advice
            )
        else:
            one = Obligation(
                name=name, statement=statement, status="unchecked" if false else "open"
            )
        listed.append(one)
    return tuple(listed)


def blamed(example: Counterexample, acceptance: Acceptance) -> Counterexample:
    """A point that beats the bound shows that some obligation fails, and it must be an open one."""
    suspects = [name for name in acceptance.open if not name.startswith("primal")]
    if example.obligation not in ("tail", "limit") or not suspects:
        return example
    why = ""
    if suspects == ["tail"]:
        why = "\nA dual that passes every column can still let value leak at infinity."
    elif len(suspects) > 1:
        why = f"\nSo one of these fails, though not surely the one marked: {', '.join(suspects)}."
        why += " If it is the tail, value leaks at infinity." if "tail" in suspects else ""
    name = example.obligation if example.obligation in suspects else suspects[0]
    return replace(example, obligation=cast(ObligationName, name), reason=example.reason + why)


def _rules(acceptance: Acceptance) -> Iterator[tuple[str, tuple[str, ...]]]:
    for derivation in acceptance.derivations.values():
        used: dict[str, list[str]] = {}
        _collect(derivation, [], used)
        for name, found in used.items():
            telling = [rule for rule in dict.fromkeys(found) if rule not in _BOOKKEEPING]
            plain = "arithmetic" if "arithmetic" in found else "intro"
            yield name, tuple(sorted(telling, key=lambda rule: rule == "split")) or (plain,)


def _collect(node: Derivation, lemmas: list[str], used: dict[str, list[str]]) -> None:
    claim = node.goal.claim
    if isinstance(claim, About):
        shared = [rule for rule in lemmas if claim.subject in _SHARED.get(rule, ())]
        used.setdefault(claim.subject, []).extend([*shared, *_names(node)])
        return
    # A lemma's own goals come first, and the rest of the group last.
    children = (
        node.children if node.rule.name in ("intro", "split", "residues") else node.children[-1:]
    )
    for child in children:
        _collect(child, [*lemmas, node.rule.name], used)


def _names(node: Derivation) -> Iterator[str]:
    yield node.rule.name
    for child in node.children:
        yield from _names(child)


def _formula(stuck: Stuck) -> str | None:
    where = ", ".join(stuck.subjects[1:])
    with budget(_DISPLAY_WORK), suppress(Refused, OutOfWork):
        text = _claim(stuck.goal)
        if text and (given := display.assumptions(stuck.goal.context)):
            text += ", where " + ", ".join(map(printer.show_condition, given))
        if text and len(text) <= _LONGEST_FORMULA:
            return f"{where}: {text}" if where else text
    return where or None


def _claim(goal: Goal) -> str | None:
    claim, context = goal.claim, goal.context
    match claim:
        case Holds(formula, signs):
            return printer.show_condition(display.comparison(evaluate(formula, context), signs))
        case Decays(series, how):
            far = late(Function((series.binder,), series.body), context)
            if all(term.is_zero for term in far.terms):
                return None
            terms = " and ".join(printer.show(display.expression(term)) for term in far.terms)
            return f"as {far.index.name} grows, the terms {terms} {_DECAY[how]}"
        case NoLeak():
            return "some w > 0 has y[j]/w[j] -> 0, and sum(w[j]*A[j, i]) >= 0 for all large i"
    return None


def _advice(name: ObligationName, stuck: Stuck, certificate: Certificate) -> str:
    why = f"Search could not go on: {stuck.reason}. " if stuck.reason else ""
    why = "Search spent its budget of work. " if stuck.spent else why
    if name == "domain":
        return why + "Search needs rational values of the parameters that meet every condition."
    if name == "tail":
        return why + _tail_advice(certificate)
    if stuck.point is not None:
        return "This fails at a sample, though the independent evaluator did not confirm that."
    dual = name.startswith("dual") or name == "convergence"
    pieces = (certificate.dual if dual else certificate.primal) or ()
    recurrent = next((p.name for p in pieces if _reads(p.value, p.name)), None)
    if recurrent and name in ("primal-signs", "dual-signs", "convergence"):
        return why + (
            f"If the recurrence for {recurrent} has a root that cancels, add `hints:` with"
            " `root ...`. Otherwise give the sequence in closed form."
        )
    if stuck.reason:
        return why + "No hint helps with that. Try to write it in another way."
    return why + (
        "Add `hints:` with `split ...` for a case distinction on the parameters, or with"
        " `lemma ...` for a simpler inequality from which this one follows."
    )


def _tail_advice(certificate: Certificate) -> str:
    label = next((row.label for row in certificate.rows if row.range), "y")
    advice = (
        f"If the bound is right, add `hints:` with `barrier {label}[j] = ...`: positive weights"
        " that fall more slowly than the multipliers, and whose sum down each late column is >= 0."
    )
    if any(isinstance(hint, BarrierHint) for hint in certificate.hints):
        advice = "The barrier under `hints` does not close it. Each infinite family needs one."
    for name in (v.name for v in certificate.variables if v.range and not v.nonnegative):
        advice += f" No barrier covers a free sequence: declare `{name}` to be >= 0 if it is."
    return advice + " If the bound is wrong, `verifier solve` shows where the truncations lead."


def idle_hints(findings: Findings) -> tuple[str, ...]:
    lemmas = dict.fromkeys(printer.show_condition(hint.condition) for hint in findings.idle)
    return tuple(f"The lemma `{lemma}` was not proved, and so was not used." for lemma in lemmas)


def _reads(expr: Expr, name: str) -> bool:
    return any(isinstance(node, Entry) and node.name == name for node in walk(expr))


def gave_up(failure: Exception) -> str:
    if isinstance(failure, Refused):
        return f"The kernel could not take this certificate: {failure}."
    return "The certificate is too large to check within the budget of work."


def no_claim(certificate: Certificate) -> InputError:
    last = (certificate.rows[-1] if certificate.rows else certificate.objective).place
    return InputError(
        "The file makes no claim, so there is nothing to check.",
        "Add `claim: optimum = ...` with its evidence, or let `verifier discover` find both.",
        last if last and last.file == certificate.file else None,
    )


def empty_domain(certificate: Certificate) -> InputError:
    last = next((p for p in reversed(certificate.parameters) if p.conditions), None)
    return InputError(
        "No values of the parameters meet the conditions, so any claim would follow.",
        "Loosen the conditions under `given`.",
        last.place if last else None,
    )
