/** Starts the server, and registers the commands. */

import * as vscode from "vscode";
import { Connection } from "./connection";
import { registerDebugger } from "./debug/commands";
import { debug } from "./debug/launching";
import { chooseExport, type Offer } from "./exports";
import { cursorLine, documentAt, queryAt } from "./places";
import type { Selector } from "./protocol";
import { QueryTests } from "./testing";
import { inert } from "./text";
import { showVerdicts } from "./verdicts";
import { Views } from "./views";

let current: Connection | undefined;

async function newExample(home: vscode.Uri): Promise<void> {
  const folder = vscode.Uri.joinPath(home, "dist", "examples");
  const entries = await vscode.workspace.fs.readDirectory(folder);
  const items = entries
    .filter(([file]) => file.endsWith(".rprs"))
    .map(async ([file]) => {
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

async function pickQuery(connection: Connection, uri: string): Promise<string | undefined> {
  const document = documentAt(uri);
  const queries = (document && connection.statusOf(document)?.queries) ?? [];
  const under = queryAt(queries, cursorLine(uri));
  if (under) {
    return under.name;
  }
  const items = queries.map(({ name, label }) => ({
    label: inert(name),
    description: inert(label),
    name,
  }));
  return (await vscode.window.showQuickPick(items, { title: "Show the run of" }))?.name;
}

function wordAtCursor(): string {
  const editor = vscode.window.activeTextEditor;
  const range = editor?.document.getWordRangeAtPosition(editor.selection.active);
  return (range && editor?.document.getText(range).replaceAll("`", "")) ?? "";
}

/** A lens passes a string, a menu a `Uri`, and the palette nothing. */
function specOf(argument: unknown): string | undefined {
  const isGiven = typeof argument === "string" || argument instanceof vscode.Uri;
  return (isGiven ? argument : vscode.window.activeTextEditor?.document.uri)?.toString();
}

export function activate(context: vscode.ExtensionContext): void {
  const home = context.extensionUri;
  const connection = (current = new Connection(context.extensionPath));
  const views = new Views(home, connection);
  const named = (detail: unknown) => (typeof detail === "string" ? detail : undefined);

  const onSpecs: Record<string, (uri: string, ...details: unknown[]) => unknown> = {
    "rprs.checkFile": (uri) => connection.execute("rprs.run", uri),
    "rprs.expandFile": (uri) => connection.execute("rprs.expand", uri),
    "rprs.showRun": async (uri, query) => {
      const name = named(query) ?? (await pickQuery(connection, uri));
      if (name !== undefined) {
        views.showRun(uri, name);
      }
    },
    "rprs.showModel": (uri) => views.showModel(uri),
    "rprs.showTransducer": (uri, selector) => views.showTransducer(uri, selector ?? {}),
    "rprs.plotConstant": async (uri, constant) => {
      const options = { title: "Plot against the constant", value: wordAtCursor() };
      const name = named(constant) ?? (await vscode.window.showInputBox(options));
      if (name) {
        await views.plotConstant(uri, name);
      }
    },
    "rprs.chooseExport": (uri, selector, offers) =>
      chooseExport(connection, uri, selector as Selector, offers as Offer[]),
    "rprs.debug": (uri, query) => debug(uri, { query: named(query) }),
    "rprs.play": (uri, query) => debug(uri, { query: named(query), play: true }),
  };
  const commands: Record<string, (...details: unknown[]) => unknown> = {
    "rprs.newExample": () => newExample(home),
    "rprs.restart": () => connection.restart(),
    "rprs.showLog": () => connection.log.show(),
  };
  for (const [name, run] of Object.entries(onSpecs)) {
    commands[name] = (spec, ...details) => {
      const uri = specOf(spec);
      return uri && run(uri, ...details);
    };
  }
  context.subscriptions.push(
    connection,
    showVerdicts(connection),
    registerDebugger(connection),
    new QueryTests(connection),
    ...Object.entries(commands).map(([name, run]) => vscode.commands.registerCommand(name, run)),
  );
}

export function deactivate(): Promise<void> | undefined {
  return current?.stop();
}
