"""Completion. The grammar says which keywords fit, and the tokens before which kind of name."""

from collections.abc import Iterable, Iterator
from itertools import islice, pairwise
from typing import Literal, NamedTuple

from rprs._editing import snippets
from rprs._editing.cursor import Cursor, cursor_after
from rprs._editing.imports import path_endings
from rprs._editing.keywords import BUILT_IN, IN_EXPRESSIONS, MEANINGS
from rprs._editing.kinds import DECLARED_BY, Kind
from rprs._editing.scopes import locals_after
from rprs._editing.source import Place, Source
from rprs._model.checker import Checked
from rprs._model.typer import BUILT_INS
from rprs._syntax.declarations import KEYWORDS
from rprs._syntax.tokens import (
    CLAUSES,
    CONTEXTUAL,
    RESERVED,
    UNRESERVED,
    Token,
    scan,
    significant,
    spell,
)

_MOST_NAMES = 200
_OF_RULES_ALONE = {"eps", "any", "forall", "exists", "via", "possible", "not", "true", "false"}
_Name = tuple[str, Kind]


class Completion(NamedTuple):
    text: str
    kind: Kind | Literal["keyword", "file", "folder"]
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


def _labels(checked: Checked) -> list[_Name]:
    return [(label, "label") for label in sorted(checked.names.labels)]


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


def _values(checked: Checked, cursor: Cursor) -> Iterator[_Name]:
    """At the start of a statement, a type or an operand."""
    if cursor.starts_type:
        yield from _declared(checked, "type", "const")
        yield "bool", "type"
        return
    is_in_body = cursor.keyword == "proc" and "{" in cursor.brackets
    if is_in_body or cursor.keyword == "rule":
        yield from ((binder.text, "variable") for binder in locals_after(cursor.before))
    if is_in_body or (cursor.is_in_condition and checked.names.is_program):
        yield from _declared(checked, "var")
        if is_in_body:
            yield from _declared(checked, "proc")
        else:
            yield "done", "variable"
    if not cursor.starts_statement:
        yield from _declared(checked, "const", "member")
        yield from ((name, "function") for name in BUILT_INS)


def _in_a_set(checked: Checked, tokens: list[Token]) -> Iterable[_Name]:
    names, sets = checked.names, list(_declared(checked, "set"))
    if names.is_program:
        signatures = checked.definitions.signatures
        entries: list[_Name] = [(n, "procedure") for n, s in signatures.items() if not s.parameters]
        return entries + sets
    of_labels = _labels(checked) + [each for each in sets if each[0] in names.label_sets]
    words = _declared(checked, "symbols", "set")
    of_words = [each for each in words if each[0] not in names.label_sets]
    openers = [t.kind for t in tokens if t.kind in ("via", "in", "reach", "from", "worst")]
    if tokens[0].kind != "set":
        return of_labels if openers[-1:] == ["via"] else of_words
    written = {token.text for token in tokens[3:] if token.is_name}
    return [
        name
        for reading in (of_words, of_labels)
        if not written or not written.isdisjoint(name for name, _ in reading)
        for name in reading
    ] or of_words


def _names(checked: Checked, whole: str, cursor: Cursor) -> Iterable[_Name]:
    keyword, tokens, fits = cursor.keyword, cursor.tokens, cursor.fits
    last = tokens[-1]
    if last.text == "at" and cursor.is_in_condition and checked.names.is_program:
        return _labels(checked)
    if cursor.starts_operand or cursor.starts_statement:
        return _values(checked, cursor)
    if "name" not in fits or keyword in ("symbols", "counters", "const", "type", "var"):
        return ()
    if keyword == "proc":
        return _declared(checked, "counters") if last.kind in ("inc", "reset") else ()
    if keyword == "size":
        return _declared(checked, "proc" if checked.names.is_program else "symbols")
    if last.kind == "within":
        return _declared(checked, "const")
    if keyword == "query" and all(token.kind != ":" for token in tokens):
        clause = [token.text for token in tokens[2:] if token.text in CLAUSES][-1:]
        counters = _declared(checked, "counters") if clause else ()
        return _labels(checked) if clause == ["against"] else counters
    if last.kind in ("inc", "reset", "check") and tokens[-2].kind in ("[", ","):
        return _declared(checked, "counters")
    if keyword == "rule":
        symbols = () if "(" in cursor.brackets else _declared(checked, "symbols")
        return [*(_labels(checked) if len(tokens) == 1 else ()), *symbols]
    if keyword == "relation":
        is_inside = any(token.kind == "{" for token in tokens)
        return (
            _declared(checked, "symbols") if "any" in fits else _states(whole) if is_inside else ()
        )
    if "~" in fits:
        return _in_a_set(checked, tokens)
    if ">" in fits:
        return _declared(checked, "symbols")
    predicates = _declared(checked, "relation", "def")
    if last.text == "bounds":
        return predicates
    return [*_variables(tokens), *(predicates if "forall" in fits else ())] if "<" in fits else ()


def _keywords(checked: Checked, cursor: Cursor, starts_line: bool) -> set[str]:
    keyword, tokens, fits = cursor.keyword, cursor.tokens, cursor.fits
    last, is_program = tokens[-1].text if tokens else "", checked.names.is_program
    if keyword == "query" and last == "deepest" and "bounds" in fits:
        return {"from"}
    if keyword == "query" and last == "at" and cursor.is_in_condition:
        return set()
    words = fits & (RESERVED | CONTEXTUAL - UNRESERVED)
    words |= fits & {"inc", "reset"} if cursor.starts_statement else set()
    words |= set() if "name" in fits else fits & UNRESERVED
    words -= {"at"} if not (is_program and cursor.is_in_condition) else set()
    words -= {"bounds"} if last not in checked.names.spaces["predicate"] else set()
    if fits and cursor.starts_type:
        words -= {"true", "false", "not"}
    if is_program and keyword in ("query", "set") and not cursor.is_in_condition:
        words -= _OF_RULES_ALONE
    if keyword == "relation" and "}" in fits and ";" in fits and last == "{":
        words |= {"initial", "final"}
    if keyword == "rule":
        words.discard("check")
    if starts_line and "}" not in fits and not (keyword == "proc" and cursor.brackets):
        words.update(KEYWORDS)
    return words


def _name_item(checked: Checked, cursor: Cursor, name: str, kind: Kind) -> Completion:
    is_entry = kind == "procedure" and cursor.keyword in ("query", "set")
    is_built_in = name not in checked.names.spaces["value"] and kind in ("function", "type")
    return Completion(spell(name) + "()" * is_entry, kind, BUILT_IN[name] if is_built_in else None)


def _keyword_item(checked: Checked, cursor: Cursor, word: str) -> Completion:
    is_code = cursor.starts_operand or "%" in cursor.fits
    meaning = IN_EXPRESSIONS[word] if is_code and word in IN_EXPRESSIONS else MEANINGS[word]
    known = snippets.IN_PROGRAMS if checked.names.is_program else snippets.SNIPPETS
    inner = snippets.IN_PROCEDURES.get(word) if cursor.keyword == "proc" else None
    return Completion(word, "keyword", meaning, inner or known.get(word))


def path_completions(source: Source, offset: int) -> Completions | None:
    """None outside the path of an import."""
    if found := path_endings(source, offset):
        items = [Completion(name, "folder" if name[-1] == "/" else "file") for name in found[1]]
        return Completions(found[0], items)
    return None


def completions_at(source: Source, offset: int) -> Completions:
    if paths := path_completions(source, offset):
        return paths
    _, declaration, base = source.declaration_at(offset)
    checked, scanned = source.checked, scan(declaration.text[: offset - base])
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

    cursor = cursor_after(checked.names, declaration.keyword, declaration.text[:start])
    names = _names(checked, declaration.text, cursor) if cursor.fits else ()
    own = None
    if cursor.keyword in ("set", "def", "const", "type") and len(cursor.tokens) > 1:
        own = cursor.tokens[1].text, DECLARED_BY[cursor.keyword]
    matching = dict.fromkeys(name for name in names if typed in name[0].lower() and name != own)

    items = [_name_item(checked, cursor, *name) for name in islice(matching, _MOST_NAMES)]
    for word in sorted(_keywords(checked, cursor, starts_line)):
        items.append(_keyword_item(checked, cursor, word))
    is_partial = bool(typed) or len(matching) > _MOST_NAMES
    return Completions(source.place(base + start, offset), items, is_partial)
