"""Names in programs and families, and across imports."""

import pytest

from rprs._editing import calls, navigation
from rprs._editing.colouring import coloured_tokens
from rprs._editing.files import Files, path_of
from rprs._editing.folding import folds
from rprs._editing.formatting import formatting_edit
from rprs._editing.imports import links
from rprs._editing.outline import outline
from rprs._editing.renaming import RenameError, renamable_at, rename
from rprs._editing.workspace import closed_importers
from tests.support.desk import Desk, covered, edited
from tests.support.harness import EXAMPLES, MODELS

PROGRAM = """\
const N = 3
type Mode = idle | busy
counters fuel
var mode: Mode = idle
size step = 8
proc step(n: 0..N) {
  if n > 0 {
    local t: 0..N = min(n, 2)
    step(t - 1)
  } else {
    local u: bool = true
    assume u
  }
  for i in 1..n { inc fuel i }
}
proc main() { wind: mode = any; step(N); step(1) }
query q measuring fuel against wind: reach {done or at wind and mode == busy} from main()
"""


@pytest.mark.parametrize(
    ("piece", "count"),
    [
        *{"N =": 4, "Mode =": 2, "busy}": 2, "fuel i": 3, "mode ==": 3, "step = ": 5}.items(),
        *{"n > 0": 4, "t - 1": 2, "i }": 2, "wind and": 3, "main()\n": 2}.items(),
    ],
)
def test_references_and_definitions(piece, count):
    at = Desk(PROGRAM).at(piece)
    found = navigation.references(*at, with_declarations=True)
    (name,) = set(map(covered, found))
    assert (piece.startswith(name), len(found)) == (True, count)
    (definition,) = navigation.definitions(*at)
    assert [each.place for each in navigation.highlights(*at) if each.declares] == [definition]


@pytest.mark.parametrize("path", [*MODELS, *EXAMPLES], ids=lambda path: path.name)
@pytest.mark.parametrize("new", ["fresh", "while", "7"])
def test_renaming_any_name_keeps_the_spec_sound_and_can_be_undone(path, new):
    desk = Desk(path.read_text(encoding="utf-8"), path)
    source, spots = desk.source, {}
    for index in range(len(source.parsed.declarations)):
        for use in source.uses_in(index):
            if use.occurrence.declares:
                spots.setdefault((use.space, source.declarations[index].keyword), use)
    for use in spots.values():
        edits = rename(source, use.place.start, new)
        after = Desk(edited(edits)[desk.uri], path)
        assert after.source.checked.faults == [], after.text
        first = min(edit.place.start for edit in edits)
        assert edited(rename(after.source, first, use.name))[desk.uri] == desk.text


@pytest.mark.parametrize(
    ("piece", "new", "cause"),
    [
        ("N =", "mode", "merge"),
        ("N =", "t", "hide"),
        ("t: ", "idle", "hide"),
        ("t: ", "n", "hide"),
        ("n: ", "i", "hide"),
        ("mode:", "done", "built in"),
        ("min(", "least", "built in"),
    ],
)
def test_clashes_and_hiding_are_refused(piece, new, cause):
    with pytest.raises(RenameError, match=cause):
        rename(*Desk(PROGRAM).at(piece), new)


def test_names_of_other_spaces_and_blocks_may_be_taken():
    for piece, new in [("t: ", "u"), ("i in", "t"), ("fuel", "mode"), ("wind:", "step")]:
        desk = Desk(PROGRAM)
        assert Desk(edited(rename(*desk.at(piece), new))[desk.uri]).source.checked.faults == []
    assert renamable_at(*Desk(PROGRAM).at("min(")) is None


def test_a_label_and_a_set_do_not_capture_each_other():
    desk = Desk("symbols a\nrule go: a -> eps\nset S = go\nquery q: reach eps from a via S go")
    assert len(navigation.references(*desk.at("go:"), True)) == 3
    for piece, new in [("go:", "S"), ("go:", "a"), ("S =", "go")]:
        with pytest.raises(RenameError, match="merge"):
            rename(*desk.at(piece), new)


def test_a_half_typed_procedure_is_navigated_but_not_renamed():
    desk = Desk(PROGRAM.replace("assume u", "assume n >"))
    assert [place.start for place in navigation.definitions(*desk.at("t - 1"))] == [
        desk.text.index("t: ")
    ]
    with pytest.raises(RenameError, match="line 6 first"):
        rename(*desk.at("n: "), "m")


def test_outline_folds_colours_and_formatting():
    desk = Desk(PROGRAM)
    assert [f"{entry.kind} {entry.name}" for entry in outline(desk.source)] == [
        *("constant N", "type Mode", "member idle", "member busy", "counter fuel"),
        *("variable mode", "procedure step", "procedure main", "label wind", "query q"),
    ]
    assert [fold[:2] for fold in folds(desk.source)] == [(5, 14), (6, 8), (9, 11)]
    colours = {
        (desk.text[token.start : token.end], token.kind)
        for index in range(len(desk.source.declarations))
        for token in coloured_tokens(desk.source, index)
    }
    assert len(colours) == len(dict(colours))
    assert dict(colours).items() >= {
        *{"N": "constant", "Mode": "type", "bool": "type", "busy": "member"}.items(),
        *{"mode": "global", "step": "procedure", "n": "parameter", "t": "local"}.items(),
        *{"fuel": "counter", "wind": "label", "..": "operator"}.items(),
        *dict.fromkeys(["size", "else", "for", "at", "against"], "keyword").items(),
    }
    assert formatting_edit(desk.source) is None
    untidy = Desk(PROGRAM.replace("\n  ", "\n").replace(" > ", ">"))
    assert edited([formatting_edit(untidy.source)])[untidy.uri] == PROGRAM


def test_the_call_hierarchy():
    def counts(found):
        return {each.other.name: len(each.places) for each in found}

    desk = Desk(PROGRAM)
    assert covered(calls.callable_at(*desk.at("step(N)")).extent).startswith("proc step")
    assert calls.callable_at(*desk.at("mode:")) is None
    assert counts(calls.callers(*desk.at("step(n"))) == {"step": 1, "main": 2}
    assert counts(calls.callers(*desk.at("main() {"))) == {"q": 1}
    assert counts(calls.callees(*desk.at("main() {"))) == {"step": 2}


@pytest.fixture
def project(tmp_path):
    """Two importers that share `N` through a library, and have an `OWN` each."""
    texts = {
        "lib/sizes.rprs": "\ufeffconst N = 3\nsymbols a\nquery own: <a{N}> = <a>\n",
        "one.rprs": 'import "lib/sizes.rprs"\nconst OWN = N + 1\n',
        "two.rprs": 'import "one.rprs"\nconst FAR = N\n',
        "three.rprs": 'import "lib/sizes.rprs"\nconst OWN = N\n',
        "apart.rprs": 'import "absent.rprs"\nconst N = 9\n',
    }
    (tmp_path / "lib").mkdir()
    for name, text in texts.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    others = list(closed_importers(str(tmp_path), Files()))
    return {n: Desk(text.lstrip("\ufeff"), tmp_path / n) for n, text in texts.items()}, others


def names_of(places):
    return sorted(place.source.uri.rsplit("/")[-1].removesuffix(".rprs") for place in places)


def test_names_cross_imports_in_both_directions(project):
    desks, others = project
    (definition,) = navigation.definitions(*desks["two.rprs"].at("N\n"))
    assert (definition.source.uri, definition.start) == (desks["lib/sizes.rprs"].uri, 6)
    for at in desks["lib/sizes.rprs"].at("N ="), desks["two.rprs"].at("N\n"):
        found = navigation.references(*at, True, others)
        assert names_of(found) == ["one", "sizes", "sizes", "three", "two"]
        assert names_of(edit.place for edit in rename(*at, "M", others)) == names_of(found)
    assert names_of(navigation.references(*desks["one.rprs"].at("OWN"), True, others)) == ["one"]
    assert [
        each.place.source.uri for each in navigation.highlights(*desks["two.rprs"].at("N\n"))
    ] == [desks["two.rprs"].uri]


def test_a_clash_in_any_importer_refuses_the_rename(project):
    desks, others = project
    with pytest.raises(RenameError, match=r"line 2 of two\.rprs"):
        rename(*desks["lib/sizes.rprs"].at("N ="), "FAR", others)


def test_paths_that_lead_to_a_file_are_links(project):
    desks, _ = project
    found = [(covered(place), target.uri) for place, target in links(desks["two.rprs"].source)]
    assert found == [("one.rprs", desks["one.rprs"].uri)]
    assert list(links(desks["apart.rprs"].source)) == []


def test_spellings_of_a_uri():
    assert path_of("file:///c%3A/m.rprs") == path_of("file:///C:/m.rprs") is not None
    assert path_of("file://localhost/a%20b/m.rprs") == path_of("file:/a b/m.rprs") is not None
    assert path_of("file://server/m.rprs") != path_of("file:///m.rprs")
    assert path_of("untitled:m.rprs") is path_of("file:///%00") is None
