/** Finds a Python that can run the bundled server. */

import { execFile } from "node:child_process";

export interface Program {
  command: string;
  args: string[];
}

export type Search = { python: string } | { problems: string[] };

const OLDEST_MINOR = 11;
const PROBE = "import json, sys; print(json.dumps([*sys.version_info[:2], sys.executable]))";

/** No shell is involved, so a path may hold spaces. */
export function output(program: Program, cwd: string, timeout: number): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { cwd, timeout, killSignal: "SIGKILL" as const, windowsHide: true };
    const child = execFile(program.command, program.args, options, (error, stdout) => {
      if (error) {
        const cause = error.code === "ENOENT" ? "was not found" : "could not be run";
        reject(new Error(error.killed ? "did not answer" : cause));
      } else {
        resolve(stdout);
      }
    });
    child.stdin?.end();
  });
}

async function probe({ command, args }: Program, cwd: string, timeout: number): Promise<Search> {
  try {
    const text = await output({ command, args: [...args, "-E", "-S", "-c", PROBE] }, cwd, timeout);
    const found = /^\[(\d+), (\d+), (".*")\]\s*$/m.exec(text);
    if (!found) {
      return { problems: [`${command} is not Python`] };
    }
    const [major, minor] = [Number(found[1]), Number(found[2])];
    return major > 3 || (major === 3 && minor >= OLDEST_MINOR)
      ? { python: JSON.parse(found[3] ?? "") as string }
      : { problems: [`${command} is Python ${major}.${minor}`] };
  } catch (error) {
    return { problems: [`${command} ${(error as Error).message}`] };
  }
}

/** The first candidate that will do. All are asked at once, so silent ones do not add up. */
export async function findPython(
  candidates: Program[],
  cwd: string,
  timeout: number,
): Promise<Search> {
  const problems = [];
  for (const pending of candidates.map((candidate) => probe(candidate, cwd, timeout))) {
    const result = await pending;
    if ("python" in result) {
      return result;
    }
    problems.push(...result.problems);
  }
  return { problems };
}
