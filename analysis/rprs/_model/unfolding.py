"""Writes a spec of rules without its constants, families and imports.

Each declaration keeps its text and its comments, with values in place of expressions and plain
names, such as `at_3_4`, in place of indexed ones.
"""

from collections.abc import Iterator
from itertools import product

from rprs._model.checker import Checked
from rprs._model.expressions import shown
from rprs._model.families import instance_name
from rprs._model.sets import SetResolver
from rprs._model.sites import Sites
from rprs._syntax import code, tree
from rprs._syntax.lines import LINE_END
from rprs._syntax.occurrences import occurrences
from rprs._syntax.tokens import scan, spell, word_end

_NAMES_ON_A_LINE = 10
_Edit = tuple[int, int, str]


class _Unfolding:
    def __init__(self, checked: Checked) -> None:
        self._checked = checked
        self._resolver = SetResolver(checked.meanings)
        self._names: dict[str, str] = {}
        self._labels = {rule.label for rule in checked.system.rules}
        self._vanished: set[int] = set()
        """Where the current declaration names the label of a family that makes no rule."""
        self._against: tuple[str, ...] = ()
        taken = {*checked.names.spaces["word"], *checked.names.spaces["predicate"]}
        for family in checked.meanings.families.values():
            for member in family.members():
                indices = member[len(family.name) + 1 : -1].replace("-", "m").replace(",", "_")
                name = f"{family.name}_{indices}"
                while name in taken:
                    name += "'"
                taken.add(self._names.setdefault(member, name))

    def _spelt(self, symbols: tuple[str, ...]) -> list[str]:
        return [spell(self._names.get(symbol, symbol)) for symbol in symbols]

    def _number(self, node: int | tree.Node | None) -> str:
        return str(
            self._resolver.natural(node, "")
            if isinstance(node, tree.Node)
            else ""
            if node is None
            else node
        )

    def _edits(self, node: tree.Node, text: str) -> Iterator[_Edit]:
        match node:
            case tree.Name() if node.start in self._vanished:
                yield node.start, node.end, " empty "
            case tree.Clause(word="against") if not self._labels >= {*self._against}:
                labels = [spell(label) for label in self._against if label in self._labels]
                yield node.start, node.end, f"against {', '.join(labels)}" * bool(labels)
            case tree.Indexed():
                names = self._spelt(self._resolver.members(node))
                yield (
                    node.start,
                    node.end,
                    f" {names[0]} " if len(names) == 1 else f"({' | '.join(names) or 'empty'})",
                )
            case tree.Constant() if not all(isinstance(item, tree.Name) for item in node.symbols):
                word = tuple(
                    symbol for item in node.symbols for symbol in self._resolver.word(item)
                )
                yield node.start, node.end, f"<{' '.join(self._spelt(word))}>"
            case tree.Repeat() if isinstance(node.least, tree.Node) or isinstance(
                node.most, tree.Node
            ):
                counts = [node.least] if node.most is node.least else [node.least, node.most]
                yield from self._edits(node.body, text)
                yield node.body.end, node.end, f"{{{','.join(map(self._number, counts))}}}"
            case tree.Edge() if any(isinstance(cell, tree.Indexed) for cell in node.letter.cells):
                yield self._edges(node, text)
            case (
                tree.Within(bound=number)
                | tree.Limit(bound=number)
                | tree.Expect(number=number)
                | tree.Operation(amount=number)
            ) if number:
                yield from (
                    edit
                    for part in node.children()
                    if part is not number
                    for edit in self._edits(part, text)
                )
                if not isinstance(number, code.Number):
                    yield number.start, number.end, f" {self._number(number)} "
            case _:
                yield from (edit for part in node.children() for edit in self._edits(part, text))

    def _edges(self, edge: tree.Edge, text: str) -> _Edit:
        ops = [
            (
                f"{o.op.kind} {spell(o.op.counter)}"
                f" {self._number(o.amount or o.op.amount) * (o.op.kind == 'inc')}"
            ).strip()
            for o in edge.ops
        ]
        choices = [
            self._spelt(self._resolver.members(c))
            if isinstance(c, tree.Indexed)
            else [text[c.start : c.end]]
            for c in edge.letter.cells
        ]
        head, tail = (
            f"{spell(edge.source.text)} -> {spell(edge.target.text)}",
            f" [{', '.join(ops)}]" * bool(ops),
        )
        letters = [
            cells[0] if len(cells) == 1 else f"({', '.join(cells)})" for cells in product(*choices)
        ]
        end = edge.end
        if edge.ops:
            end = edge.ops[-1].end + next(
                t.end for t in scan(text[edge.ops[-1].end :]) if t.kind == "]"
            )
        return edge.start, end, "\n  ".join(f"{head} on {letter}{tail}" for letter in letters)

    def _replacement(self, index: int) -> list[str] | None:
        """The lines that take a whole declaration's place, if it does not keep its text."""
        checked, declaration = self._checked, self._checked.sources.declarations[index]
        node, place = declaration.tree, checked.sources.place(checked.sources.extent(index)[0])
        if declaration.keyword in ("const", "type", "var", "import"):
            own = (
                checked.definitions.constants.get(node.name.text)
                if isinstance(node, tree.Setting)
                else None
            )
            return (
                [f"# {place}: {vars(node)['name'].text} = {shown(own.expression.detail)}"]
                if own
                else []
            )
        if isinstance(node, tree.Setting):
            family = checked.meanings.families.get(node.name.text)
            members = family.members() if family else (node.name.text,)
            return [f"size {name} = {self._number(node.value)}" for name in self._spelt(members)]
        if isinstance(node, tree.NameList) and any(isinstance(n, tree.Indexed) for n in node.names):
            groups = [
                checked.meanings.families[n.name.text].members()
                if isinstance(n, tree.Indexed)
                else (n.text,)
                for n in node.names
            ]
            names = [name for group in groups for name in self._spelt(group)]
            return [
                f"symbols {' '.join(names[i : i + _NAMES_ON_A_LINE])}"
                for i in range(0, len(names), _NAMES_ON_A_LINE)
            ]
        if not isinstance(node, tree.RuleFamily):
            return None
        made, lines = checked.rules.instances[index], []
        for (label, left, right, ops), arguments in zip(made.rules, made.arguments, strict=True):
            sides = " -> ".join(" ".join(self._spelt(side)) or "eps" for side in (left, right))
            effects = ", ".join(
                f"{kind} {spell(counter)}" + f" {by}" * (kind == "inc") for kind, counter, by in ops
            )
            source = f"{place}" + f": {instance_name(label or '', arguments)}" * bool(arguments)
            lines.append(
                "rule"
                f" {f'{spell(label)}: ' if label else ''}{sides}{f' [{effects}]' * bool(ops)}"
                f"  # {source}"
            )
        return lines or [f"# {place} makes no rule"]

    def _note_labels(self, index: int) -> None:
        checked, names = self._checked, self._checked.names
        gone, self._vanished = names.labels - self._labels, set()
        for use in occurrences(checked.sources.declarations[index]) if gone else ():
            if names.space_of(use, index) == "label" and use.name in gone:
                self._vanished.add(use.start)
        for query in checked.queries if gone else ():
            if query.declaration == index:
                self._against = Sites(checked, query.question).against or ()

    def text_of(self, index: int) -> str:
        sources = self._checked.sources
        declaration, (start, end) = (
            sources.declarations[index],
            (at - sources.offsets[index] for at in sources.extent(index)),
        )
        self._note_labels(index)
        text, node, lines = declaration.text, declaration.tree, self._replacement(index)
        edits = (
            list(self._edits(node, text)) if lines is None and isinstance(node, tree.Node) else []
        )
        if lines is not None:
            edits = [(start, end, "\n".join(lines))]
        for first, last, new in sorted(edits, reverse=True):
            # A name or a number gets a space only where it would touch a word.
            new = new if first and word_end(text, first - 1) >= first else new.lstrip(" ")
            text = (
                text[:first]
                + (new if word_end(text, last) > last else new.rstrip(" "))
                + text[last:]
            )
        return "" if lines == [] and not text.strip() else LINE_END.sub("\n", text)


def unfolded(checked: Checked) -> str:
    """For a spec that has no error and no procedure."""
    unfolding, sources, pieces = _Unfolding(checked), checked.sources, []
    for file in reversed(sources.files):
        indices = range(file.first, file.first + len(file.document.declarations))
        kept = [i for i in indices if not file.offset or sources.declarations[i].keyword != "query"]
        text = "".join(map(unfolding.text_of, kept)).strip("\n")
        pieces.append(
            f"# From {' '.join(file.path.splitlines())}\n" * bool(file.offset) + f"{text}\n"
        )
    return "\n".join(pieces)
