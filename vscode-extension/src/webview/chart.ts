/** A small line chart, drawn at the width of the page so that its text keeps its size. */

import { html, svg } from "./dom";
import { short, ticks } from "./scales";

export type Point = [number, number];

export interface Chart {
  title: string;
  xLabel: string;
  lines: { name: string; pieces: Point[][]; dots?: Point[] }[];
  limits?: { value: number; label: string; isBound?: boolean }[];
  /** The ends of the x axis, if not 0 and the last point. */
  span?: [number, number];
  /** Where to draw the cursor. */
  at?: number;
  height?: number;
  onPick?(x: number): void;
}

const [LEFT, RIGHT, TOP, BOTTOM] = [46, 16, 16, 22];
const PIXELS_PER_TICK = 80;
const NARROWEST = 200;

export function drawChart(chart: Chart): HTMLElement {
  const { title, xLabel, lines, limits = [], at, height = 112 } = chart;
  const width = Math.max(NARROWEST, document.querySelector("main")?.clientWidth ?? 0);
  const points = lines.flatMap(({ pieces }) => pieces.flat());
  const [low, high] = chart.span ?? [0, Math.max(1, ...points.map(([x]) => x))];
  const highest = Math.max(1, ...points.map(([, y]) => y), ...limits.map(({ value }) => value));
  const x = (value: number) => LEFT + ((value - low) / (high - low || 1)) * (width - LEFT - RIGHT);
  const y = (value: number) => height - BOTTOM - (value / highest) * (height - TOP - BOTTOM);
  const across = (value: number, kind: string) =>
    svg("line", { class: kind, x1: LEFT, x2: width - RIGHT, y1: y(value), y2: y(value) });

  const picture = svg("svg", {
    class: "chart",
    viewBox: `0 0 ${width} ${height}`,
    role: "img",
    "aria-label": title,
  });
  for (const value of ticks(0, highest, Math.max(4, Math.floor(height / 30)))) {
    picture.append(
      across(value, "grid"),
      svg("text", { x: LEFT - 8, y: y(value) + 4, "text-anchor": "end" }, short(value)),
    );
  }
  for (const value of ticks(low, high, Math.max(2, Math.floor(width / PIXELS_PER_TICK)))) {
    picture.append(
      svg("text", { x: x(value), y: height - 6, "text-anchor": "middle" }, short(value)),
    );
  }
  if (at !== undefined && low <= at && at <= high) {
    picture.append(
      svg("line", { class: "cursor", x1: x(at), x2: x(at), y1: TOP, y2: height - BOTTOM }),
    );
  }
  limits.forEach(({ value, label, isBound }, index) => {
    const kind = isBound ? "bound" : "limit";
    const side =
      index % 2
        ? { x: width - RIGHT, "text-anchor": "end" }
        : { x: LEFT + 2, "text-anchor": "start" };
    picture.append(
      across(value, kind),
      svg("text", { class: kind, y: y(value) - 5, ...side }, label),
    );
  });
  lines.forEach(({ pieces, dots = [] }, index) => {
    const drawn = pieces.map((piece) =>
      svg("polyline", { points: piece.map(([a, b]) => `${x(a)},${y(b)}`).join(" ") }),
    );
    const marks = dots.map(([a, b]) => svg("circle", { cx: x(a), cy: y(b), r: a === at ? 5 : 3 }));
    picture.append(svg("g", { class: `series series-${index}` }, ...drawn, ...marks));
  });
  if (chart.onPick) {
    picture.classList.add("pickable");
    picture.addEventListener("click", (event) => {
      const box = picture.getBoundingClientRect();
      const share =
        (((event.clientX - box.left) * width) / box.width - LEFT) / (width - LEFT - RIGHT);
      chart.onPick?.(low + Math.max(0, Math.min(1, share)) * (high - low));
    });
  }
  const keys = lines.map(({ name }, index) => html("span", { class: `key series-${index}` }, name));
  const caption = html("figcaption", {}, ...keys, html("span", { class: "quiet" }, `by ${xLabel}`));
  return html("figure", {}, caption, picture);
}

/** The one of some values that is nearest to another. */
export function nearest(values: number[], wanted: number): number {
  return values.reduce((best, each) =>
    Math.abs(each - wanted) < Math.abs(best - wanted) ? each : best,
  );
}
