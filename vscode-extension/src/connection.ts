/** The running server, and the latest status of each open spec. */

import * as vscode from "vscode";
import { CloseAction, LanguageClient, State, type ErrorHandler } from "vscode-languageclient/node";
import { LaunchError, serverProgram } from "./launch";
import type { DocumentStatus } from "./protocol";
import { inert } from "./text";

export class Connection implements vscode.Disposable {
  readonly log = vscode.window.createOutputChannel("rprs", { log: true });
  private readonly changed = new vscode.EventEmitter<string>();
  /** Fires with a document's URI when its status has changed or gone. */
  readonly onStatus = this.changed.event;
  private readonly statuses = new Map<string, DocumentStatus>();
  private readonly subscriptions: vscode.Disposable[];
  private client: LanguageClient | undefined;
  private starting = Promise.resolve();
  private isWanted = false;
  private readonly down = vscode.window.createStatusBarItem(
    "rprs.down",
    vscode.StatusBarAlignment.Left,
  );

  constructor(private readonly home: string) {
    const restartIfWanted = () => void (this.isWanted && this.restart());
    this.down.name = "rprs server";
    this.down.text = "$(debug-restart) rprs has stopped";
    this.down.tooltip = "Restart the server";
    this.down.command = "rprs.restart";
    this.down.backgroundColor = new vscode.ThemeColor("statusBarItem.errorBackground");
    this.subscriptions = [
      this.down,
      this.log,
      this.changed,
      vscode.workspace.onDidOpenTextDocument((document) => this.startFor(document)),
      vscode.workspace.onDidCloseTextDocument((document) => this.forget(document.uri.toString())),
      vscode.workspace.onDidGrantWorkspaceTrust(restartIfWanted),
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (["rprs.server", "rprs.python"].some((key) => change.affectsConfiguration(key))) {
          restartIfWanted();
        }
      }),
    ];
    vscode.workspace.textDocuments.forEach((document) => this.startFor(document));
  }

  /** Undefined while the server has not yet seen the document's latest text. */
  statusOf(document: vscode.TextDocument): DocumentStatus | undefined {
    const status = this.statuses.get(document.uri.toString());
    return status?.version === document.version ? status : undefined;
  }

  get isRunning(): boolean {
    return this.client?.isRunning() ?? false;
  }

  async request<Result>(
    method: string,
    params: object,
    token?: vscode.CancellationToken,
  ): Promise<Result> {
    await this.starting;
    if (!this.client?.isRunning()) {
      throw new Error("The rprs server is not running.");
    }
    return token
      ? this.client.sendRequest(method, params, token)
      : this.client.sendRequest(method, params);
  }

  execute(command: string, ...args: unknown[]): Promise<unknown> {
    return this.request("workspace/executeCommand", { command, arguments: args });
  }

  restart(): Promise<void> {
    this.isWanted = true;
    this.starting = this.starting.then(() => this.stop()).then(() => this.start());
    return this.starting;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch(() => undefined);
  }

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  private startFor(document: vscode.TextDocument): void {
    if (document.languageId === "rprs" && !this.isWanted) {
      void this.restart();
    }
  }

  private forget(uri: string): void {
    if (this.statuses.delete(uri)) {
      this.changed.fire(uri);
    }
  }

  private async start(): Promise<void> {
    this.down.hide();
    try {
      const program = await serverProgram(this.home);
      this.log.info(`Starting ${JSON.stringify([program.command, ...program.args])}`);
      const server = { ...program, options: { cwd: this.home } };
      this.client = new LanguageClient("rprs", "rprs", server, {
        documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "rprs" })),
        outputChannel: this.log,
        initializationOptions: { views: true },
        synchronize: { configurationSection: "rprs" },
        markdown: { isTrusted: { enabledCommands: ["rprs.showRun", "rprs.debug"] } },
        errorHandler: {
          error: (...details) => usual.error(...details),
          closed: async () => {
            const result = await usual.closed();
            if (result.action === CloseAction.DoNotRestart) {
              void this.offerRestart();
            }
            return { ...result, handled: true };
          },
        },
      });
      const usual: ErrorHandler = this.client.createDefaultErrorHandler();
      this.client.onNotification("rprs/status", (status: DocumentStatus) => {
        this.statuses.set(status.uri, status);
        this.changed.fire(status.uri);
      });
      this.client.onDidChangeState(({ newState }) => {
        if (newState !== State.Running) {
          [...this.statuses.keys()].forEach((uri) => this.forget(uri));
        }
      });
      await this.client.start();
    } catch (error) {
      this.log.error(String(error));
      this.down.show();
      if (error instanceof LaunchError) {
        void this.explain(error);
      }
    }
  }

  private async offerRestart(): Promise<void> {
    this.down.show();
    const message = "The rprs server keeps crashing, and has been stopped.";
    const choice = await vscode.window.showErrorMessage(message, "Restart", "Show Log");
    if (choice === "Restart") {
      await this.restart();
    } else if (choice) {
      this.log.show();
    }
  }

  private async explain(error: LaunchError): Promise<void> {
    const choice = await vscode.window.showErrorMessage(
      inert(error.message),
      "Retry",
      "Open Setting",
    );
    if (choice === "Retry") {
      await this.restart();
    } else if (choice) {
      await vscode.commands.executeCommand("workbench.action.openSettings", error.setting);
    }
  }
}
