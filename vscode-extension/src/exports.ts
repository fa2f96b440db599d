/** One Export action, which asks for the format. */

import * as vscode from "vscode";
import type { Connection } from "./connection";
import type { Selector } from "./protocol";
import { inert } from "./text";

export interface Offer extends Selector {
  format: string;
  title: string;
  within?: string;
}

export async function chooseExport(
  connection: Connection,
  uri: string,
  selector: Selector,
  offers: Offer[],
): Promise<void> {
  const items = offers.map(({ title, ...options }) => ({ label: inert(title), options }));
  const chosen = await vscode.window.showQuickPick(items, { title: "Export as" });
  if (chosen) {
    await connection.execute("rprs.export", uri, { ...selector, ...chosen.options });
  }
}
