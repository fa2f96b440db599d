/** Registers the debugger, and the commands that it adds to VS Code's own. */

import * as vscode from "vscode";
import type { Connection } from "../connection";
import { Adapter } from "./adapter";
import { askForSide, resolveLaunch, type Launch } from "./launching";
import { inlineValues } from "./presenting";

async function goToStep(adapter: Adapter): Promise<void> {
  const last = adapter.current?.length ?? adapter.current?.step ?? "0";
  const digits = (text: string) => text.replace(/[\s,_]/g, "");
  const step = await vscode.window.showInputBox({
    title: "Go to step",
    prompt: `From 0 to ${last}`,
    validateInput: (text) =>
      /^\d+$/.test(digits(text)) && BigInt(digits(text)) <= BigInt(last)
        ? undefined
        : `Give a number from 0 to ${last}.`,
  });
  if (step !== undefined) {
    await adapter.move({ how: "to", step: digits(step) });
  }
}

async function branch(adapter: Adapter): Promise<void> {
  const strategy = adapter.current?.game ? await askForSide() : false;
  if (strategy !== undefined) {
    await adapter.move({ how: "branch", strategy });
  }
}

export function registerDebugger(connection: Connection): vscode.Disposable {
  const adapters = new Map<string, Adapter>();
  const active = () => adapters.get(vscode.debug.activeDebugSession?.id ?? "");
  const commands: Record<string, (adapter: Adapter) => Promise<void>> = {
    "rprs.goToPeak": (adapter) => adapter.move({ how: "peak" }),
    "rprs.goToViolation": (adapter) => adapter.move({ how: "violation" }),
    "rprs.goToStep": goToStep,
    "rprs.branch": branch,
  };
  return vscode.Disposable.from(
    vscode.debug.registerDebugConfigurationProvider("rprs", {
      resolveDebugConfiguration: (_, given) => ({
        ...given,
        type: "rprs",
        request: "launch",
        name: given.name || "rprs",
      }),
      async resolveDebugConfigurationWithSubstitutedVariables(_, given, token) {
        const launch = await resolveLaunch(connection, given as Launch, token);
        const name = given.name === "rprs" ? (launch?.query ?? "play") : given.name;
        return launch && { internalConsoleOptions: "neverOpen", ...given, ...launch, name };
      },
    }),
    vscode.debug.registerDebugAdapterDescriptorFactory("rprs", {
      createDebugAdapterDescriptor(session) {
        const adapter = new Adapter(connection);
        adapters.set(session.id, adapter);
        return new vscode.DebugAdapterInlineImplementation(adapter);
      },
    }),
    vscode.debug.onDidTerminateDebugSession(({ id }) => adapters.delete(id)),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (document.languageId === "rprs" && contentChanges.length) {
        adapters.forEach((adapter) => adapter.noteEdit());
      }
    }),
    vscode.languages.registerInlineValuesProvider("rprs", {
      provideInlineValues(document, _, context) {
        const stop = active()?.current;
        return stop && inlineValues(stop, document, context);
      },
    }),
    ...Object.entries(commands).map(([name, run]) =>
      vscode.commands.registerCommand(name, () => {
        const adapter = active();
        return adapter && run(adapter);
      }),
    ),
  );
}
