"""The edits that quick fixes make."""

from collections.abc import Iterator

from rprs._model.checker import CheckedQuery
from rprs._model.outcome import Outcome, Repair
from rprs._report import wording
from rprs._syntax import tree
from rprs._syntax.faults import Fault, Fix
from rprs._syntax.limits import DIGITS
from rprs._syntax.tokens import spell
from rprs_server._documents import OpenDocument


def for_fault(document: OpenDocument, fault: Fault) -> Iterator[Fix]:
    yield from fault.fixes
    if fault.undeclared:
        keyword, name = fault.undeclared
        title = f"Declare the {keyword.removesuffix('s')} `{name}`"
        parsed = document.parsed
        sound = [i for i in document.checked.of_kind(keyword) if parsed.declarations[i].tree]
        if sound:
            end = parsed.extent(sound[-1])[1]
            yield Fix(title, end, end, f" {spell(name)}")
        else:
            first = next(i for i, each in enumerate(parsed.declarations) if each.keyword)
            start = parsed.extent(first)[0]
            yield Fix(title, start, start, f"{keyword} {spell(name)}{document.lines.line_end}")


def pinning(document: OpenDocument, query: CheckedQuery, outcome: Outcome) -> Fix | None:
    """Write the result as the query's `expect`."""
    node = document.parsed.declarations[query.declaration].tree
    if not isinstance(node, tree.QueryDeclaration) or outcome.verdict == "unknown":
        return None
    if outcome.meets(query.expectation) or (outcome.value or 0) >= 10**DIGITS:
        return None
    text = f"expect {outcome.verdict if outcome.value is None else f'== {outcome.value}'}"
    title, base = f"Pin the result: `{text}`", document.parsed.offsets[query.declaration]
    if node.expect:
        return Fix(title, base + node.expect.start, base + node.expect.end, text)
    return Fix(title, base + node.end, base + node.end, f" {text}")


def repairing(document: OpenDocument, repair: Repair) -> Fix:
    title, end = (
        wording.repair_title(document.checked, repair),
        document.rule_extent(repair.rule)[1],
    )
    reset = f"reset {spell(repair.counter)}"
    if document.checked.system.rules[repair.rule].ops:
        return Fix(title, end - 1, end - 1, f", {reset}")
    return Fix(title, end, end, f" [{reset}]")
