"""Completion. The grammar says which keywords fit, and the tokens before which kind of name."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice, pairwise
from typing import Any

from lsprotocol import types

from rprs._model.checker import Checked
from rprs._syntax.parser import acceptable_after
from rprs._syntax.tokens import DECLARATIONS, RESERVED, UNRESERVED, Token, scan, significant, spell
from rprs_server._keywords import MEANINGS
from rprs_server._server import Server

Kind = types.CompletionItemKind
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
_KINDS = {
    "symbols": (Kind.Value, "symbol"),
    "counters": (Kind.Property, "counter"),
    "set": (Kind.Class, "set"),
    "relation": (Kind.Function, "relation"),
    "def": (Kind.Function, "def"),
}
_Name = tuple[str, types.CompletionItemKind, str]


def _declared(checked: Checked, *keywords: str) -> Iterator[_Name]:
    for space in checked.names.spaces.values():
        yield from (
            (name, *_KINDS[at.keyword]) for name, at in space.items() if at.keyword in keywords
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
    return [(name, Kind.Variable, "variable") for scope in scopes for name in scope]


def _states(text: str) -> list[_Name]:
    tokens = significant(text)
    pairs = list(pairwise(tokens))
    ends = [a for a, b in pairs if b.kind == "->"] + [
        b for a, b in pairs if a.kind in ("->", "initial", "final")
    ]
    return [(token.text, Kind.Field, "state") for token in ends if token.is_name]


def _names(checked: Checked, whole: str, tokens: list[Token], fits: set[str]) -> Iterable[_Name]:
    keyword, last = tokens[0].kind, tokens[-1].kind
    labels = [(label, Kind.Method, "label") for label in sorted(checked.names.labels)]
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


def complete(ls: Server, params: types.CompletionParams) -> types.CompletionList:
    document = ls.document(params)
    offset = document.offset(params.position)
    _, declaration, base = document.declaration_at(offset)
    scanned = scan(declaration.text[: offset - base])
    current = scanned[-1] if scanned and scanned[-1].end == offset - base else None
    if current and current.kind == "comment":
        return types.CompletionList(False, [])
    is_word = current is not None and (
        current.text[0] in "`_" or current.text[0].isalnum() or current.is_name
    )
    start = current.start if current and is_word else offset - base
    typed = declaration.text[start : offset - base].strip("`").lower()
    line = document.lines.locate(offset)[0]
    starts_line = not significant(document.lines.text[document.lines.starts[line] : base + start])

    before = _context(declaration.keyword, declaration.text[:start])
    tokens = significant(before)
    fits = (acceptable_after(before) if tokens else None) or set()
    words = fits & RESERVED | (set() if "name" in fits else fits & UNRESERVED)
    if declaration.keyword == "relation" and "}" in fits and ";" in fits and tokens[-1].kind == "{":
        words |= {"initial", "final"}
    if declaration.keyword == "rule":
        words.discard("check")
    if starts_line and "}" not in fits:
        words.update(DECLARATIONS)
    names = _names(document.checked, declaration.text, tokens, fits) if fits else ()
    own = tokens[1].text if declaration.keyword in ("set", "def") and len(tokens) > 1 else None
    matching = dict.fromkeys(
        name
        for name in names
        if typed in name[0].lower() and name[::2] != (own, declaration.keyword)
    )

    place = document.range(base + start, offset)
    has_snippets = ls.client.get("text_document.completion.completion_item.snippet_support")
    items = [
        types.CompletionItem(
            spell(name), kind=kind, detail=detail, text_edit=types.TextEdit(place, spell(name))
        )
        for name, kind, detail in islice(matching, _MOST_NAMES)
    ]
    for word in sorted(words):
        item = types.CompletionItem(word, kind=Kind.Keyword, documentation=MEANINGS[word])
        item.text_edit = types.TextEdit(place, _SNIPPETS.get(word, word) if has_snippets else word)
        if has_snippets and word in _SNIPPETS:
            item.insert_text_format = types.InsertTextFormat.Snippet
        items.append(item)
    return types.CompletionList(bool(typed) or len(matching) > _MOST_NAMES, items)


HANDLERS: dict[str, Callable[..., Any]] = {types.TEXT_DOCUMENT_COMPLETION: complete}
