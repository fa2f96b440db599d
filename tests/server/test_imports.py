"""An importer follows the files that it imports, in the editor and on disk."""

import pytest
from lsprotocol import types

from tests.support.editor import until

LIBRARY = "const STEP = 2\n"
MAIN = """\
import "lib/step.rprs"
counters c
proc main() { inc c STEP }
query q: worst from main()
"""


@pytest.fixture
def library(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "main.rprs").write_text(MAIN)
    (path := tmp_path / "lib" / "step.rprs").write_text(LIBRARY)
    return path


async def test_an_unsaved_import_counts_as_it_stands(editor, library, tmp_path):
    editor.open(MAIN, (tmp_path / "main.rprs").as_uri())
    await editor.reaches("cost 2")
    other = editor.beside(LIBRARY, library.as_uri().replace("file://", "file://localhost"))
    other.replace("2", "5")
    await editor.reaches("cost 5")
    (place,) = await editor.ask(types.TEXT_DOCUMENT_DEFINITION, "STEP")
    assert (place.uri, other.slice(place.range)) == (other.uri, "STEP")

    other.replace("5", "5 +")
    (error,) = await editor.has_codes("syntax")
    assert editor.slice(error.range) == '"lib/step.rprs"'
    assert error.related_information[0].location.uri == other.uri
    other.close()
    await editor.reaches("cost 2")
    await editor.has_codes()


async def test_changes_on_disk_are_seen_without_a_watcher(start, library, tmp_path):
    editor = await start({})
    editor.open(MAIN, (tmp_path / "main.rprs").as_uri())
    await editor.reaches("cost 2")
    library.write_text("const STEP = 30\n")
    await editor.reaches("cost 30")
    library.unlink()
    await editor.has_codes("import")
    library.write_text(LIBRARY)
    await editor.reaches("cost 2")


async def test_a_client_that_can_watch_is_asked_to(start, library, tmp_path):
    editor = await start({"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": True}}})
    (wish,) = await until(lambda: editor.client.registrations)
    assert wish.method == types.WORKSPACE_DID_CHANGE_WATCHED_FILES
    editor.open(MAIN, (tmp_path / "main.rprs").as_uri())
    await editor.reaches("cost 2")
    library.write_text("const STEP = 30\n")
    event = types.FileEvent(library.as_uri(), types.FileChangeType.Changed)
    editor.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([event]))
    assert await editor.labels() != ["cost 2"]
    await editor.reaches("cost 30")


async def test_saving_an_import_counts_as_saving_its_importer(start, library, tmp_path):
    editor = await start(analyse="onSave")
    editor.open(MAIN, (tmp_path / "main.rprs").as_uri())
    other = editor.beside(LIBRARY, library.as_uri())
    await editor.reaches("cost 2")
    await editor.settled()
    other.replace("2", "5")
    await editor.reaches("stale, was cost 2")
    editor.client.text_document_did_save(types.DidSaveTextDocumentParams(other.id))
    await editor.reaches("cost 5")


async def test_a_library_knows_its_closed_importers(start, library, tmp_path):
    editor = await start(root=tmp_path.as_uri())
    editor.open(LIBRARY, library.as_uri())
    edit = await editor.ask(types.TEXT_DOCUMENT_RENAME, "STEP", new_name="STRIDE")
    assert {uri: [each.range.start.line for each in own] for uri, own in edit.changes.items()} == {
        library.as_uri(): [0],
        (tmp_path / "main.rprs").as_uri(): [2],
    }
    await editor.settled()
    assert not editor.client.diagnostics[editor.uri]


async def test_paths_complete_and_are_links(editor, library, tmp_path):
    editor.open(MAIN, (tmp_path / "main.rprs").as_uri())
    (link,) = await editor.about_document(types.TEXT_DOCUMENT_DOCUMENT_LINK)
    assert (editor.slice(link.range), link.target) == ("lib/step.rprs", library.as_uri())
    (place,) = await editor.ask(types.TEXT_DOCUMENT_DEFINITION, "step")
    assert place.uri == library.as_uri()
    slash = types.CompletionContext(types.CompletionTriggerKind.TriggerCharacter, "/")
    found = await editor.ask(types.TEXT_DOCUMENT_COMPLETION, "step", context=slash)
    assert [item.label for item in found.items] == ["step.rprs"]
    assert not (await editor.ask(types.TEXT_DOCUMENT_COMPLETION, "STEP", context=slash)).items
