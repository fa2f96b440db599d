"""Completion. The grammar says which keywords fit, and the tokens before which kind of name."""

from collections.abc import Iterable, Iterator
from itertools import islice, pairwise
from typing import Literal, NamedTuple

from rprs._editing.keywords import MEANINGS
from rprs._editing.kinds import DECLARED_BY, Kind
from rprs._editing.source import Place, Source
from rprs._model.checker import Checked
from rprs._syntax.parser import acceptable_after
from rprs._syntax.tokens import DECLARATIONS, RESERVED, UNRESERVED, Token, scan, significant, spell

_MOST_NAMES = 200
_SNIPPETS = {
    "rule": "rule ${1:label}: ${2:top} -> ${3:eps} [inc ${4:counter}]",
    "set": "set ${1:Name} = $0",
    "relation": "relation ${1:Name}(x) {\n\tinitial q\n\tfinal q\n\tq -> q on ${2:any}\n}",
    "def": "def ${1:name}(${2:x}) = $0",
    "query": "query ${1:name}: reach ${2:eps} from ${3:any*}",
    "forall": "forall ${1:x} in ${2:any*}. $0",
    "exists": "exists ${1:y} in ${2:any*}. $0",
    "reach": "reach ${1:eps} from ${2:any*}",
    "worst": "worst from $0",
}
_Name = tuple[str, Kind]


class Completion(NamedTuple):
    text: str
    kind: Kind | Literal["keyword"]
    meaning: str | None = None
    snippet: str | None = None
    """A longer text with blanks to fill in, in TextMate's notation."""


class Completions(NamedTuple):
    replaced: Place
    items: list[Completion]
    is_partial: bool = False
    """Whether another prefix could bring other items."""


def _declared(checked: Checked, *keywords: str) -> Iterator[_Name]:
    for space in checked.names.spaces.values():
        yield from (
            (name, DECLARED_BY[at.keyword]) for name, at in space.items() if at.keyword in keywords
        )


def _variables(tokens: list[Token]) -> Iterable[_Name]:
    """Those whose quantifier is still open: it ends with the bracket around it."""
    scopes: list[list[str]] = [[]]
    is_binding = False
    for index, token in enumerate(tokens):
        if token.kind in ("forall", "exists") or (index == 2 and tokens[0].kind == "def"):
            is_binding = True
        elif is_binding and (token.is_name or token.kind == ","):
            scopes[-1] += [token.text] * token.is_name
        else:
            if token.kind == "(":
                scopes.append([])
            elif token.kind == ")" and len(scopes) > 1:
                scopes.pop()
            is_binding = False
    return [(name, "variable") for scope in scopes for name in scope]


def _states(text: str) -> list[_Name]:
    tokens = significant(text)
    pairs = list(pairwise(tokens))
    ends = [a for a, b in pairs if b.kind == "->"] + [
        b for a, b in pairs if a.kind in ("->", "initial", "final")
    ]
    return [(token.text, "state") for token in ends if token.is_name]


def _names(checked: Checked, whole: str, tokens: list[Token], fits: set[str]) -> Iterable[_Name]:
    keyword, last = tokens[0].kind, tokens[-1].kind
    labels: list[_Name] = [(label, "label") for label in sorted(checked.names.labels)]
    if "name" not in fits or keyword in ("symbols", "counters"):
        return ()
    if last in ("inc", "reset", "check") and tokens[-2].kind in ("[", ","):
        return _declared(checked, "counters")
    if keyword == "rule":
        return [*(labels if len(tokens) == 1 else ()), *_declared(checked, "symbols")]
    if keyword == "relation":
        is_inside = any(token.kind == "{" for token in tokens)
        return (
            _declared(checked, "symbols") if "any" in fits else _states(whole) if is_inside else ()
        )
    if "~" in fits:
        opener = next(
            (t.kind for t in reversed(tokens) if t.kind in ("via", "in", "reach", "from")), ""
        )
        return labels if opener == "via" else _declared(checked, "symbols", "set")
    if ">" in fits:
        return _declared(checked, "symbols")
    predicates = _declared(checked, "relation", "def") if "forall" in fits else ()
    return [*_variables(tokens), *predicates] if "<" in fits else ()


def _context(keyword: str, before: str) -> str:
    """In a relation, earlier entries do not matter, and may be many or broken."""
    if keyword == "relation":
        tokens = scan(before)
        opening = next((token for token in tokens if token.kind == "{"), None)
        if opening and not any(token.kind == "}" for token in tokens):
            last = max(t.end for t in tokens if t.kind in ("{", ";", "newline"))
            return before[: opening.end] + before[last:]
    return before


def _keywords(keyword: str, tokens: list[Token], fits: set[str], starts_line: bool) -> set[str]:
    words = fits & RESERVED | (set() if "name" in fits else fits & UNRESERVED)
    if keyword == "relation" and "}" in fits and ";" in fits and tokens[-1].kind == "{":
        words |= {"initial", "final"}
    if keyword == "rule":
        words.discard("check")
    if starts_line and "}" not in fits:
        words.update(DECLARATIONS)
    return words


def completions_at(source: Source, offset: int) -> Completions:
    _, declaration, base = source.declaration_at(offset)
    scanned = scan(declaration.text[: offset - base])
    current = scanned[-1] if scanned and scanned[-1].end == offset - base else None
    if current and current.kind == "comment":
        return Completions(source.place(offset, offset), [])
    is_word = current is not None and (
        current.text[0] in "`_" or current.text[0].isalnum() or current.is_name
    )
    start = current.start if current and is_word else offset - base
    typed = declaration.text[start : offset - base].strip("`").lower()
    line = source.line_at(offset)
    starts_line = not significant(source.text[source.lines.starts[line] : base + start])

    before = _context(declaration.keyword, declaration.text[:start])
    tokens = significant(before)
    fits = (acceptable_after(before) if tokens else None) or set()
    names = _names(source.checked, declaration.text, tokens, fits) if fits else ()
    own = tokens[1].text if declaration.keyword in ("set", "def") and len(tokens) > 1 else None
    matching = dict.fromkeys(
        name for name in names if typed in name[0].lower() and name != (own, declaration.keyword)
    )

    items = [Completion(spell(name), kind) for name, kind in islice(matching, _MOST_NAMES)]
    for word in sorted(_keywords(declaration.keyword, tokens, fits, starts_line)):
        items.append(Completion(word, "keyword", MEANINGS[word], _SNIPPETS.get(word)))
    is_partial = bool(typed) or len(matching) > _MOST_NAMES
    return Completions(source.place(base + start, offset), items, is_partial)
