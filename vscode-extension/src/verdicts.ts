/** Verdicts at a glance: a mark in the gutter for each query, and one item in the status bar. */

import * as vscode from "vscode";
import type { Connection } from "./connection";
import type { Position, QueryStatus } from "./protocol";

/** The most pressing first. */
const ICONS = {
  running: "sync~spin",
  fails: "error",
  unknown: "question",
  unchecked: "circle-large",
  holds: "check",
};
type Mark = keyof typeof ICONS;
const MARKS = Object.keys(ICONS) as Mark[];

export function toRange({ start, end }: { start: Position; end: Position }): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

function markOf({ status }: QueryStatus): Mark {
  return status === "waiting" || status === "blocked" ? "unchecked" : status;
}

export function showVerdicts(home: vscode.Uri, connection: Connection): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("rprs.verdicts", vscode.StatusBarAlignment.Left);
  item.name = "rprs verdicts";
  item.command = "workbench.view.testing.focus";
  const decorations = MARKS.map((mark) => {
    const gutterIconPath = vscode.Uri.joinPath(home, "media", `${mark}.svg`);
    return { mark, type: vscode.window.createTextEditorDecorationType({ gutterIconPath }) };
  });

  function refresh(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const queries = connection.statusOf(editor.document)?.queries ?? [];
      for (const { mark, type } of decorations) {
        const marked = queries.filter((query) => markOf(query) === mark);
        editor.setDecorations(
          type,
          marked.map((query) => toRange(query.range)),
        );
      }
    }
    const document = vscode.window.activeTextEditor?.document;
    const queries = (document && connection.statusOf(document)?.queries) ?? [];
    const counts = MARKS.map((mark) => ({
      mark,
      count: queries.filter((q) => markOf(q) === mark).length,
    }));
    const present = counts.filter(({ count }) => count > 0);
    if (!present[0]) {
      item.hide();
      return;
    }
    const words = present.map(
      ({ mark, count }) => `${count} ${count === 1 ? mark : mark.replace(/s$/, "")}`,
    );
    item.text = `$(${ICONS[present[0].mark]}) rprs: ${words.join(", ")}`;
    item.tooltip = "Show the queries in the Test Explorer";
    item.show();
  }

  return vscode.Disposable.from(
    item,
    ...decorations.map(({ type }) => type),
    connection.onStatus(refresh),
    vscode.window.onDidChangeVisibleTextEditors(refresh),
    vscode.window.onDidChangeActiveTextEditor(refresh),
  );
}
