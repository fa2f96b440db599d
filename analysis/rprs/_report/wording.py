"""Outcomes in words. A front end passes `quote`, which marks users' text as text in its medium."""

from collections.abc import Callable
from itertools import groupby

from rprs._model import terms
from rprs._model.checker import CheckedQuery
from rprs._model.expressions import shown
from rprs._model.outcome import Outcome, Pattern, Repair, Repeat, Reset, RuleSequence
from rprs._model.picture import DrawModel
from rprs._model.recording import Bindings, Move, Snapshot
from rprs._model.sites import Sites
from rprs._model.tasks import STRATEGY_FORMAT, Expand, Export
from rprs._syntax.tokens import spell, spell_symbol

Quote = Callable[[str], str]
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_SHORTEST_POWER = 6
_FRAMES_NAMED = 4


def ticked(text: str) -> str:
    return f"`{text}`"


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def pattern_text(pattern: Pattern, most: int | None = None) -> str:
    """A word or a family, such as `back legⁿ base`. With `most`, a long one loses its middle."""
    pieces = []
    for part, equal in groupby(pattern):
        times = len(list(equal))
        if isinstance(part, Repeat):
            body = pattern_text(part.repeat)
            is_single = len(part.repeat) == 1 and isinstance(part.repeat[0], str)
            pieces += [f"{body}ⁿ" if is_single else f"({body})ⁿ"] * times
        elif times >= _SHORTEST_POWER:
            pieces.append(spell_symbol(part) + str(times).translate(_RAISED))
        else:
            pieces += [spell_symbol(part)] * times
    if most is not None and len(pieces) > most:
        pieces[most - 3 : -2] = ["…"]
    return " ".join(pieces) or "eps"


def headline(outcome: Outcome) -> str:
    """A few words, such as `cost 6` or `unbounded: back legⁿ base`."""
    family = outcome.evidence.family if outcome.evidence else {}
    if outcome.value is not None:
        return f"cost {outcome.value}"
    if outcome.verdict == "unbounded" and outcome.evidence and outcome.evidence.start:
        evidence = outcome.evidence
        repeats = [part.repeat for part in family["x"] if isinstance(part, Repeat)]
        calls = [
            name for part in repeats for name in part if isinstance(name, str)
        ] or evidence.descent
        return "unbounded: " + (called(calls) if calls else "a loop gains in every round")
    if outcome.verdict == "unbounded" and family:
        names = [f"{spell(name)} = " if len(family) > 1 else "" for name in family]
        texts = [name + pattern_text(p, 10) for name, p in zip(names, family.values(), strict=True)]
        is_fixed = all(isinstance(part, str) for pattern in family.values() for part in pattern)
        return f"unbounded: {'on the input ' * is_fixed}{', '.join(texts)}"
    if outcome.verdict in ("bounded", "unknown") and outcome.at_least:
        return f"{outcome.verdict}, at least {outcome.at_least}"
    return outcome.verdict


def called(procedures: "list[str] | tuple[str, ...]", quote: Quote = str) -> str:
    """Such as `sync called n deep`. The procedures come top first."""
    names = [quote(spell(name)) for name in dict.fromkeys(reversed(procedures))]
    return f"{listed(names)} called n deep"


def listed(items: list[str], most: int = 6) -> str:
    shortened = items if len(items) <= most else [*items[:most], f"{len(items) - most:,} more"]
    return " and ".join(filter(None, [", ".join(shortened[:-1]), *shortened[-1:]]))


def reason(outcome: Outcome) -> str | None:
    """Why the work ended early, what stands all the same, and what to try."""
    if outcome.stopped is None:
        return None
    text = outcome.stopped + (f" while building `{outcome.activity}`" if outcome.activity else "")
    is_open = outcome.value is None and outcome.verdict in ("unknown", "bounded")
    facts = (
        ["it is bounded"]
        if outcome.verdict == "bounded"
        else ["it is not impossible"] * outcome.is_possible
    )
    facts += [f"it costs at least {outcome.at_least}"] * (outcome.at_least > 0)
    parts = [text] + [f"proven so far: {' and '.join(facts)}"] * (is_open and bool(facts))
    parts += ["the verdict is proven, but its witness is incomplete"] * (not is_open)
    if outcome.stopped.startswith("out of"):
        flag = "a larger `--memory`" if "memory" in outcome.stopped else "a longer `--timeout`"
        lighter = (
            {"unknown": "", "bounded": ", or `--verdict-only`"}[outcome.verdict]
            if is_open
            else ", or `--no-witness`"
        )
        parts += [*filter(None, [outcome.advice] * is_open), f"try {flag}{lighter}"]
    return "; ".join(parts)


def status(query: CheckedQuery, outcome: Outcome) -> str:
    """`holds`, `fails`, `unknown`, or `blocked` by an error that running the model has shown."""
    met = outcome.meets(query.expectation)
    if outcome.faults:
        return "blocked"
    if query.expectation is None:
        return {"bounded": "holds", "unknown": "unknown"}.get(outcome.verdict, "fails")
    return "unknown" if met is None else "holds" if met else "fails"


def expectation_note(query: CheckedQuery, outcome: Outcome) -> str:
    """What follows the headline; empty without an `expect`."""
    if query.expectation is None:
        return ""
    return {
        True: ", as expected",
        False: f", but expected {query.expectation}",
        None: f"; `expect {query.expectation}` is not settled",
    }[outcome.meets(query.expectation)]


def line_of(sites: Sites, site: int, quote: Quote) -> str:
    place = sites.place(site)
    return str(place if place.file is None else place._replace(file=quote(place.file)))


def site_name(sites: Sites, site: int, quote: Quote = ticked) -> str:
    """A rule or a statement with its line."""
    name, where = sites.name(site), line_of(sites, site, quote)
    return where if name is None else f"{quote(name)} ({where})"


def short_name(sites: Sites, move: Move) -> str | None:
    """A rule's label, or else its line. Of statements, only those that count get a name."""
    if sites.program is None:
        return sites.label(move.site) or str(sites.place(move.site))
    return sites.name(move.site) if move.counts else None


def bindings_text(bindings: Bindings) -> str:
    return ", ".join(f"{spell(name)} = {shown(value)}" for name, value in bindings)


def snapshot_text(sites: Sites, snapshot: Snapshot, quote: Quote) -> str:
    """Such as `x = 3, in walk at line 9 with i = 2, called from main at line 14`."""
    frames = [
        f"{quote(spell(procedure))} at {line_of(sites, site, quote)}"
        + (f" with {quote(bindings_text(own))}" if own else "")
        for procedure, site, own in snapshot.frames
    ]
    if len(frames) > _FRAMES_NAMED:
        frames[2:-1] = [f"{len(frames) - 3:,} more"]
    where = "in " + ", called from ".join(frames) if frames else "after the entry has returned"
    return f"{quote(bindings_text(snapshot.globals))}, {where}" if snapshot.globals else where


def _reset_place(sites: Sites, reset: Reset) -> str:
    place, label = sites.place(reset.site), sites.label(reset.site)
    if sites.program:
        return f"{'after' if reset.is_after else 'before'} `{sites.name(reset.site)}` on {place}"
    if label is None:
        return f"in the rule on {place}"
    rules, declarations = sites.checked.system.rules, sites.checked.rule_declarations
    homes = {index for rule, index in zip(rules, declarations, strict=True) if rule.label == label}
    return f"in rule `{label}`" + f" on {place}" * (len(homes) > 1 or place.file is not None)


def repair_title(sites: Sites, repair: Repair) -> str:
    if repair.constant:
        return f"`{spell(repair.constant[0])} = {repair.constant[1]}` makes the cost {repair.value}"
    edits = []
    for counter in dict.fromkeys(reset.counter for reset in repair.resets):
        places = [_reset_place(sites, reset) for reset in repair.resets if reset.counter == counter]
        edits.append(
            f"`{counter}` "
            + (f"in each rule `{repair.label}`" if repair.label else listed(places, 8))
        )
    return f"Reset {', and '.join(edits)}: the cost becomes {repair.value}"


def run_title(sites: Sites, outcome: Outcome, run: RuleSequence) -> str:
    body, evidence = sites.question.body if sites.question else None, outcome.evidence
    noun, length = "run" if sites.against is None else "play", counted(run.length, "step")
    if outcome.faults:
        return f"a run that gets there, {length}"
    if evidence and evidence.passing and any(run is own for own in evidence.passing.runs):
        return f"a run that passes the limit, {length}"
    if evidence and evidence.loop:
        return f"a run through that loop, {length}"
    if (
        evidence
        and evidence.ending
        and (sites.against is not None or evidence.ending.kind != "limit")
    ):
        return f"one such {noun}, {length}"
    if sites.against is not None:
        return f"the play against the hardest environment, {length}"
    kind = (
        "worst"
        if isinstance(body, terms.Worst)
        else "deepest"
        if isinstance(body, terms.Deepest)
        else "cheapest"
    )
    return f"{kind} run, {length}"


def export_failure(task: Export | Expand | DrawModel, stopped: str) -> str:
    if isinstance(task, DrawModel):
        return f"the model was not drawn: {stopped}; `--format dot` needs no layout"
    if isinstance(task, Expand):
        return f"the program was not expanded: {stopped}; try smaller constants, or a larger budget"
    advice = "`--within K` gives the automaton for one bound, which is far smaller"
    if task.within is not None or task.format == STRATEGY_FORMAT:
        advice = (
            "try a lower `--within`, or a larger budget" if task.within else "try a larger budget"
        )
    return f"`{task.name}` was not exported: {stopped}; {advice}"
