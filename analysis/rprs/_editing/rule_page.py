"""What a hover says of rules, symbols, their families, and sets of words."""

from rprs._editing.page import Page
from rprs._editing.signatures import signature_of
from rprs._editing.source import Source
from rprs._model.families import instance_name
from rprs._model.tasks import Pop, SetFacts
from rprs._report import wording
from rprs._syntax import tree
from rprs._syntax.tokens import spell
from rprs._syntax.values import Rule

_MOST_SYMBOLS = 24


def _add_effect(page: Page, rule: Rule, subject: str) -> None:
    left, right = (wording.pattern_text(side, _MOST_SYMBOLS) for side in (rule.left, rule.right))
    page.add(f"{subject} {page.quote(left)} on top of the stack by {page.quote(right)}.")
    effects: dict[str, list[str]] = {}
    for kind, counter, amount in rule.ops:
        effects.setdefault(counter, []).append(f"+{amount}" if kind == "inc" else "reset to 0")
    page.add_list([f"{page.quote(name)}: {', then '.join(done)}" for name, done in effects.items()])
    if not effects:
        page.add("It changes no counter.")


def add_rule(page: Page, source: Source, index: int) -> None:
    """A rule's effect; for a family, how many rules it makes, and the effect of the first."""
    node, made = source.declarations[index].tree, source.checked.rules.instances.get(index)
    if isinstance(node, Rule):
        _add_effect(page, node, "Replaces")
    elif made and isinstance(node, tree.RuleFamily) and node.parameters:
        page.add(f"This family makes {wording.counted(len(made.rules), 'rule')}.")
        for rule, arguments in zip(made.rules[:1], made.arguments, strict=False):
            name = instance_name(spell(rule.label or ""), arguments)
            _add_effect(page, rule, f"The first, {page.quote(name)}, replaces")
    elif made and made.rules:
        _add_effect(page, made.rules[0], "Replaces")
    elif made is None and source.is_pending:
        page.add("Still computing; hover again in a moment.")


def add_symbol_family(page: Page, source: Source, name: str) -> None:
    signature, family = (
        signature_of(source, "word", name),
        source.checked.meanings.families.get(name),
    )
    count = f" of {wording.counted(family.count, 'symbol')}" if family else ""
    page.add(f"family {page.quote(signature.label if signature else name)}{count}")


def add_pops(page: Page, pops: list[Pop]) -> None:
    if not pops:
        page.add("It is a control state: it heads configurations, and is never popped.")
        return
    lines = []
    for start, end, run in pops:
        first, last = (page.quote(wording.pattern_text(word)) for word in (start, end))
        way = f"cost {run.cost}, {wording.counted(run.length, 'step')} to {last}" if run else ""
        lines.append(f"from {first}: {way or 'impossible'}")
    page.add("The cheapest way to pop it:")
    page.add_list(lines)


def add_members(page: Page, facts: SetFacts) -> None:
    members = ", ".join(page.quote(wording.pattern_text(w, _MOST_SYMBOLS)) for w in facts.shortest)
    size = "It is finite." if facts.is_finite else "It is infinite."
    listed = f"{size} Its {'' if facts.is_complete else 'shortest '}members: {members}"
    page.add(listed if members else "It is empty.")
