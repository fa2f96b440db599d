/** A webview beside a spec, which follows its edits and its name. */

import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import type { Connection } from "./connection";
import { documentAt, reveal } from "./places";
import type { FromView, ToView } from "./protocol";
import { inert } from "./text";

export abstract class Panel<Data> {
  protected readonly subscriptions: vscode.Disposable[];
  private readonly panel: vscode.WebviewPanel;
  private request: vscode.CancellationTokenSource | undefined;
  private timer: NodeJS.Timeout | undefined;
  private isDisposed = false;
  private hasData = false;

  constructor(
    home: vscode.Uri,
    protected readonly connection: Connection,
    public uri: string,
    script: "run" | "plot" | "graph",
    private readonly delay: number,
  ) {
    // From one view, the next opens in the same group, and not in a third.
    const isInView =
      vscode.window.tabGroups.activeTabGroup.activeTab?.input instanceof vscode.TabInputWebview;
    const beside = { viewColumn: isInView ? vscode.ViewColumn.Active : vscode.ViewColumn.Beside };
    const localResourceRoots = ["dist", "media"].map((folder) => vscode.Uri.joinPath(home, folder));
    const options = { enableScripts: true, localResourceRoots, retainContextWhenHidden: true };
    this.panel = vscode.window.createWebviewPanel(`rprs.${script}`, "rprs", beside, options);
    this.panel.iconPath = vscode.Uri.joinPath(home, "media", "file.svg");
    this.panel.webview.html = page(this.panel.webview, home, script);
    this.subscriptions = [
      this.panel.webview.onDidReceiveMessage((message: FromView) => this.receive(message)),
      connection.onStatus((uri) => uri === this.uri && this.isAffected() && this.refreshSoon()),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        const mayBeImported = () =>
          document.languageId === "rprs" && /^\s*import\s*"/m.test(this.document?.getText() ?? "");
        if (contentChanges.length && (document === this.document || mayBeImported())) {
          this.edited();
        }
      }),
      vscode.workspace.onDidRenameFiles(({ files }) => {
        for (const [from, to] of files.map((f) => [f.oldUri.toString(), f.newUri.toString()])) {
          if (from && to && `${this.uri}/`.startsWith(`${from}/`)) {
            this.moveTo(to + this.uri.slice(from.length));
          }
        }
      }),
      vscode.workspace.onDidSaveTextDocument((saved) => {
        const own = this.document;
        if (own?.isUntitled && saved.languageId === "rprs" && saved.getText() === own.getText()) {
          this.moveTo(saved.uri.toString());
        }
      }),
    ];
    this.panel.onDidDispose(() => {
      this.isDisposed = true;
      this.abandon();
      vscode.Disposable.from(...this.subscriptions).dispose();
    });
  }

  get isOpen(): boolean {
    return !this.isDisposed;
  }

  reveal(): void {
    this.panel.reveal();
  }

  /** What the tab says before the file's name. */
  protected abstract get subject(): string;

  protected abstract fetch(token: vscode.CancellationToken): Promise<Data | null>;

  /** Whether a new status of the document changes what this view shows. */
  protected abstract isAffected(): boolean;

  protected abstract handle(message: FromView): Promise<unknown>;

  protected get document(): vscode.TextDocument | undefined {
    return documentAt(this.uri);
  }

  protected get fileName(): string {
    return vscode.Uri.parse(this.uri).path.replace(/.*\//, "");
  }

  protected edited(): void {
    this.refreshSoon();
  }

  protected moveTo(uri: string): void {
    this.uri = uri;
    this.refreshSoon();
  }

  /** What is shown is of something else than what comes next, so it is not worth keeping. */
  protected forget(): void {
    this.hasData = false;
  }

  protected async refresh(fetch = (token: vscode.CancellationToken) => this.fetch(token)) {
    this.abandon();
    if (this.isDisposed) {
      return;
    }
    const { token } = (this.request = new vscode.CancellationTokenSource());
    let message: ToView<Data>;
    this.panel.title = inert(`${this.subject} · ${this.fileName}`);
    try {
      const data = await fetch(token);
      message = data ? { kind: "data", data } : { kind: "problem", text: "Cancelled." };
    } catch (error) {
      const text = this.document ? (error as Error).message : "the spec has been closed";
      message = this.hasData
        ? { kind: "stale", text: `Stale: ${text}` }
        : { kind: "problem", text: `Nothing to show: ${text}` };
    }
    if (!token.isCancellationRequested) {
      this.hasData = message.kind !== "problem";
      this.panel.title = inert(`${this.subject} · ${this.fileName}`);
      await this.panel.webview.postMessage(message);
    }
  }

  protected refreshSoon(): void {
    this.markStale("Updating…");
    this.timer = setTimeout(() => void this.refresh(), this.delay);
  }

  protected markStale(text: string): void {
    this.abandon();
    void this.panel.webview.postMessage({ kind: "stale", text } satisfies ToView<Data>);
  }

  /** Asks where, starting beside the spec. */
  protected async save(text: string, ending: string): Promise<void> {
    const spec = vscode.Uri.parse(this.uri);
    const path = spec.path.replace(/(\.rprs)?$/, `.${ending}`);
    const defaultUri = spec.scheme === "file" ? spec.with({ path }) : undefined;
    const target = await vscode.window.showSaveDialog({ defaultUri });
    if (target) {
      await vscode.workspace.fs.writeFile(target, Buffer.from(text));
    }
  }

  private abandon(): void {
    clearTimeout(this.timer);
    this.request?.cancel();
  }

  private async receive(message: FromView): Promise<void> {
    try {
      if (message.kind === "ready") {
        await this.refresh();
      } else if (message.kind === "reveal") {
        await reveal(message.place);
      } else {
        await this.handle(message);
      }
    } catch (error) {
      void vscode.window.showErrorMessage(inert((error as Error).message));
    }
  }
}

/** The page holds no text of the user's: that arrives in messages, and is set only as text. */
function page(webview: vscode.Webview, home: vscode.Uri, script: string): string {
  const nonce = randomUUID();
  const address = (...parts: string[]) =>
    webview.asWebviewUri(vscode.Uri.joinPath(home, ...parts)).toString();
  const wasm = script === "graph" ? " 'wasm-unsafe-eval'" : "";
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
