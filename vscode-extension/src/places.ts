/** The server's places, in the editor. */

import * as vscode from "vscode";
import type { Place, QueryStatus } from "./protocol";

export function toRange({ start, end }: Place["range"]): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

/** The server and VS Code may escape the same URI differently. */
export function documentAt(uri: string): vscode.TextDocument | undefined {
  const wanted = vscode.Uri.parse(uri).toString();
  return vscode.workspace.textDocuments.find((each) => each.uri.toString() === wanted);
}

export function editorsOf(uri: string): vscode.TextEditor[] {
  const document = documentAt(uri);
  return vscode.window.visibleTextEditors.filter((editor) => editor.document === document);
}

export async function reveal({ uri, range }: Place): Promise<void> {
  const document =
    documentAt(uri) ?? (await vscode.workspace.openTextDocument(vscode.Uri.parse(uri)));
  await vscode.window.showTextDocument(document, {
    viewColumn: editorsOf(uri)[0]?.viewColumn ?? vscode.ViewColumn.One,
    selection: toRange({ start: range.start, end: range.start }),
  });
}

export function queryAt(queries: QueryStatus[], line: number | undefined): QueryStatus | undefined {
  return queries.find(({ lines }) => line !== undefined && lines[0] <= line && line <= lines[1]);
}

export function cursorLine(uri: string): number | undefined {
  return editorsOf(uri)[0]?.selection.active.line;
}
