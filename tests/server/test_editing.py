"""Completion, navigation, quick fixes and the other features that need no verdict."""

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

HEAD = """\
symbols leg pad `a b`
counters fuel
rule fly: leg -> pad [inc fuel]
set Route = leg*
relation Near(x, y) { initial q; final q; q -> q on (leg, any) [reset fuel] }
def home(z) = z ->* <pad>
"""
SYMBOLS = {"leg", "pad", "`a b`"}


async def test_completion_fits_the_context(any_editor):
    cases = {
        "rule leg -> ‸": SYMBOLS | {"eps"},
        "rule leg -> pad [‸": {"inc", "reset"},
        "rule leg -> pad [inc fuel, reset ‸]": {"fuel"},
        "set S = leg | ‸": SYMBOLS | {"Route", "any", "eps", "empty"},
        "query q: reach eps from leg via ‸": {"fly", "any", "eps", "empty"},
        "query q: <leg ‸": SYMBOLS,
        "query q: (exists u. true) and forall v, w. v ->* ‸": {"v", "w"},
        "query q: forall v. ho‸": {
            "home",
            "exists",
            "false",
            "forall",
            "not",
            "possible",
            "reach",
            "true",
        },
        "query q: true expect ‸": {"bounded", "unbounded", "impossible"},
        "relation R(x) ‸": {"left", "checked", "dual"},
        "relation R(x) {\n initial s\n s -> ‸\n}": {"s"},
        "relation R(x) {\n initial s\n ‸\n}": {"s", "initial", "final"},
        "relation R(x) {\n s -> s on ‸\n}": SYMBOLS | {"any", "eps"},
        "# nothing ‸": set(),
    }
    for text, expected in cases.items():
        any_editor.open(HEAD + text)
        found = await any_editor.ask(types.TEXT_DOCUMENT_COMPLETION)
        assert {item.label for item in found.items} == expected, text


async def test_snippets_only_for_clients_that_have_them(any_editor):
    any_editor.open(HEAD + "ru‸")
    found = await any_editor.ask(types.TEXT_DOCUMENT_COMPLETION)
    (rule,) = [item for item in found.items if item.label == "rule"]
    has_them = (
        any_editor.client.capabilities.text_document.completion.completion_item.snippet_support
    )
    assert ("${1:" in rule.text_edit.new_text) == bool(has_them)
    assert any_editor.slice(rule.text_edit.range) == "ru"


async def test_signature_help(any_editor):
    any_editor.open(HEAD + "query q: forall v. (Near(<leg pad>, ‸")
    found = await any_editor.ask(types.TEXT_DOCUMENT_SIGNATURE_HELP)
    assert (found.signatures[0].label, found.active_parameter) == ("Near(x, y)", 1)


async def test_every_kind_of_name_can_be_found_and_renamed(any_editor):
    editor = any_editor
    text = (
        HEAD + "query go: forall v in Route. home(v) and Near(v, v) and (exists v. v ->* v via fly)"
    )
    places = {"leg*": 4, "fuel]": 3, "fly)": 2, "Route.": 2, "Near(v": 2, "home(v": 2, "go:": 1}
    for place, count in (places | {"v in": 4, "v via": 3, "z ->*": 2, "q on": 4}).items():
        editor.open(text)
        context = types.ReferenceContext(include_declaration=True)
        found = await editor.ask(types.TEXT_DOCUMENT_REFERENCES, place, context=context)
        (name,) = {editor.slice(each.range) for each in found}
        assert (place.startswith(name), len(found)) == (True, count), place
        assert await editor.ask(types.TEXT_DOCUMENT_DEFINITION, place) == [found[0]]
        highlights = await editor.ask(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, place)
        assert [each.range for each in highlights] == [each.range for each in found]
        edit = await editor.ask(types.TEXT_DOCUMENT_RENAME, place, new_name="from")
        editor.apply(edit.changes[editor.uri])
        assert editor.text.count("`from`") == count
        await editor.reaches("impossible")


@pytest.mark.parametrize(
    ("text", "name", "cause"),
    [
        ("query q: <‸leg> = <>", "Route", "already in use"),
        ("query q: forall ‸x. exists y. x = y", "y", "already in use"),
        ("query q: <‸leg> = <>", "a`b", "backtick"),
        ("query q: <‸leg> = <>\nset S = (leg", "step", "line 8"),
    ],
)
async def test_a_rename_that_would_change_the_meaning_is_refused(editor, text, name, cause):
    editor.open(HEAD + text)
    with pytest.raises(JsonRpcException, match=cause):
        await editor.ask(types.TEXT_DOCUMENT_RENAME, new_name=name)


async def test_quick_fixes(any_editor):
    editor = any_editor
    cases = [
        ("rule ‸lge -> eps", "Change to `leg`", "rule leg -> eps"),
        ("rule ‸legleg -> eps", "Split into `leg leg`", "rule leg leg -> eps"),
        ("rule ‸base -> eps", "Declare the symbol `base`", "`a b` base\n"),
        ("rule leg -> eps [inc ‸heat]", "Declare the counter `heat`", "counters fuel heat\n"),
        ("‸Rule leg -> eps", "Change to `rule`", "\nrule leg -> eps"),
        ("query q: not ‸home(<>)", "Wrap in `possible`", "not possible home(<>)"),
        (
            "query q: ‸true and home(<>) implies true",
            "Wrap in `possible`",
            "possible (true and home(<>)) implies",
        ),
    ]
    for text, title, result in cases:
        editor.open(HEAD + text)
        editor.apply((await editor.actions())[title].edit.changes[editor.uri])
        assert result in editor.text
        await editor.settled()
        assert [each for each in editor.problems if each.severity == 1] == []


async def test_outline_folding_tokens_and_formatting(any_editor):
    editor = any_editor
    editor.open(
        "# one\n# two\nsymbols  a\nset S=a*\nrule r:a->eps\nrule a->a\n"
        "query q:\n\t forall x in S .x=x"
    )
    outline = await editor.about_document(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
    assert [symbol.name for symbol in outline] == ["a", "S", "r", "q"]
    folds = await editor.about_document(types.TEXT_DOCUMENT_FOLDING_RANGE)
    assert [(fold.start_line, fold.end_line) for fold in folds] == [(0, 1), (4, 5), (6, 7)]

    data = (await editor.about_document(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL)).data
    if provider := editor.offered.semantic_tokens_provider:
        kinds = [provider.legend.token_types[kind] for kind in data[3::5]]
        assert kinds[:8] == ["comment"] * 2 + [
            "keyword",
            "enumMember",
            "keyword",
            "type",
            "operator",
            "enumMember",
        ]
    assert (list(data[15:18]), sum(data[::5])) == ([0, 9, 1], 7)

    options = types.FormattingOptions(2, True)
    editor.apply(await editor.about_document(types.TEXT_DOCUMENT_FORMATTING, options=options))
    assert editor.text.endswith(
        "set S = a*\nrule r: a -> eps\nrule    a -> a\nquery q:\n  forall x in S. x = x\n"
    )
    assert not await editor.about_document(types.TEXT_DOCUMENT_FORMATTING, options=options)


async def test_workspace_symbols_cover_closed_files(start, tmp_path):
    (tmp_path / "closed.rprs").write_text("symbols routed other")
    (tmp_path / "open.rprs").write_text("symbols router_on_disk")
    editor = await start(root=tmp_path.as_uri())
    editor.open(HEAD, (tmp_path / "open.rprs").as_uri())
    found = await editor.send(types.WORKSPACE_SYMBOL, types.WorkspaceSymbolParams("route"))
    assert [(each.name, each.location.uri.rsplit("/")[-1]) for each in found] == [
        ("Route", "open.rprs"),
        ("routed", "closed.rprs"),
    ]


async def test_a_renamed_name_does_not_merge_with_its_neighbours(editor):
    editor.open("symbols ‸`x y` b\nrule b`x y``x y`b -> eps")
    editor.apply((await editor.ask(types.TEXT_DOCUMENT_RENAME, new_name="z")).changes[editor.uri])
    assert editor.text == "symbols z b\nrule b z z b -> eps"
