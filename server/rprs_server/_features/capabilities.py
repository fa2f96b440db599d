"""What the server offers. Features newer than LSP 3.0 are offered only to a client that asks."""

from lsprotocol import types

from rprs_server._client import Client
from rprs_server._features.commands import COMMANDS
from rprs_server._features.completion import PATH_TRIGGERS
from rprs_server._features.semantic_tokens import LEGEND


def capabilities_for(client: Client) -> types.ServerCapabilities:
    def has(feature: str) -> bool:
        return client.get(f"text_document.{feature}") not in (None, False)

    folders = types.WorkspaceFoldersServerCapabilities(supported=True, change_notifications=True)
    return types.ServerCapabilities(
        position_encoding=client.encoding,
        text_document_sync=types.TextDocumentSyncOptions(
            open_close=True, change=types.TextDocumentSyncKind.Incremental, save=True
        ),
        hover_provider=True,
        completion_provider=types.CompletionOptions(trigger_characters=["[", "<", *PATH_TRIGGERS]),
        signature_help_provider=types.SignatureHelpOptions(trigger_characters=["(", ",", "["]),
        definition_provider=True,
        references_provider=True,
        document_highlight_provider=True,
        document_symbol_provider=True,
        workspace_symbol_provider=True,
        code_action_provider=True,
        code_lens_provider=types.CodeLensOptions(),
        document_formatting_provider=True,
        rename_provider=types.RenameOptions(prepare_provider=True)
        if has("rename.prepare_support")
        else True,
        document_link_provider=types.DocumentLinkOptions(),
        call_hierarchy_provider=has("call_hierarchy") or None,
        folding_range_provider=has("folding_range") or None,
        inlay_hint_provider=has("inlay_hint") or None,
        semantic_tokens_provider=(
            types.SemanticTokensOptions(LEGEND, range=True, full=True)
            if has("semantic_tokens")
            else None
        ),
        execute_command_provider=types.ExecuteCommandOptions(list(COMMANDS)),
        workspace=types.WorkspaceOptions(folders)
        if client.get("workspace.workspace_folders")
        else None,
    )
