import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { findPython } from "../src/python";
import { OLD_PYTHON, SILENT_PYTHON, fakeProgram } from "./fakes";

const folder = mkdtempSync(join(tmpdir(), "rprs python "));
after(() => rmSync(folder, { recursive: true }));
const fake = (name: string, body: string) => ({
  command: fakeProgram(join(folder, name), body),
  args: [],
});

test("the first Python that is new enough wins", async () => {
  const candidates = [
    fake("old", OLD_PYTHON),
    fake("slow", `/bin/sleep 0.2; echo 'a banner'; echo '[3, 12, "/with space/python"]'`),
    fake("quick", `echo '[3, 13, "/other"]'`),
  ];
  assert.deepEqual(await findPython(candidates, folder, 30_000), { python: "/with space/python" });
});

test("each one that will not do is named with its cause", async () => {
  const missing = { command: join(folder, "missing"), args: [] };
  const candidates = [
    missing,
    fake("old", OLD_PYTHON),
    fake("silent", SILENT_PYTHON),
    fake("store", "exit 9"),
    fake("cat", ""),
  ];
  const search = await findPython(candidates, folder, 2000);
  assert("problems" in search);
  assert.deepEqual(
    search.problems.map((problem) => problem.slice(folder.length + 1)),
    [
      "missing was not found",
      "old is Python 3.8",
      "silent did not answer",
      "store could not be run",
      "cat is not Python",
    ],
  );
});
