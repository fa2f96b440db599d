/** The extension's side of the transducer view. */

import * as vscode from "vscode";
import type { Connection } from "./connection";
import { chooseExport } from "./exports";
import { Panel } from "./panel";
import type { FromView, GraphScene, Selector, Transducer } from "./protocol";

const REFRESH_MILLISECONDS = 400;
const FORMATS = { dot: "DOT", rprs: "an rprs relation", json: "JSON", svg: "SVG", tikz: "TikZ" };

export class TransducerPanel extends Panel<GraphScene> {
  private wasKnown = true;

  constructor(
    home: vscode.Uri,
    connection: Connection,
    uri: string,
    readonly selector: Selector,
  ) {
    super(home, connection, uri, "graph", REFRESH_MILLISECONDS);
  }

  protected get subject(): string {
    return `Transducer: ${this.selector.definition ?? this.selector.query ?? "->*"}`;
  }

  protected async fetch(token: vscode.CancellationToken): Promise<GraphScene | null> {
    const params = { uri: this.uri, ...this.selector };
    const transducer = await this.connection.request<Transducer | null>(
      "rprs/transducer",
      params,
      token,
    );
    return transducer && { transducer };
  }

  /** Verdicts do not matter here, only whether the server has the document at all. */
  protected isAffected(): boolean {
    const before = this.wasKnown;
    this.wasKnown = this.connection.isRunning && this.document !== undefined;
    return this.wasKnown !== before;
  }

  protected async handle(message: FromView): Promise<void> {
    if (message.kind === "export") {
      const offers = Object.entries(FORMATS).map(([format, title]) => ({ format, title }));
      await chooseExport(this.connection, this.uri, this.selector, offers);
    } else if (message.kind === "save") {
      await this.save(message.svg, "svg");
    }
  }
}
