/** Each query as a test in the Test Explorer. */

import * as vscode from "vscode";
import type { Connection } from "./connection";
import type { DocumentStatus, QueryStatus } from "./protocol";
import { inert } from "./text";

const POLL_MILLISECONDS = 50;

function children(collection: vscode.TestItemCollection): vscode.TestItem[] {
  return [...collection].map(([, item]) => item);
}

export class QueryTests implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("rprs", "rprs");
  private readonly subscriptions: vscode.Disposable[];
  private readonly labels = new WeakMap<vscode.TestItem, string>();

  constructor(private readonly connection: Connection) {
    const watcher = vscode.workspace.createFileSystemWatcher("**/*.rprs");
    this.controller.resolveHandler = (item) => this.resolve(item);
    this.controller.createRunProfile("Check", vscode.TestRunProfileKind.Run, (request, token) =>
      this.run(request, token),
    );
    this.subscriptions = [
      this.controller,
      watcher,
      watcher.onDidCreate((uri) => this.fileItem(uri)),
      watcher.onDidDelete((uri) => this.controller.items.delete(uri.toString())),
      vscode.workspace.onDidCloseTextDocument(({ uri, isUntitled }) => {
        if (isUntitled) {
          this.controller.items.delete(uri.toString());
        }
      }),
      connection.onStatus((uri) => {
        const document = vscode.workspace.textDocuments.find((each) => each.uri.toString() === uri);
        const status = document && connection.statusOf(document);
        if (status) {
          this.list(this.fileItem(document.uri), status);
        }
      }),
    ];
  }

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  private fileItem(uri: vscode.Uri): vscode.TestItem {
    let item = this.controller.items.get(uri.toString());
    if (!item) {
      item = this.controller.createTestItem(
        uri.toString(),
        inert(vscode.workspace.asRelativePath(uri)),
        uri,
      );
      item.canResolveChildren = true;
      this.controller.items.add(item);
    }
    return item;
  }

  /** The items get no range, as a test's own gutter icon would hide the live verdict. */
  private list(file: vscode.TestItem, status: DocumentStatus): void {
    const items = status.queries.map((query, index) => {
      const item =
        file.children.get(query.name) ??
        this.controller.createTestItem(query.name, inert(query.name), file.uri);
      item.description = inert(query.label);
      item.sortText = String(index).padStart(8, "0");
      if (this.labels.has(item) && this.labels.get(item) !== query.label) {
        this.labels.delete(item);
        this.controller.invalidateTestResults(item);
      }
      return item;
    });
    file.children.replace(items);
  }

  private async resolve(file: vscode.TestItem | undefined): Promise<void> {
    if (!file?.uri) {
      (await vscode.workspace.findFiles("**/*.rprs", "**/node_modules/**")).forEach((uri) =>
        this.fileItem(uri),
      );
      return;
    }
    const document = await vscode.workspace.openTextDocument(file.uri);
    this.list(file, await this.connection.request("rprs/status", { uri: document.uri.toString() }));
  }

  private async run(
    request: vscode.TestRunRequest,
    token: vscode.CancellationToken,
  ): Promise<void> {
    const run = this.controller.createTestRun(request);
    const runFile = async (item: vscode.TestItem) => {
      try {
        await this.resolve(item.parent ?? item);
        const tests = item.parent ? [item] : children(item.children);
        const wanted = tests.filter((test) => !request.exclude?.includes(test));
        await Promise.all(wanted.map((test) => this.runQuery(run, test, token)));
      } catch (error) {
        run.errored(item, new vscode.TestMessage((error as Error).message));
      }
    };
    const items = request.include ?? children(this.controller.items);
    await Promise.all(items.filter((item) => !request.exclude?.includes(item)).map(runFile));
    run.end();
  }

  private async runQuery(
    run: vscode.TestRun,
    test: vscode.TestItem,
    token: vscode.CancellationToken,
  ): Promise<void> {
    const uri = test.uri?.toString();
    const began = Date.now();
    run.started(test);
    await this.connection.execute("rprs.run", uri, test.id);
    let query: QueryStatus | undefined;
    do {
      if (token.isCancellationRequested) {
        await this.connection.execute("rprs.cancel", uri, test.id);
        run.skipped(test);
        return;
      }
      await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
      const status = await this.connection.request<DocumentStatus>("rprs/status", { uri });
      query = status.queries.find(({ name }) => name === test.id);
    } while (query?.status === "running");

    if (!query || !test.uri) {
      run.skipped(test);
      return;
    }
    this.labels.set(test, query.label);
    const message = new vscode.TestMessage(
      [query.label, ...query.notes.map((n) => `${n.label}: ${n.text}`)].join("\n"),
    );
    message.location = new vscode.Location(
      test.uri,
      new vscode.Position(query.range.start.line, 0),
    );
    if (query.status === "holds") {
      run.passed(test, Date.now() - began);
    } else {
      run[query.status === "fails" ? "failed" : "errored"](test, message, Date.now() - began);
    }
  }
}
