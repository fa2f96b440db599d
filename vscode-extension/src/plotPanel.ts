/** The extension's side of the plot of all queries against a constant. */

import * as vscode from "vscode";
import type { Connection } from "./connection";
import { Panel } from "./panel";
import type { FromView, Plot } from "./protocol";
import { inert } from "./text";

const REFRESH_MILLISECONDS = 1000;
const MOST_VALUES = 200n;
const VALUES_SUGGESTED = 10n;
type Range = { low: string; high: string };

function parse(text: string): Range | undefined {
  const [, low, high] = /^\s*(-?\d{1,30})\s*\.\.\s*(-?\d{1,30})\s*$/.exec(text) ?? [];
  const width = low && high ? BigInt(high) - BigInt(low) : -1n;
  return low && high && 0n <= width && width < MOST_VALUES ? { low, high } : undefined;
}

export async function askRange(
  connection: Connection,
  uri: string,
  constant: string,
  last?: Range,
): Promise<Range | undefined> {
  const now = BigInt((await connection.request<Plot>("rprs/plot", { uri, constant })).current);
  const low = now > 0n && now <= VALUES_SUGGESTED ? 1n : now - VALUES_SUGGESTED / 2n;
  const text = await vscode.window.showInputBox({
    title: inert(`Plot each query against ${constant}`),
    prompt: `A range with both ends included. The constant is now ${now}.`,
    value: last ? `${last.low}..${last.high}` : `${low}..${low + VALUES_SUGGESTED - 1n}`,
    validateInput: (typed) =>
      parse(typed) ? undefined : `Write a range such as 1..20, of at most ${MOST_VALUES} values.`,
  });
  return text === undefined ? undefined : parse(text);
}

export class PlotPanel extends Panel<Plot> {
  constructor(
    home: vscode.Uri,
    connection: Connection,
    uri: string,
    readonly constant: string,
    private range: Range,
  ) {
    super(home, connection, uri, "plot", REFRESH_MILLISECONDS);
  }

  show(range: Range): void {
    this.range = range;
    this.markStale("Updating…");
    void this.refresh();
  }

  protected get subject(): string {
    return `Plot: ${this.constant}`;
  }

  protected fetch(token: vscode.CancellationToken): Promise<Plot> {
    const { uri, constant, range } = this;
    return this.connection.request("rprs/plot", { uri, constant, ...range }, token);
  }

  protected isAffected(): boolean {
    return false;
  }

  protected async handle(message: FromView): Promise<void> {
    if (message.kind === "range") {
      const range = await askRange(this.connection, this.uri, this.constant, this.range);
      if (range) {
        this.show(range);
      }
    }
  }
}
