"""Verdicts in the editor: diagnostics, hints, lenses, hovers and repairs."""

import pytest
from lsprotocol import types
from markdown_it import MarkdownIt

from tests.support.editor import DRONE, until
from tests.support.harness import PAPER

EVERYTHING = types.Range(types.Position(0, 0), types.Position(999, 0))


async def test_a_counterexample_then_a_reset_then_the_bound(any_editor):
    editor = any_editor
    editor.open(DRONE)
    (warning,) = await editor.has_codes("unbounded")
    assert warning.severity == types.DiagnosticSeverity.Warning
    assert editor.slice(warning.range) == "home"
    assert "back (leg pad)ⁿ base" in warning.message
    if editor.client.capabilities.text_document.publish_diagnostics.related_information:
        (related,) = warning.related_information
        assert editor.slice(related.location.range).startswith("rule fly:")
    else:
        assert warning.related_information is None

    editor.replace("pad -> back", "pad -> back [reset battery]")
    await editor.reaches("cost 6")
    await editor.has_codes()
    hover = await editor.hover("home")
    for part in ("cost 6", "x = back leg leg leg pad base", "Peaks", "(line 3)"):
        assert part in hover
    assert [lens.title for lens in await editor.lenses()] == ["cost 6"]
    (hint,) = await editor.about_document(types.TEXT_DOCUMENT_INLAY_HINT, range=EVERYTHING)
    assert (hint.label, editor.offset(hint.position)) == ("✓ cost 6", len(editor.text) - 1)


async def test_severities_follow_the_expectation(editor):
    editor.open(
        """symbols a b\ncounters c\nrule a -> eps [inc c]
        query met: reach eps from a* expect unbounded
        query unmet: reach eps from a a a expect <= 2
        query stuck: reach eps from a* b
        query fine: reach eps from a"""
    )
    unmet, stuck = await editor.has_codes("expectation-failed", "impossible")
    assert (unmet.severity, stuck.severity) == (1, 2)
    assert unmet.message.startswith("cost 3, but expected <= 2")
    assert "x = b" in stuck.message


async def test_the_offered_repair_works(any_editor):
    editor = any_editor
    editor.open(DRONE)
    await editor.has_codes("unbounded")

    async def repairs():
        titles = [title for title in await editor.actions("home") if title.startswith("Reset")]
        return len(titles) == 2 and titles

    titles = await until(repairs)
    assert titles == [
        "Reset `battery` in rule `pass`: the cost becomes 6",
        "Reset `battery` in rule `fly`: the cost becomes 2",
    ]
    on_the_rule = await editor.actions("pass")
    assert titles[1] not in on_the_rule
    editor.apply(on_the_rule[titles[0]].edit.changes[editor.uri])
    await editor.reaches("cost 6")


async def test_pinning_writes_the_expectation(editor):
    editor.open(DRONE + "query one: <back leg> ->* <back> expect <= 1 # note\n")
    await editor.settled()
    for name, title in [("home", "`expect unbounded`"), ("one", "`expect == 2`")]:
        action = (await editor.actions(name))[f"Pin the result: {title}"]
        editor.apply(action.edit.changes[editor.uri])
    assert editor.text.endswith(
        "base expect unbounded\nquery one: <back leg> ->* <back> expect == 2 # note\n"
    )
    await editor.has_codes()


HOVERS = """\
symbols p q a b
counters c d
rule down: p a -> q [inc c 2, reset c, inc d]
rule q a -> p [inc c]
rule q b -> q
set Few = a | b b
set Many = b a*
def once() = <p a> ->* <q>
def to(x) = x ->* <q>
query both: once() and (exists y in Few. <q a> ->* <p>) and forall z in Many. z = z
"""


async def test_hovers_compute_costs(any_editor):
    editor = any_editor
    editor.open(HOVERS)
    expected = {
        "a b\n": ["from p a: cost 2, 1 step to q", "from q a: cost 1, 1 step to p"],
        "b\ncounters": ["from p b: impossible", "from q b: cost 0"],
        "p q a": ["control state"],
        "down": ["c: +2, then reset to 0", "d: +1"],
        "rule q b": ["Replaces the top of the stack", "changes no counter"],
        "Few =": ["It is finite. Its members: a, b b"],
        "Many =": ["It is infinite. Its shortest members: b, b a, b a a"],
        "once() =": ["cost 2"],
        "once() and": ["cost 2"],
        "to(x)": ["def to(x), has a cost"],
        "exists": ["infimum", "cost 1"],
        "->* <p>)": ["cheapest run", "cost 1"],
        "forall": ["supremum", "cost 0"],
        "and (": ["maximum", "cost 2"],
    }
    for place, parts in expected.items():
        hover = (await editor.hover(place)).replace("`", "")
        assert [part for part in parts if part not in hover] == [], hover
    assert "cost" not in (await editor.hover("->* <q>\nquery")).split(";")[1]


async def test_names_stay_text_in_markdown(editor):
    names = ["<img src=x>", "a|b\\|c", "$(zap)", "[x](command:y)", "**b**&amp;"]
    word = " ".join(f"`{name}`" for name in names)
    rules = "".join(f"rule `{name}`: `{name}` -> eps [inc `<c>|`]\n" for name in names)
    editor.open(f"symbols {word}\ncounters `<c>|`\n{rules}query `q<b>`: reach eps from {word}")
    await editor.reaches("cost 5")
    hover = await editor.hover("`q<b>")
    markdown = MarkdownIt("gfm-like", {"linkify": False})
    markdown.validateLink = lambda _: True
    blocks = markdown.parse(hover)
    inline = [part for block in blocks for part in block.children or ()]
    assert "$(" not in hover
    assert not [part for part in (*blocks, *inline) if "html" in part.type or part.type == "image"]
    assert {part.attrs["href"].split("#")[0] for part in inline if part.type == "link_open"} == {
        editor.uri
    }
    assert [block.type for block in blocks].count("td_open") == 4 * 6
    assert word in "".join(part.content for part in inline)


async def test_unused_names_are_dimmed_and_empty_domains_flagged(editor):
    editor.open(
        """symbols a spare\ncounters idle\nset Lone = a\nset None = a & a a\ndef f(unread) = true
        query one: forall x in None. x = x
        query two: reach a from empty\nquery three: forall y. true"""
    )
    flagged = await editor.has_codes("idle-counter", "empty-domain", "empty-domain")
    assert [editor.slice(each.range) for each in flagged] == ["idle", "None", "empty"]
    hints = [each for each in editor.client.diagnostics[editor.uri] if each.tags]
    assert {editor.slice(each.range) for each in hints} == {
        "spare",
        "Lone",
        "f",
        "unread",
        "y",
    }


async def test_a_client_without_capabilities(start):
    editor = await start({})
    assert (editor.offered.inlay_hint_provider, editor.offered.semantic_tokens_provider) == (
        None,
        None,
    )
    assert editor.offered.diagnostic_provider is None
    editor.open(DRONE + "set Unused = leg")
    await editor.has_codes("unbounded")
    assert len(editor.client.diagnostics[editor.uri]) == 1
    hover = await editor.ask(types.TEXT_DOCUMENT_HOVER, "home")
    assert hover.contents.kind == types.MarkupKind.PlainText
    assert "home: unbounded: back (leg pad)ⁿ base" in hover.contents.value
    actions = await editor.actions("home")
    assert {type(action) for action in actions.values()} == {types.Command}
    assert any("Export" in title for title in actions)
    assert (editor.client.refreshes, editor.client.progress_reports) == ([], {})


async def test_a_fix_as_a_command(start):
    editor = await start({"workspace": {"applyEdit": True}})
    editor.open(DRONE.replace("back pad", "back ‸pda"))
    await editor.execute((await editor.actions())["Change to `pad`"])
    editor.apply(editor.client.edits[0].changes[editor.uri])
    assert editor.text == DRONE


@pytest.mark.parametrize("n", [2, 7])
async def test_the_witness_request_measures_any_member(editor, n):
    editor.open(PAPER)
    await editor.settled()
    witness = await editor.custom("rprs/witness", name="no_detour", n=n)
    assert witness["family"] == [{"name": "x", "pattern": [{"repeat": ["a"]}]}]
    assert {"n": n, "cost": str(n)} in witness["samples"]
    (run,) = witness["runs"]
    assert [step["values"] for step in run["steps"]] == [[str(i + 1)] for i in range(n)]
    assert editor.text.splitlines()[run["steps"][0]["line"]].startswith("rule pop:")


async def test_a_value_too_long_for_an_expectation_is_not_pinned(editor):
    editor.open(f"symbols a\ncounters c\nrule a -> eps [inc c {'9' * 30}]\nquery q: <a a> ->* <>")
    await editor.reaches(f"cost {2 * (10**30 - 1)}")
    assert [
        title for title in await editor.actions("q:") if "Pin" in title or "MONA" in title
    ] == []
