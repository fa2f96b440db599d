/** The extension's side of the run view. */

import * as vscode from "vscode";
import type { Connection } from "./connection";
import { Panel } from "./panel";
import type { FromView, Witness } from "./protocol";

const REFRESH_MILLISECONDS = 60;

export class RunPanel extends Panel<Witness & { n: number }> {
  private n = 4;
  private shown = "";

  constructor(
    home: vscode.Uri,
    connection: Connection,
    uri: string,
    private readonly name: string,
  ) {
    super(home, connection, uri, "run", `Run: ${name}`, REFRESH_MILLISECONDS);
  }

  protected async fetch(token: vscode.CancellationToken): Promise<Witness & { n: number }> {
    const { uri, name, n } = this;
    this.isAffected();
    return {
      ...(await this.connection.request<Witness>("rprs/witness", { uri, name, n }, token)),
      n,
    };
  }

  protected isAffected(): boolean {
    const status = this.document && this.connection.statusOf(this.document);
    const before = this.shown;
    this.shown = JSON.stringify([
      status?.version,
      status?.queries.find(({ name }) => name === this.name),
    ]);
    return this.shown !== before;
  }

  protected async handle(message: FromView): Promise<void> {
    if (message.kind === "sample") {
      this.n = message.n;
      await this.refresh();
    } else if (message.kind === "copy") {
      await vscode.env.clipboard.writeText(message.text);
    } else if (message.kind === "reveal" && this.document) {
      const document = this.document;
      const editor = vscode.window.visibleTextEditors.find((each) => each.document === document);
      await vscode.window.showTextDocument(document, {
        viewColumn: editor?.viewColumn ?? vscode.ViewColumn.One,
        selection: document.lineAt(message.line).range,
      });
    }
  }
}
