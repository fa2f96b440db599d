/** Starts the server, and registers the commands. */

import * as vscode from "vscode";
import { Connection } from "./connection";
import type { Panel } from "./panel";
import type { Selector } from "./protocol";
import { RunPanel } from "./runPanel";
import { QueryTests } from "./testing";
import { inert } from "./text";
import { TransducerPanel } from "./transducerPanel";
import { showVerdicts } from "./verdicts";

let current: Connection | undefined;

async function newExample(home: vscode.Uri): Promise<void> {
  const folder = vscode.Uri.joinPath(home, "dist", "examples");
  const items = (await vscode.workspace.fs.readDirectory(folder)).map(async ([file]) => {
    const content = Buffer.from(
      await vscode.workspace.fs.readFile(vscode.Uri.joinPath(folder, file)),
    ).toString();
    return { label: file.replace(".rprs", ""), detail: /^# (.*)/.exec(content)?.[1], content };
  });
  const sorted = (await Promise.all(items)).sort((a, b) => a.content.length - b.content.length);
  const chosen = await vscode.window.showQuickPick(sorted, { title: "New rprs example" });
  if (chosen) {
    const document = await vscode.workspace.openTextDocument({
      language: "rprs",
      content: chosen.content,
    });
    await vscode.window.showTextDocument(document);
  }
}

async function pickQuery(connection: Connection): Promise<string | undefined> {
  const document = vscode.window.activeTextEditor?.document;
  const queries = (document && connection.statusOf(document)?.queries) ?? [];
  const items = queries.map(({ name, label }) => ({
    label: inert(name),
    description: inert(label),
    name,
  }));
  return (await vscode.window.showQuickPick(items, { title: "Show the run of" }))?.name;
}

/** A lens passes a string, a menu a `Uri`, and the palette nothing. */
function specOf(argument: unknown): string | undefined {
  const isGiven = typeof argument === "string" || argument instanceof vscode.Uri;
  return (isGiven ? argument : vscode.window.activeTextEditor?.document.uri)?.toString();
}

export function activate(context: vscode.ExtensionContext): void {
  const home = context.extensionUri;
  const connection = (current = new Connection(context.extensionPath));
  const panels = new Map<string, Panel<unknown>>();

  function show(identity: unknown[], create: () => Panel<unknown>): void {
    const existing = panels.get(JSON.stringify(identity));
    if (existing?.isOpen) {
      existing.reveal();
    } else {
      panels.set(JSON.stringify(identity), create());
    }
  }

  const commands: Record<string, (spec?: unknown, detail?: unknown) => unknown> = {
    "rprs.newExample": () => newExample(home),
    "rprs.restart": () => connection.restart(),
    "rprs.showLog": () => connection.log.show(),
    "rprs.checkFile": (spec) => connection.execute("rprs.run", specOf(spec)),
    "rprs.showRun": async (spec, query) => {
      const uri = specOf(spec);
      const name = typeof query === "string" ? query : await pickQuery(connection);
      if (uri && name !== undefined) {
        show([uri, name], () => new RunPanel(home, connection, uri, name));
      }
    },
    "rprs.showTransducer": (spec, detail) => {
      const uri = specOf(spec);
      const { definition, query } = (detail ?? {}) as Selector;
      if (uri) {
        show(
          [uri, definition, query],
          () => new TransducerPanel(home, connection, uri, { definition, query }),
        );
      }
    },
  };
  context.subscriptions.push(
    connection,
    showVerdicts(home, connection),
    new QueryTests(connection),
    ...Object.entries(commands).map(([name, run]) => vscode.commands.registerCommand(name, run)),
  );
}

export function deactivate(): Promise<void> | undefined {
  return current?.stop();
}
