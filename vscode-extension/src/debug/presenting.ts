/** A stop as the debugger's panes and the editor show it. Frame i, from the top, has the id i + 1. */

import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import * as vscode from "vscode";
import type { Binding, Place, Stop } from "../protocol";

const MOST_SYMBOLS = 200;
const SCOPES_PER_FRAME = 4;

function sourceOf(address: string): Dap.Source {
  const uri = vscode.Uri.parse(address);
  return {
    name: uri.path.replace(/.*\//, ""),
    path: uri.scheme === "file" ? uri.fsPath : uri.toString(),
  };
}

function placed(name: string, { uri, range: { start } }: Place): Omit<Dap.StackFrame, "id"> {
  return { name, source: sourceOf(uri), line: start.line + 1, column: start.character + 1 };
}

function unplaced(name: string): Omit<Dap.StackFrame, "id"> {
  return { name, line: 0, column: 0, presentationHint: "subtle" };
}

/** For rules: the next rule, and under it the stack's symbols. */
export function framesOf(stop: Stop, uri: string): Dap.StackFrame[] {
  const origin = { line: 0, character: 0 };
  const ending = stop.last?.place ?? { uri, range: { start: origin, end: origin } };
  const top = stop.next ? placed(stop.next.name, stop.next.place) : placed("(the end)", ending);
  const symbols = stop.stack.slice(0, MOST_SYMBOLS);
  const frames = stop.frames.length
    ? stop.frames.map(({ name, place }) => placed(name, place))
    : [top, ...symbols.map(unplaced)];
  const hidden = stop.height - stop.frames.length - symbols.length;
  const rest = hidden ? [unplaced(`and ${hidden.toLocaleString("en")} more`)] : [];
  return [...frames, ...rest].map((frame, index) => ({ ...frame, id: index + 1 }));
}

function groupsOf(stop: Stop, frameId: number): [string, Binding[]][] {
  const isCut = stop.height > MOST_SYMBOLS;
  const word = stop.stack.slice(0, MOST_SYMBOLS).join(" ") + (isCut ? " …" : "");
  return [
    ["Counters", stop.counters],
    stop.frames.length
      ? ["Locals", stop.frames[frameId - 1]?.locals ?? []]
      : ["Parameters", stop.parameters],
    ["Globals", stop.globals],
    ["Configuration", stop.stack.length ? [{ name: "stack", value: word }] : []],
  ];
}

export function scopesOf(stop: Stop, frameId: number): Dap.Scope[] {
  return groupsOf(stop, frameId).flatMap(([name, bindings], index) =>
    bindings.length
      ? [{ name, variablesReference: frameId * SCOPES_PER_FRAME + index, expensive: false }]
      : [],
  );
}

export function variablesOf(stop: Stop, reference: number): Dap.Variable[] {
  const groups = groupsOf(stop, Math.floor(reference / SCOPES_PER_FRAME));
  const [group, bindings] = groups[reference % SCOPES_PER_FRAME] ?? ["", []];
  return bindings.map((each) => ({
    ...each,
    evaluateName: group === "Configuration" ? undefined : each.name,
    variablesReference: 0,
  }));
}

/** Globals and counters where they are declared, and all that the lines up to the stop name. */
export function inlineValues(
  stop: Stop,
  document: vscode.TextDocument,
  { frameId, stoppedLocation }: vscode.InlineValueContext,
): vscode.InlineValue[] {
  const shared = [...stop.globals, ...stop.counters];
  const own = stop.frames[frameId - 1]?.locals ?? stop.parameters;
  const last = Math.min(stoppedLocation.end.line, document.lineCount - 1);
  let first = last;
  while (stop.frames.length && first > 0 && !/^\s*proc\s/.test(document.lineAt(first).text)) {
    first--;
  }
  const values = [];
  for (let line = 0; line < document.lineCount; line++) {
    const { text, range } = document.lineAt(line);
    const isNear = first <= line && line <= last;
    if (isNear || /^\s*(var|counters)\s/.test(text)) {
      const tokens = text.match(/`[^`]+`|#.*|\/\/.*|[\p{L}\p{M}\p{N}_']+/gu) ?? [];
      const known = isNear ? [...own, ...shared] : shared;
      const named = [...new Set(tokens)].flatMap(
        (word) => known.find(({ name }) => name === word) ?? [],
      );
      if (named.length) {
        values.push(
          new vscode.InlineValueText(range, named.map((e) => `${e.name} = ${e.value}`).join(", ")),
        );
      }
    }
  }
  return values;
}
