/** Chooses the program that is to be the server. */

import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import { findPython, output, type Program } from "./python";

const PROBE_MILLISECONDS = 5000;

export class LaunchError extends Error {
  constructor(
    message: string,
    readonly setting: string,
  ) {
    super(message);
  }
}

interface PythonExtension {
  environments: { getActiveEnvironmentPath(): { path: string } };
}

/** In an untrusted workspace only the user's own value counts, and none may point into it. */
function programSetting(key: string): string | undefined {
  const configuration = vscode.workspace.getConfiguration("rprs");
  const isTrusted = vscode.workspace.isTrusted;
  const value = isTrusted
    ? configuration.get<unknown>(key)
    : configuration.inspect(key)?.globalValue;
  if (typeof value !== "string" || !value.trim()) {
    return undefined;
  }
  const folder = isTrusted ? vscode.workspace.workspaceFolders?.[0]?.uri.fsPath : undefined;
  const expanded = value
    .trim()
    .replace(/^~(?=[/\\])/, () => homedir())
    .replace("${workspaceFolder}", (variable) => folder ?? variable);
  return folder && /[/\\]/.test(expanded) ? path.resolve(folder, expanded) : expanded;
}

/** That extension prefers a workspace's own environment, so it is not asked without trust. */
async function pythonExtensionChoice(): Promise<string | undefined> {
  const extension = vscode.extensions.getExtension<PythonExtension>("ms-python.python");
  if (!extension || !vscode.workspace.isTrusted) {
    return undefined;
  }
  try {
    const late = new Promise<undefined>((resolve) => setTimeout(resolve, PROBE_MILLISECONDS));
    const api = await Promise.race([extension.activate(), late]);
    return api?.environments.getActiveEnvironmentPath().path;
  } catch {
    return undefined;
  }
}

/** `home` is the extension's folder. Everything runs there, so nothing loads from a workspace. */
export async function serverProgram(home: string): Promise<Program> {
  const own = programSetting("server.path");
  if (own) {
    await output({ command: own, args: ["--version"] }, home, 3 * PROBE_MILLISECONDS).catch(
      (error: Error) => {
        const advice =
          "Correct the setting rprs.server.path, or clear it to use the bundled server.";
        throw new LaunchError(
          `The rprs server ${own} ${error.message}. ${advice}`,
          "rprs.server.path",
        );
      },
    );
    return { command: own, args: ["--stdio"] };
  }
  const commands = [
    programSetting("python.path"),
    await pythonExtensionChoice(),
    "python3",
    "python",
  ];
  const candidates = commands.flatMap((command): Program[] =>
    command ? [{ command, args: [] }] : [],
  );
  const search = await findPython(
    [...candidates, { command: "py", args: ["-3"] }],
    home,
    PROBE_MILLISECONDS,
  );
  if ("problems" in search) {
    const advice = "Install it and choose Retry, or set rprs.python.path.";
    const message = `rprs needs Python 3.11 or newer. ${advice} Tried: ${search.problems.join("; ")}.`;
    throw new LaunchError(message, "rprs.python.path");
  }
  return { command: search.python, args: ["-I", "-S", path.join(home, "bundled", "launch.py")] };
}
