"""Outcomes in words. A front end passes `quote`, which marks users' text as text in its medium."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from rprs._model.checker import Checked, CheckedQuery
from rprs._model.outcome import Evidence, Outcome, Pattern, Repair, Repeat
from rprs._model.tasks import Export
from rprs._model.terms import Worst
from rprs._report.result import Run
from rprs._syntax.tokens import spell

Quote = Callable[[str], str]
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_SHORTEST_POWER = 6
_RULES_NAMED = 6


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
            pieces.append(spell(part) + str(times).translate(_RAISED))
        else:
            pieces += [spell(part)] * times
    if most is not None and len(pieces) > most:
        pieces[most - 3 : -2] = ["…"]
    return " ".join(pieces) or "eps"


def headline(outcome: Outcome) -> str:
    """A few words, such as `cost 6` or `unbounded: back legⁿ base`."""
    family = outcome.evidence.family if outcome.evidence else {}
    if outcome.value is not None:
        return f"cost {outcome.value}"
    if outcome.verdict == "unbounded" and family:
        names = [f"{spell(name)} = " if len(family) > 1 else "" for name in family]
        texts = [name + pattern_text(p, 10) for name, p in zip(names, family.values(), strict=True)]
        is_fixed = all(isinstance(part, str) for pattern in family.values() for part in pattern)
        return f"unbounded: {'on the input ' * is_fixed}{', '.join(texts)}"
    if outcome.verdict in ("bounded", "unknown") and outcome.at_least:
        return f"{outcome.verdict}, at least {outcome.at_least}"
    return outcome.verdict


def reason(outcome: Outcome) -> str | None:
    """Why the work ended early, and what stands all the same."""
    if outcome.stopped is None:
        return None
    text = outcome.stopped + (f" while building `{outcome.activity}`" if outcome.activity else "")
    if outcome.verdict == "unknown" and not outcome.is_possible:
        return f"{text}; nothing is proven yet"
    if outcome.value is None and outcome.verdict in ("unknown", "bounded"):
        known = "bounded" if outcome.verdict == "bounded" else "not impossible"
        return f"{text}; proven so far: it is {known}, and costs at least {outcome.at_least}"
    return f"{text}; the verdict is proven, but its witness is incomplete"


def status(query: CheckedQuery, outcome: Outcome) -> str:
    """`holds`, `fails` or `unknown`. A query with an `expect` holds when that is met."""
    met = outcome.meets(query.expectation)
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


def rule_name(checked: Checked, rule: int, quote: Quote = ticked) -> str:
    label, line = checked.system.rules[rule].label, checked.rule_line(rule)
    return f"line {line}" if label is None else f"{quote(label)} (line {line})"


def repair_title(checked: Checked, repair: Repair) -> str:
    rules = checked.system.rules
    label, line = rules[repair.rule].label, checked.rule_line(repair.rule)
    where = f"the rule on line {line}"
    if label is not None:
        is_shared = sum(rule.label == label for rule in rules) > 1
        where = f"rule `{label}`" + (f" on line {line}" if is_shared else "")
    return f"Reset `{repair.counter}` in {where}: the cost becomes {repair.value}"


def is_worst(query: CheckedQuery) -> bool:
    return query.question is not None and isinstance(query.question.body, Worst)


def notes(
    query: CheckedQuery,
    outcome: Outcome,
    quote: Quote,
    name_rule: Callable[[int], str],
    most: int | None,
) -> Iterator[tuple[str, str]]:
    """The witness without its runs, as pairs of a label and a text."""
    evidence = outcome.evidence or Evidence()

    def binding(name: str, pattern: Pattern) -> str:
        return quote(f"{spell(name)} = {pattern_text(pattern, most)}")

    def rules(numbers: Sequence[int]) -> str:
        more = len(numbers) - _RULES_NAMED
        return ", ".join(map(name_rule, numbers[:_RULES_NAMED])) + f" and {more} more" * (more > 0)

    roles = {
        "bounded": ("hardest input", "best choice"),
        "unbounded": ("", "sample choice"),
        "impossible": ("counterexample", ""),
    }
    for is_reply, names in groupby(evidence.assignment, evidence.replies.__contains__):
        bindings = [binding(name, evidence.assignment[name]) for name in names]
        yield roles[outcome.verdict][is_reply], ", ".join(bindings)
    if evidence.family:
        label = (
            "family"
            if any(s.cost is not None for s in evidence.samples) or not evidence.samples
            else "input"
        )
        yield label, ", ".join(binding(*entry) for entry in evidence.family.items())
    if any(sample.cost is not None for sample in evidence.samples):
        costs = [f"{'∞' if s.cost is None else s.cost} at n = {s.n}" for s in evidence.samples]
        yield "costs", ", ".join(costs)
    elif evidence.loop:
        yield "loop", f"{rules(evidence.loop)} can repeat without end"
    elif evidence.samples:
        yield "costs", "∞: for this one input, no bound serves the rest of the formula"
    if evidence.blame and (outcome.verdict == "unbounded" or status(query, outcome) == "fails"):
        blame = evidence.blame[0]
        yield (
            "cause",
            f"{quote(blame.counter)} is raised by {rules(blame.raised_by)}, with no reset between",
        )
    is_yes_or_no = query.question is not None and not query.question.has_cost
    if evidence.is_vacuous:
        yield "warning", "no input passes the conditions, so this holds for nothing"
    elif is_yes_or_no and outcome.verdict != "unknown":
        answer = "true" if outcome.verdict == "bounded" else "false"
        yield "note", f"the formula has no cost of its own, and is {answer}"
    elif outcome.verdict == "impossible":
        yield "note", "the formula fails even if every finite cost is allowed"


def run_title(query: CheckedQuery, outcome: Outcome, run: Run) -> str:
    if outcome.evidence and outcome.evidence.loop:
        return f"a few rounds of that loop, {counted(run.length, 'step')}"
    return f"{'worst' if is_worst(query) else 'cheapest'} run, {counted(run.length, 'step')}"


def run_rows(
    run: Run, most_rows: int, most_symbols: int | None
) -> list[tuple[int | None, list[str]]]:
    """A table of a run: each row's step index, and its number, configuration and counter values.

    The start has the index -1. A long run keeps its ends and its peak, and None marks the gaps.
    """

    def row(index: int) -> list[str]:
        step = run.steps[index]
        before = run.steps[index - 1].counters if index else {}
        values = [
            f"{step.peaks[name]} → {value}"
            if step.peaks[name] > max(value, before.get(name, 0))
            else str(value)
            for name, value in step.counters.items()
        ]
        return [str(index + 1), pattern_text(step.configuration, most_symbols), *values]

    count = len(run.steps)
    shown = set(range(count))
    if count > most_rows:
        top = max(range(count), key=lambda index: max(run.steps[index].peaks.values(), default=0))
        shown &= {*range(most_rows // 2), *range(top - 2, top + 2), *range(count - 3, count)}
    rows: list[tuple[int | None, list[str]]] = [
        (-1, ["0", pattern_text(run.start, most_symbols), *["0"] * len(run.peaks)])
    ]
    gap = (None, ["…", "", *[""] * len(run.peaks)])
    for index in sorted(shown):
        rows += [gap] * (index > 0 and index - 1 not in shown)
        rows.append((index, row(index)))
    return rows + [gap] * run.truncated


def export_failure(task: Export, stopped: str) -> str:
    advice = "`--within K` gives the automaton for one bound, which is far smaller"
    return f"`{task.name}` was not exported: {stopped}; " + (
        advice if task.within is None else "try a lower `--within`, or a larger budget"
    )
