import assert from "node:assert/strict";
import { test } from "node:test";
import type { Series } from "../src/protocol";
import { byScale, short, ticks } from "../src/webview/scales";

function sizes(...peaks: number[]): number[] {
  const series = peaks.map((peak): Series => ({
    name: "c",
    peak: String(peak),
    points: [],
    limits: [],
  }));
  return byScale(series).map((group) => group.length);
}

test("counters of different scales get charts of their own", () =>
  assert.deepEqual(sizes(5000, 64, 4000), [2, 1]));

test("a fifth counter starts another chart", () => assert.deepEqual(sizes(3, 3, 3, 3, 3), [4, 1]));

test("ticks are round, and differ when they are short", () => {
  assert.deepEqual(ticks(-3, 12, 4), [0, 5, 10]);
  assert.deepEqual(ticks(0, 2 ** 61, 5).map(short), ["0", "5e17", "1e18", "1.5e18", "2e18"]);
});
