"""Makes the picture of a model: the calls between procedures, or the rules between heads."""

from collections.abc import Collection, Iterable, Iterator

from rprs._model import terms
from rprs._model.checker import Checked
from rprs._model.expressions import Expression
from rprs._model.picture import Edge, Line, Node, Picture
from rprs._model.programs import Program
from rprs._model.sites import Sites
from rprs._syntax.tokens import spell, spell_symbol
from rprs._syntax.values import Op

_EDGES_PER_NODE = 3
_MOST_LINES = 8
_SYMBOLS_IN_A_NODE = 4


def whole_sites(checked: Checked) -> Sites:
    """Of all rules, or of all procedures that are sound with their callees."""
    parts = checked.parts
    sound = [name for name in parts.procedures if parts.reachable_from([name])]
    program = parts.reachable_from(sound) if checked.names.is_program else None
    return Sites(checked, terms.Question(terms.Step("x", "y", None), program=program))


def _few(lines: list[Line]) -> tuple[Line, ...]:
    if len(lines) <= _MOST_LINES:
        return tuple(lines)
    return *lines[: _MOST_LINES - 1], Line(f"and {len(lines) - _MOST_LINES + 1:,} more", "note")


def _callees(expressions: Iterable[Expression]) -> Iterator[str]:
    for form, operands, detail in expressions:
        yield from _callees(operands)
        if form == "call":
            yield detail


def _of_program(sites: Sites, program: Program) -> Picture:
    numbers = {procedure.name: number for number, procedure in enumerate(program.procedures)}
    asked = [query.question.program for query in sites.checked.queries if query.question]
    entries = {name for own in asked if own for name in own.entries}
    nodes, edges = [], []
    for number, procedure in enumerate(program.procedures):
        first, last = program.first_sites[number : number + 2]
        lines, calls = [], dict[str, dict[int, None]]()
        for statement in procedure.statements():
            site = first + statement.site
            if statement.word in ("inc", "reset"):
                lines.append(Line(sites.name(site) or "", statement.word, site))
            for callee in _callees(statement.operands):
                calls.setdefault(callee, {})[site] = None
        title = Line(spell(procedure.name), site=first)
        own = frozenset(range(first, last))
        nodes.append(Node((title, *_few(lines)), procedure.name in entries, own))
        for callee, where in calls.items():
            places = {sites.place(site).line: site for site in where}
            labels = [Line(f"line {line}", "note", site) for line, site in places.items()]
            edges.append(Edge(number, numbers[callee], _few(labels), sites=frozenset(where)))
    return Picture(tuple(nodes), tuple(edges))


def _word_text(word: terms.Word) -> str:
    shown = [*map(spell_symbol, word[:_SYMBOLS_IN_A_NODE])]
    return " ".join(shown + ["…"] * (len(word) > len(shown)))


def _op_line(op: Op, site: int) -> Line:
    amount = f" {op.amount}" * (op.kind == "inc" and op.amount != 1)
    return Line(f"{op.kind} {spell(op.counter)}{amount}", op.kind, site)


def _of_rules(sites: Sites, focus: Collection[int], room: int) -> Picture:
    """A head is a left side. A right side that starts with none is a node of its own."""
    rules = sites.checked.system.rules
    firsts: dict[terms.Word, int] = {}
    for site, rule in enumerate(rules):
        firsts.setdefault(rule.left, site)
    longest = max(map(len, firsts), default=1)
    numbers = {head: number for number, head in enumerate(firsts)}

    def head_of(word: terms.Word) -> terms.Word | None:
        prefixes = (word[:length] for length in range(min(len(word), longest), 0, -1))
        return next((prefix for prefix in prefixes if prefix in firsts), None)

    found: dict[tuple[int, int, str], list[int]] = {}
    for site, (_, left, right, _) in enumerate(rules):
        top = head_of(right) or right[:longest]
        target = numbers.setdefault(top, len(numbers))
        found.setdefault((numbers[left], target, "move"), []).append(site)
        for below in dict.fromkeys(right[i : i + longest] for i in range(len(top), len(right))):
            if (head := head_of(below)) and head != top:
                found.setdefault((numbers[left], numbers[head], "later"), []).append(site)
    for head in firsts:
        for length in range(1, len(head)):
            if (shorter := numbers.get(head[:length])) is not None:
                found[shorter, numbers[head], "matches"] = []
                if head[:length] in firsts:
                    found[numbers[head], shorter, "matches"] = []
    bare = [Edge(a, b, (), kind, frozenset(own)) for (a, b, kind), own in found.items()]
    words, (kept, edges) = list(numbers), _around(len(numbers), bare, [], focus, room)

    def node(word: terms.Word) -> Node:
        if word in firsts:
            return Node((Line(_word_text(word), site=firsts[word]),))
        return Node((Line(f"{_word_text(word)} …" if word else "popped", "note"),))

    def lines(site: int, kind: str) -> list[Line]:
        name = sites.name(site) or f"line {sites.place(site).line}"
        if kind == "later":
            return [Line(f"{name}, later", "note", site)]
        return [Line(name, site=site), *[_op_line(op, site) for op in rules[site].ops]]

    def labelled(edge: Edge) -> Edge:
        shown = sorted(edge.sites)[: _MOST_LINES // 2]
        more = len(edge.sites) - len(shown)
        own = [line for site in shown for line in lines(site, edge.kind)]
        return edge._replace(lines=(*own, *[Line(f"and {more:,} more", "note")] * bool(more)))

    nodes = tuple(node(words[number]) for number in kept)
    return Picture(nodes, tuple(map(labelled, edges)), len(words) - len(kept))


def _around(
    count: int, edges: list[Edge], nodes: list[Node], focus: Collection[int], room: int
) -> tuple[list[int], list[Edge]]:
    """The nodes that are nearest to some sites, and all edges between them, numbered anew."""
    if count <= room and len(edges) <= room * _EDGES_PER_NODE:
        return list(range(count)), edges
    touching: list[list[Edge]] = [[] for _ in range(count)]
    for edge in edges:
        for end in {edge.source, edge.target}:
            touching[end].append(edge)
    wanted = frozenset(focus)
    seeds = [number for number, node in enumerate(nodes) if not wanted.isdisjoint(node.sites)]
    seeds += [edge.source for edge in edges if not wanted.isdisjoint(edge.sites)]
    pending, kept = seeds[: room // 2] or [0], dict[int, int]()
    shown: list[Edge] = []
    for number in pending:
        if number in kept:
            continue
        own = [e for e in touching[number] if {e.source, e.target} - {number} <= kept.keys()]
        if len(kept) == room or len(shown) + len(own) > room * _EDGES_PER_NODE:
            break
        kept[number] = len(kept)
        shown += own
        pending += [end for edge in touching[number] for end in (edge.target, edge.source)]
    return list(kept), [e._replace(source=kept[e.source], target=kept[e.target]) for e in shown]


def picture_of(
    sites: Sites, focus: Collection[int] = (), guilty: Collection[int] = (), room: int = 30
) -> Picture:
    """Of a large model, only the `room` nodes around the sites in `focus`."""
    if sites.program is None:
        return _of_rules(sites, focus, room)._replace(guilty=frozenset(guilty))
    nodes, edges, _, _ = _of_program(sites, sites.program)
    kept, shown = _around(len(nodes), list(edges), list(nodes), focus, room)
    own = tuple(nodes[number] for number in kept)
    return Picture(own, tuple(shown), len(nodes) - len(kept), frozenset(guilty))
