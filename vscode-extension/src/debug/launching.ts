/** Fills in what a launch leaves open: the spec, the query, and where a play starts. */

import * as vscode from "vscode";
import type { Connection } from "../connection";
import { cursorLine, documentAt, queryAt } from "../places";
import type { DocumentStatus, QueryStatus, Starts } from "../protocol";
import { inert } from "../text";

const POLL_MILLISECONDS = 100;

export interface Launch {
  /** A path. The resolved launch has a `uri`. */
  program?: string;
  uri?: string;
  query?: string;
  /** The id of a run that the run view shows, and a step of it. */
  run?: string;
  step?: string;
  /** Of the document, for which that run holds. */
  version?: number;
  play?: boolean;
  start?: string;
  index?: number;
  strategy?: boolean;
}

/** It takes the place of the session in view. */
export async function debug(uri: string, launch: Launch): Promise<boolean> {
  if (vscode.debug.activeDebugSession?.type === "rprs") {
    await vscode.debug.stopDebugging(vscode.debug.activeDebugSession);
  }
  const configuration = { type: "rprs", request: "launch", name: "rprs", uri, ...launch };
  return vscode.debug.startDebugging(undefined, configuration, { suppressSaveBeforeStart: true });
}

/** Whether the user plays against the strategy; undefined if they cancel. */
export async function askForSide(): Promise<boolean | undefined> {
  const items = [
    { label: "Play the environment", description: "against the proven strategy", strategy: true },
    { label: "Play both sides", strategy: false },
  ];
  return (await vscode.window.showQuickPick(items, { title: "This query is a game" }))?.strategy;
}

async function askForQuery(queries: QueryStatus[], launch: Launch): Promise<Launch | undefined> {
  const under = queryAt(queries, cursorLine(launch.uri ?? ""));
  const only = under ?? (queries.length === 1 ? queries[0] : undefined);
  if (only || !queries.length) {
    return { ...launch, query: only?.name, play: launch.play ?? !only };
  }
  const items: (vscode.QuickPickItem & { launch: Launch })[] = queries.map(({ name, label }) => ({
    label: inert(name),
    description: inert(label),
    launch: { ...launch, query: name },
  }));
  items.push({
    label: "$(play) Play the model",
    description: "without a query",
    launch: { ...launch, play: true },
  });
  const title = launch.play ? "Play with the start and the goal of" : "Debug the run of";
  return (await vscode.window.showQuickPick(items, { title }))?.launch;
}

async function askForStart(connection: Connection, launch: Launch): Promise<Launch | undefined> {
  const list = (start?: string) =>
    connection.request<Starts>("rprs/debug/starts", { uri: launch.uri, name: launch.query, start });
  const found = await list(launch.start);
  const strategy = launch.strategy ?? (found.game ? await askForSide() : false);
  if (strategy === undefined) {
    return undefined;
  }
  if (found.starts.length === 1 && (launch.start !== undefined || strategy)) {
    return { ...launch, strategy };
  }
  const items = found.starts.map((start, index) => ({ label: inert(start), index }));
  const typing = { label: "$(edit) Type a configuration…", index: -1, alwaysShow: true };
  const title = `Play from${found.complete ? "" : ` (only the first ${items.length} are listed)`}`;
  const offered = items.length > 5 ? [typing, ...items] : [...items, typing];
  const chosen = items.length ? await vscode.window.showQuickPick(offered, { title }) : typing;
  if (chosen !== typing) {
    return chosen && { ...launch, strategy, index: chosen.index };
  }
  const start = await vscode.window.showInputBox({
    title: "Play from",
    prompt: found.program
      ? "A call, with any globals before it, as in: x = 3; main()"
      : "A stack, top first, or a set of them.",
    value: found.starts[0],
    validateInput: (text) =>
      list(text).then(
        ({ starts }) => (starts.length ? undefined : "This set is empty."),
        (error: Error) => inert(error.message),
      ),
  });
  return start === undefined ? undefined : askForStart(connection, { ...launch, strategy, start });
}

/** Waits for the witness, and solves the query first if nothing else will. */
async function settle(
  connection: Connection,
  uri: string,
  name: string,
  token?: vscode.CancellationToken,
) {
  for (let isStarted = false; !token?.isCancellationRequested; isStarted = true) {
    const { queries } = await connection.request<DocumentStatus>("rprs/status", { uri });
    const status = queries.find((query) => query.name === name)?.status;
    if (status === "waiting" && !isStarted) {
      await connection.execute("rprs.run", uri, name);
    } else if (status !== "running") {
      return;
    }
    await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
  }
}

/** Undefined if the user cancels. */
export async function resolveLaunch(
  connection: Connection,
  given: Launch,
  token?: vscode.CancellationToken,
): Promise<Launch | undefined> {
  const document = given.uri
    ? documentAt(given.uri)
    : given.program
      ? await vscode.workspace.openTextDocument(given.program)
      : vscode.window.activeTextEditor?.document;
  if (document?.languageId !== "rprs") {
    throw new Error("Open a .rprs file to debug it.");
  }
  const uri = document.uri.toString();
  if (given.run && given.version !== document.version) {
    given = { ...given, run: undefined, step: undefined };
  }
  const { queries } = await connection.request<DocumentStatus>("rprs/status", { uri });
  const isChosen = given.query !== undefined || given.start !== undefined;
  const launch = isChosen ? { ...given, uri } : await askForQuery(queries, { ...given, uri });
  if (launch?.play || launch?.start !== undefined) {
    return askForStart(connection, { ...launch, play: true });
  }
  if (launch?.query !== undefined && !launch.run) {
    await settle(connection, uri, launch.query, token);
  }
  return launch;
}
