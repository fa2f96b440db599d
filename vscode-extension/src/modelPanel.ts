/** The extension's side of the picture of a model. */

import * as vscode from "vscode";
import type { Connection } from "./connection";
import { Panel } from "./panel";
import { cursorLine, queryAt } from "./places";
import type { FromView, GraphScene, Model } from "./protocol";

const REFRESH_MILLISECONDS = 300;
const FORMATS = [
  { label: "DOT", format: "dot", ending: "model.dot" },
  { label: "TikZ", description: "needs Graphviz", format: "tikz", ending: "model.tex" },
];

export class ModelPanel extends Panel<GraphScene> {
  private line: number | undefined;
  private isPartial = false;
  private shown = "";

  constructor(home: vscode.Uri, connection: Connection, uri: string) {
    const line = cursorLine(uri);
    super(home, connection, uri, "graph", REFRESH_MILLISECONDS);
    this.line = line;
    this.subscriptions.push(
      vscode.window.onDidChangeTextEditorSelection(({ textEditor: { document, selection } }) => {
        const before = this.line;
        if (document === this.document && selection.active.line !== before) {
          this.line = selection.active.line;
          const queries = connection.statusOf(document)?.queries ?? [];
          if (this.isPartial || queryAt(queries, before) !== queryAt(queries, this.line)) {
            this.refreshSoon();
          }
        }
      }),
    );
  }

  protected get subject(): string {
    return "Model";
  }

  protected async fetch(token: vscode.CancellationToken): Promise<GraphScene> {
    const { uri, line } = this;
    const model = await this.connection.request<Model>("rprs/model", { uri, line }, token);
    this.isPartial = model.leftOut > 0;
    return { model, file: this.fileName };
  }

  protected isAffected(): boolean {
    const status = this.document && this.connection.statusOf(this.document);
    const before = this.shown;
    this.shown = JSON.stringify(
      status?.queries.map((q) => (q.status === "running" ? "" : q)) ?? null,
    );
    return this.shown !== before;
  }

  protected async handle(message: FromView): Promise<void> {
    if (message.kind === "save") {
      await this.save(message.svg, "model.svg");
    } else if (message.kind === "transducer") {
      const { definition } = message;
      await vscode.commands.executeCommand("rprs.showTransducer", this.uri, { definition });
    } else if (message.kind === "export") {
      const chosen = await vscode.window.showQuickPick(FORMATS, { title: "Export as" });
      if (chosen) {
        const params = { uri: this.uri, line: this.line, format: chosen.format };
        const { text } = await this.connection.request<{ text: string }>("rprs/model", params);
        await this.save(text, chosen.ending);
      }
    }
  }
}
