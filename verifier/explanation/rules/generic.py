"""Words that are true of any rule at all: the claim follows from the goals that the rule leaves."""

from __future__ import annotations

from verifier.explanation.document import Items, RuleName
from verifier.explanation.narration import Narration
from verifier.explanation.notation import Fact
from verifier.kernel.context import Context, Rule
from verifier.kernel.facts import NULL
from verifier.kernel.proof import Derivation


def generic(narrator: Narration, node: Derivation, rule: Rule) -> Items:
    if not node.children:
        return ("the kernel confirms this by its rule ", RuleName(rule.name), ". ")
    lead = ("by the kernel's rule ", RuleName(rule.name), ", this comes down to what follows. ")
    context = node.goal.context
    told = (narrator.tell(one, _new_facts(context, one.goal.context)) for one in node.children)
    return (*lead, *(item for items in told for item in items))


def _new_facts(old: Context, new: Context) -> tuple[Fact, ...]:
    """What the new context assumes beyond the old one."""
    changed = [name for name, value in old.values.items() if new.values.get(name, value) != value]
    live = [name for name in changed if old.values[name] == name.term]
    facts = (fact for fact in new.facts.known if fact not in old.facts.known)
    return (*((name.term - new.values[name], NULL) for name in live), *facts)
