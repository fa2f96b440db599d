"""Completion, with snippets for a client that has them."""

from collections.abc import Callable
from typing import Any

from lsprotocol import types

from rprs._editing.completion import Completion, completions_at, path_completions
from rprs_server._server import Server

Kind = types.CompletionItemKind
_KINDS = {
    "symbol": Kind.Value,
    "counter": Kind.Property,
    "set": Kind.Class,
    "relation": Kind.Function,
    "def": Kind.Function,
    "label": Kind.Method,
    "variable": Kind.Variable,
    "state": Kind.Field,
    "keyword": Kind.Keyword,
    "constant": Kind.Value,
    "type": Kind.Class,
    "member": Kind.Enum,
    "procedure": Kind.Function,
    "function": Kind.Function,
    "file": Kind.File,
    "folder": Kind.Module,
}
PATH_TRIGGERS = ('"', "/")


def _item(
    completion: Completion, replaced: types.Range, has_snippets: bool
) -> types.CompletionItem:
    snippet = completion.snippet if has_snippets else None
    return types.CompletionItem(
        completion.text,
        kind=_KINDS[completion.kind],
        detail=None if completion.kind == "keyword" else completion.kind,
        documentation=completion.meaning,
        insert_text_format=types.InsertTextFormat.Snippet if snippet else None,
        text_edit=types.TextEdit(replaced, snippet or completion.text),
    )


def complete(ls: Server, params: types.CompletionParams) -> types.CompletionList:
    is_path = params.context is not None and params.context.trigger_character in PATH_TRIGGERS
    found = (path_completions if is_path else completions_at)(*ls.cursor(params))
    if found is None:
        return types.CompletionList(False, [])
    replaced = ls.client.positions.range(found.replaced)
    has_snippets = ls.client.get("text_document.completion.completion_item.snippet_support")
    items = [_item(completion, replaced, has_snippets) for completion in found.items]
    return types.CompletionList(found.is_partial, items)


HANDLERS: dict[str, Callable[..., Any]] = {types.TEXT_DOCUMENT_COMPLETION: complete}
