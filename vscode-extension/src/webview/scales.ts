/** The arithmetic of charts. */

import type { Series } from "../protocol";

const MOST_LINES = 4;
const WIDEST_RATIO = 5n;

/** Round whole numbers between two ends. */
export function ticks(low: number, high: number, most: number): number[] {
  const rough = Math.max(1, (high - low) / most);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.ceil(low / step);
  const length = Math.min(Math.floor(high / step) - first + 1, most + 1);
  return Array.from({ length }, (_, index) => (first + index) * step);
}

export function short(value: number): string {
  return Math.abs(value) < 1e6
    ? value.toLocaleString("en")
    : value.toExponential(2).replace(/\.?0*e\+/, "e");
}

/** Counters share a chart if they have the same limits and peaks of one scale. No line repeats. */
export function byScale(series: Series[]): Series[][] {
  const groups: Series[][] = [];
  const fit = (a: Series, b: Series) =>
    JSON.stringify(a.limits) === JSON.stringify(b.limits) &&
    BigInt(a.peak) <= WIDEST_RATIO * (BigInt(b.peak) || 1n) &&
    BigInt(b.peak) <= WIDEST_RATIO * (BigInt(a.peak) || 1n);
  for (const each of series) {
    const group = groups.find(
      (own) => own.length < MOST_LINES && own.every((other) => fit(each, other)),
    );
    if (group) {
      group.push(each);
    } else {
      groups.push([each]);
    }
  }
  return groups;
}
