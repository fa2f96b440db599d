"""No question of an editor may raise, and an edited source answers as a fresh one does."""

import asyncio
import os
from contextlib import suppress
from random import Random

import pytest

from rprs._editing import calls, exports, navigation, renaming, scheduling
from rprs._editing.colouring import coloured_tokens
from rprs._editing.completion import completions_at
from rprs._editing.diagnostics import diagnostics_of
from rprs._editing.fixes import edits_of, quick_fixes
from rprs._editing.folding import folds
from rprs._editing.formatting import formatting_edit
from rprs._editing.hovers import HoverContext, hover_at
from rprs._editing.imports import links
from rprs._editing.outline import outline
from rprs._editing.query_states import idle
from rprs._editing.signatures import signature_at
from rprs._editing.source import Source
from rprs._editing.unused import dimmed
from tests.support.harness import EXAMPLES, MODELS

PIECES = [
    *'{}()[]:;,=*`"\n\r <>-_7é',
    *("", "", "", "..", "->", "\n}\n", "at ", "if ", "case ", "else ", "local x", "for i in "),
    *("\nproc f(", "\nconst N = ", "\ntype T = a | ", "\nvar v: ", "\nsize ", "\nrule ", "\nset "),
    *('\nimport "maps/yard.rprs"\n', '\nimport "', " given ", " bounds ", "deepest ", "unknown"),
]


async def unanswered(_):
    return scheduling.Answer(None, is_running=True)


def seen(source):
    states = [idle(query, None) for query in source.queries]
    found = diagnostics_of(source, states, lambda _: None)
    found += dimmed(source, states, lambda _: None)
    assert all(each.place.source is source for each in found)
    indices = range(len(source.parsed.declarations))
    return (
        [(each.place[1:], each.message) for each in found],
        [list(coloured_tokens(source, index)) for index in indices],
        [(entry.name, entry.place[1:]) for entry in outline(source)],
        folds(source),
    )


async def ask_everything(source, offset):
    context = HoverContext(unanswered, lambda query: idle(query, None), True, True)
    await hover_at(source, offset, context)
    for ask in (completions_at, signature_at, navigation.highlights, navigation.definitions):
        ask(source, offset)
    for ask in (calls.callable_at, calls.callers, calls.callees, exports.plottable_at):
        ask(source, offset)
    with suppress(renaming.RenameError):
        renaming.rename(source, offset, "x")
    states = [idle(query, None) for query in source.queries]
    for fix in quick_fixes(source, offset, offset, states, lambda _: ()):
        assert all(
            0 <= e.place.start <= e.place.end <= len(source.text)
            for e in edits_of(source, fix.changes)
        )
    index = source.index_at(offset)
    state = next((state for state in states if state.query.declaration == index), None)
    list(exports.export_offers(source, index, state))
    exports.offers_expansion(source, index)


@pytest.mark.parametrize("seed", range(int(os.environ.get("SEEDS", "1"))))
@pytest.mark.parametrize("path", [*MODELS, *EXAMPLES], ids=lambda path: path.name)
def test_random_edits(path, seed):
    rng, whole = Random(f"{path.name} {seed}"), path.read_text(encoding="utf-8")
    source = Source(path.as_uri(), whole)
    for edit in range(16):
        text = source.text if edit % 4 else whole
        start, piece = rng.randrange(len(text) + 1), rng.choice(PIECES)
        end = start + rng.choice([0, 0, 1, 5, 40, len(text)])
        source = Source(source.uri, text[:start] + piece + text[end:], source)
        if source.is_pending:
            continue
        faults = [f.start for f in source.checked.faults[:2] if f.start <= len(source.text)]
        for offset in (start, start + len(piece), rng.randrange(len(source.text) + 1), *faults):
            asyncio.run(ask_everything(source, offset))
        formatting_edit(source), list(links(source)), scheduling.side_tasks(source)
        assert seen(source) == seen(Source(source.uri, source.text))
