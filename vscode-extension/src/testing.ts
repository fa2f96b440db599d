/** Each query as a test, whose result follows its verdict in the Test Explorer and the gutter. */

import * as vscode from "vscode";
import type { Connection } from "./connection";
import { documentAt, toRange } from "./places";
import type { DocumentStatus, QueryStatus, Status } from "./protocol";
import { inert } from "./text";

const POLL_MILLISECONDS = 50;
const GATHER_MILLISECONDS = 250;

function children(collection: vscode.TestItemCollection): vscode.TestItem[] {
  return [...collection].map(([, item]) => item);
}

export class QueryTests implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("rprs", "rprs");
  private readonly subscriptions: vscode.Disposable[];
  private readonly reported = new WeakMap<vscode.TestItem, Status>();
  private readonly latest = new Map<vscode.TestItem, Status>();
  private timer: NodeJS.Timeout | undefined;
  private runs = 0;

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
        const document = documentAt(uri);
        const status = document && connection.statusOf(document);
        if (status) {
          this.list(this.fileItem(document.uri), status);
        }
      }),
    ];
  }

  dispose(): void {
    clearTimeout(this.timer);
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

  private list(file: vscode.TestItem, status: DocumentStatus): void {
    const items = status.queries.map((query, index) => {
      const item =
        file.children.get(query.name) ??
        this.controller.createTestItem(query.name, inert(query.name), file.uri);
      item.description = inert(query.label);
      item.sortText = String(index).padStart(8, "0");
      const start = toRange(query.range).start.with({ character: 0 });
      const [, last] = query.lines;
      const text = documentAt(status.uri);
      const end = text && last < text.lineCount ? text.lineAt(last).range.end : start;
      item.range = new vscode.Range(start, end);
      this.latest.set(item, query.status);
      return item;
    });
    children(file.children)
      .filter((item) => !items.includes(item))
      .forEach((item) => this.latest.delete(item));
    file.children.replace(items);
    this.reportSoon();
  }

  private reportSoon(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.report(), GATHER_MILLISECONDS);
  }

  /** A run that the user has started reports for itself. */
  private report(): void {
    const news = [...this.latest].filter(([item, status]) => this.reported.get(item) !== status);
    if (this.runs || !news.length) {
      return;
    }
    this.latest.clear();
    const request = new vscode.TestRunRequest(news.map(([item]) => item));
    const run = this.controller.createTestRun(request, "Verdicts", false);
    for (const [item, status] of news) {
      this.reported.set(item, status);
      if (status === "holds") {
        run.passed(item);
      } else if (status !== "running" && status !== "waiting") {
        run[status === "fails" ? "failed" : "errored"](item, []);
      } else {
        run.skipped(item);
      }
    }
    run.end();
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
    this.runs++;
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
    const items = [...new Set(request.include ?? children(this.controller.items))];
    await Promise.all(items.filter((item) => !request.exclude?.includes(item)).map(runFile));
    run.end();
    this.runs--;
    this.reportSoon();
  }

  private async runQuery(
    run: vscode.TestRun,
    test: vscode.TestItem,
    token: vscode.CancellationToken,
  ): Promise<void> {
    const uri = test.uri?.toString();
    const began = Date.now();
    run.started(test);
    this.reported.delete(test);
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
    this.reported.set(test, query.status);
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
