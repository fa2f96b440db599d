/** The verdicts of the spec in the editor, as one item in the status bar. */

import * as vscode from "vscode";
import type { Connection } from "./connection";
import type { QueryStatus } from "./protocol";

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

function markOf({ status }: QueryStatus): Mark {
  return status === "waiting" || status === "blocked" ? "unchecked" : status;
}

export function showVerdicts(connection: Connection): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("rprs.verdicts", vscode.StatusBarAlignment.Left);
  item.name = "rprs verdicts";
  item.command = "workbench.view.testing.focus";

  function refresh(): void {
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
    connection.onStatus(refresh),
    vscode.window.onDidChangeActiveTextEditor(refresh),
  );
}
