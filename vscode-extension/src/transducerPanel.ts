/** The extension's side of the transducer view. */

import * as vscode from "vscode";
import type { Connection } from "./connection";
import { Panel } from "./panel";
import type { FromView, Selector, Transducer } from "./protocol";

const REFRESH_MILLISECONDS = 400;

export class TransducerPanel extends Panel<Transducer> {
  private wasKnown = true;

  constructor(
    home: vscode.Uri,
    connection: Connection,
    uri: string,
    private readonly selector: Selector,
  ) {
    const title = `Transducer: ${selector.definition ?? selector.query ?? "->*"}`;
    super(home, connection, uri, "transducer", title, REFRESH_MILLISECONDS);
  }

  protected fetch(token: vscode.CancellationToken): Promise<Transducer | null> {
    return this.connection.request("rprs/transducer", { uri: this.uri, ...this.selector }, token);
  }

  /** Verdicts do not matter here, only whether the server has the document at all. */
  protected isAffected(): boolean {
    const before = this.wasKnown;
    this.wasKnown = this.connection.isRunning && this.document !== undefined;
    return this.wasKnown !== before;
  }

  protected async handle(message: FromView): Promise<void> {
    if (message.kind === "export") {
      const format = await vscode.window.showQuickPick(["dot", "rprs", "json", "svg", "tikz"], {
        title: "Export the transducer as",
      });
      if (format) {
        await this.connection.execute("rprs.export", this.uri, { ...this.selector, format });
      }
    } else if (message.kind === "save") {
      const spec = vscode.Uri.parse(this.uri);
      const defaultUri =
        spec.scheme === "file"
          ? spec.with({ path: spec.path.replace(/(\.rprs)?$/, ".svg") })
          : undefined;
      const target = await vscode.window.showSaveDialog({ defaultUri, filters: { SVG: ["svg"] } });
      if (target) {
        await vscode.workspace.fs.writeFile(target, Buffer.from(message.svg));
      }
    }
  }
}
