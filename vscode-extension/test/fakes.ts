import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";

/** Writes a shell script that stands in for a program, and returns its path. */
export function fakeProgram(path: string, body: string): string {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  return path;
}

export const OLD_PYTHON = `echo '[3, 8, "/old/python"]'`;
export const SILENT_PYTHON = "exec /bin/sleep 60";
