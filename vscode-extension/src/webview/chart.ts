/** A small line chart. */

import { svg } from "./dom";

export interface Chart {
  title: string;
  xLabel: string;
  lines: [number, number][][];
  bound?: { value: number; label: string };
  /** Where to draw the cursor. */
  at?: number;
  dots?: boolean;
}

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [560, 124, 44, 14, 16, 24];

/** Round values from 0 up to the highest. */
function ticks(highest: number): number[] {
  const rough = Math.max(1, highest / 4);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  return Array.from({ length: Math.floor(highest / step) + 1 }, (_, index) => index * step);
}

function short(value: number): string {
  return value < 1e5 ? String(value) : value.toExponential(0);
}

export function drawChart({ title, xLabel, lines, bound, at, dots }: Chart): SVGElement {
  const points = lines.flat();
  const widest = points.reduce((most, [value]) => Math.max(most, value), 1);
  const highest = points.reduce(
    (most, [, value]) => Math.max(most, value),
    Math.max(1, bound?.value ?? 0),
  );
  const x = (value: number) => LEFT + (value / widest) * (WIDTH - LEFT - RIGHT);
  const y = (value: number) => HEIGHT - BOTTOM - (value / highest) * (HEIGHT - TOP - BOTTOM);
  const across = (value: number, kind: string) =>
    svg("line", { class: kind, x1: LEFT, x2: WIDTH - RIGHT, y1: y(value), y2: y(value) });

  const chart = svg("svg", {
    class: "chart",
    viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
    role: "img",
    "aria-label": title,
  });
  for (const value of ticks(highest)) {
    chart.append(
      across(value, "grid"),
      svg("text", { x: LEFT - 8, y: y(value) + 4, "text-anchor": "end" }, short(value)),
    );
  }
  for (const value of ticks(widest)) {
    const text = value ? short(value) : `${xLabel} 0`;
    chart.append(svg("text", { x: x(value), y: HEIGHT - 6, "text-anchor": "middle" }, text));
  }
  if (at !== undefined) {
    chart.append(
      svg("line", { class: "cursor", x1: x(at), x2: x(at), y1: TOP, y2: HEIGHT - BOTTOM }),
    );
  }
  if (bound) {
    chart.append(
      across(bound.value, "bound"),
      svg("text", { class: "bound", x: LEFT + 2, y: y(bound.value) - 5 }, bound.label),
    );
  }
  lines.forEach((line, index) => {
    const group = svg("g", { class: `series series-${index % 4}` });
    group.append(svg("polyline", { points: line.map(([a, b]) => `${x(a)},${y(b)}`).join(" ") }));
    group.append(
      ...(dots ? line : []).map(([a, b]) =>
        svg("circle", { cx: x(a), cy: y(b), r: a === at ? 5 : 3 }),
      ),
    );
    chart.append(group);
  });
  return chart;
}
