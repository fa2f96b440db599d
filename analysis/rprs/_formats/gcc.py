"""GCC's call graphs, as a program that asks how deep the stack gets below each public function.

A call graph says nothing of order or data, so a procedure freely chooses one of its callees. Each
chain of calls is then a run, and the deepest stack is the heaviest chain.
"""

import re
from collections.abc import Iterable, Iterator, Sequence

from rprs._formats import call_graphs, spec_text
from rprs._formats.call_graphs import INDIRECT, Function, Unit
from rprs._formats.foreign import (
    FILES_TOO_LARGE,
    MOST_EDGES,
    ForeignFile,
    Imported,
    blaming,
    joined,
)
from rprs._formats.naming import Namer
from rprs._model.tasks import RefusalError
from rprs._syntax import limits
from rprs._syntax.tokens import CONTEXTUAL, UNRESERVED, spell

# GCC emits a C++ constructor or destructor as `C2` or `D2`, and calls its alias `C1` or `D1`.
_COMPLETE_OBJECT = re.compile(r"(?<=[CD])1(?=[EIB])")


class _Program:
    """The units, linked."""

    def __init__(self, units: Sequence[Unit]) -> None:
        self.defined = [function for unit in units for function in unit.functions.values()]
        self.public: dict[str, list[Function]] = {}
        for function in self.defined:
            if not function.is_local:
                self.public.setdefault(function.symbol, []).append(function)
        self.missing: dict[str, Function] = {}
        self.callees: dict[Function, list[Function]] = {}
        calls = 0
        for unit in units:
            for function in unit.functions.values():
                linked = (each for title in function.calls for each in self._linked(unit, title))
                self.callees[function] = list(dict.fromkeys(linked))
                if (calls := calls + len(self.callees[function])) > MOST_EDGES:
                    raise RefusalError(f"there are more than the limit of {MOST_EDGES:,} calls")
        self._namer = Namer()
        # Where names clash, a public function keeps its own.
        for function in sorted(self.defined, key=lambda each: each.is_local):
            self.name(function)

    def _linked(self, unit: Unit, title: str) -> list[Function]:
        symbol, is_local = unit.symbol_of(title)
        for own in (title, *_aliased(title, symbol)):
            if own in unit.functions:
                return [unit.functions[own]]
        for name in () if is_local else (symbol, *_aliased(symbol, symbol)):
            if name in self.public:
                return self.public[name]
        return [self.missing.setdefault(symbol, Function(symbol, False))]

    def name(self, function: Function) -> str:
        return self._namer(function, function.symbol)

    def spelt(self, function: Function) -> str:
        """Between backticks, no name is taken for the first word of a statement."""
        name = self.name(function)
        return f"`{name}`" if name in CONTEXTUAL or name in UNRESERVED else spell(name)

    def _listed(self, functions: Iterable[Function]) -> str:
        return ", ".join(f"`{name}`" for name in sorted(map(self.name, functions)))

    def warnings(self) -> Iterator[str]:
        indirect = self.missing.get(INDIRECT)
        if callers := [each for each in self.defined if indirect in self.callees[each]]:
            yield f"the bound leaves out the indirect calls in {self._listed(callers)}"
        if unsized := [each for each in self.missing.values() if each is not indirect]:
            yield f"the bound leaves out the functions with no size: {self._listed(unsized)}"
        if dynamic := [each for each in self.defined if each.is_dynamic]:
            yield (
                "the bound leaves out the dynamic part of the frames that are not bounded:"
                f" {self._listed(dynamic)}"
            )
        shared = self.public.keys() | self.missing.keys()
        if doubtful := [each for each in self.defined if each.is_local and each.symbol in shared]:
            yield (
                "a call graph does not tell weak functions from static ones; these share their"
                " name with an external function, and are taken as static, so if one is weak the"
                f" bound may miss calls: {self._listed(doubtful)}"
            )
        if twice := [group[0] for group in self.public.values() if len(group) > 1]:
            yield (
                "these are defined in several units, and a call from another may go to any of"
                f" them: {self._listed(twice)}"
            )

    def _procedure(self, function: Function) -> Iterator[str]:
        name, calls = self.spelt(function), [f"{self.spelt(c)}()" for c in self.callees[function]]
        yield ""
        yield from spec_text.comment_lines(
            function.place + ", and more at run time" * function.is_dynamic
        )
        yield f"size {name} = {function.size}"
        if len(calls) <= 1:
            yield f"proc {name}() {{ {calls[0] if calls else 'skip'} }}"
        else:
            yield from [f"proc {name}() {{", "  choose {"]
            yield from (f"    case {{ {call} }}" for call in calls)
            yield from ["  }", "}"]

    def lines(self, warnings: list[str]) -> Iterator[str]:
        yield "# Call graphs from GCC. A size is a frame's bytes, and a run is one chain of calls."
        for warning in warnings:
            yield from ["#", *spec_text.comment_lines(f"Warning: {warning}.")]
        for function in self.defined:
            yield from self._procedure(function)
        if self.missing:
            yield from ["", "# These count as 0 bytes, unless a `size` is added for them."]
            yield from (f"proc {self.spelt(each)}() {{ skip }}" for each in self.missing.values())
        yield from [""] * bool(self.public)
        for function in self.defined:
            if not function.is_local:
                yield f"query {spell(self.name(function))}: deepest from {self.spelt(function)}()"


def _aliased(title: str, symbol: str) -> list[str]:
    """What a C++ name may be an alias of."""
    found = _COMPLETE_OBJECT.finditer(title) if symbol.startswith("_Z") else ()
    return [f"{title[: each.start()]}2{title[each.end() :]}" for each in found]


def read(files: Sequence[ForeignFile]) -> Imported:
    units: list[Unit] = []
    size = 0
    for file in files:
        with blaming(file):
            if (size := size + len(text := file.text())) > limits.FILE_BYTES:
                raise RefusalError(f"unpacked, {FILES_TOO_LARGE}")
            units += call_graphs.read(text)
    program = _Program(units)
    if not program.defined:
        raise RefusalError("no function is defined in these call graphs")
    warnings = list(program.warnings())
    if not program.public:
        warnings.append("every function is static, so the spec has no query")
    return Imported(joined(program.lines(warnings)), warnings)
