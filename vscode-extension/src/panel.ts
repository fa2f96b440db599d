/** A webview beside a spec, which follows its edits. */

import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import type { Connection } from "./connection";
import type { FromView, ToView } from "./protocol";
import { inert } from "./text";

export abstract class Panel<Data> {
  private readonly panel: vscode.WebviewPanel;
  private request: vscode.CancellationTokenSource | undefined;
  private timer: NodeJS.Timeout | undefined;
  private isDisposed = false;

  constructor(
    home: vscode.Uri,
    protected readonly connection: Connection,
    protected readonly uri: string,
    script: "run" | "transducer",
    title: string,
    private readonly delay: number,
  ) {
    const beside = { viewColumn: vscode.ViewColumn.Beside };
    const localResourceRoots = ["dist", "media"].map((folder) => vscode.Uri.joinPath(home, folder));
    const options = { enableScripts: true, localResourceRoots, retainContextWhenHidden: true };
    this.panel = vscode.window.createWebviewPanel(`rprs.${script}`, inert(title), beside, options);
    this.panel.webview.html = page(this.panel.webview, home, script);
    const subscriptions = vscode.Disposable.from(
      this.panel.webview.onDidReceiveMessage((message: FromView) => this.receive(message)),
      connection.onStatus((changed) => changed === uri && this.isAffected() && this.refreshSoon()),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (document.uri.toString() === uri && contentChanges.length) {
          this.refreshSoon();
        }
      }),
    );
    this.panel.onDidDispose(() => {
      this.isDisposed = true;
      this.abandon();
      subscriptions.dispose();
    });
  }

  get isOpen(): boolean {
    return !this.isDisposed;
  }

  reveal(): void {
    this.panel.reveal();
  }

  protected abstract fetch(token: vscode.CancellationToken): Promise<Data | null>;

  /** Whether a new status of the document changes what this view shows. */
  protected abstract isAffected(): boolean;

  protected abstract handle(message: FromView): Promise<void>;

  protected get document(): vscode.TextDocument | undefined {
    return vscode.workspace.textDocuments.find((each) => each.uri.toString() === this.uri);
  }

  protected async refresh(): Promise<void> {
    this.abandon();
    const { token } = (this.request = new vscode.CancellationTokenSource());
    let message: ToView<Data>;
    try {
      const data = await this.fetch(token);
      message = data ? { kind: "data", data } : { kind: "problem", text: "Cancelled." };
    } catch (error) {
      const text = this.document ? (error as Error).message : "The spec has been closed.";
      message = { kind: "problem", text };
    }
    if (!token.isCancellationRequested) {
      await this.panel.webview.postMessage(message);
    }
  }

  private abandon(): void {
    clearTimeout(this.timer);
    this.request?.cancel();
  }

  private refreshSoon(): void {
    this.abandon();
    void this.panel.webview.postMessage({ kind: "stale" } satisfies ToView<Data>);
    this.timer = setTimeout(() => void this.refresh(), this.delay);
  }

  private receive(message: FromView): Promise<void> {
    return message.kind === "ready" ? this.refresh() : this.handle(message);
  }
}

/** The page holds no text of the user's: that arrives in messages, and is set only as text. */
function page(webview: vscode.Webview, home: vscode.Uri, script: string): string {
  const nonce = randomUUID();
  const address = (...parts: string[]) =>
    webview.asWebviewUri(vscode.Uri.joinPath(home, ...parts)).toString();
  const wasm = script === "transducer" ? " 'wasm-unsafe-eval'" : "";
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'${wasm}`;
  return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="${policy}">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <link rel="stylesheet" href="${address("media", "views.css")}">
  <title>rprs</title>
</head>
<body>
  <p id="notice" role="status">Working…</p>
  <main class="${script}"></main>
  <script nonce="${nonce}" src="${address("dist", `${script}.js`)}"></script>
</body>
</html>`;
}
