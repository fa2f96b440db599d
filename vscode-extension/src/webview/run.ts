/** The run view: a query's witness, step by step. */

import type { RunScene, Witness } from "../protocol";
import { drawChart, nearest, type Point } from "./chart";
import { button, html, numberCell, send, startView, table, type Child } from "./dom";
import { drawRun, placeTable } from "./steps";
import { drawPattern, grouped, spell } from "./words";

const LARGEST_N = 32;
const LONGEST_PATTERN = 24;

function drawFacts({ family, notes, program, samples }: Witness, hasShares: boolean): HTMLElement {
  const isMarked = !program && family.every(({ pattern }) => pattern.length <= LONGEST_PATTERN);
  const isDrawn = (label: string) =>
    (label === "peak" && hasShares) || (label === "costs" && samples.some(({ cost }) => cost));
  const patterns = family.flatMap(({ name, pattern }, index) => [
    index ? ", " : "",
    html("code", {}, `${spell(name)} = `, ...drawPattern(pattern)),
  ]);
  const quoted = (parts: string[]) =>
    parts.map((part, i) => (i % 2 ? html("code", {}, part) : part));
  const entries = notes
    .filter(({ label }) => !isDrawn(label))
    .flatMap(({ label, parts }) => [
      html("dt", {}, label),
      html("dd", {}, ...(label === "family" && isMarked ? patterns : quoted(parts))),
    ]);
  return html("dl", {}, ...entries);
}

function drawGrowth({ n, slot, witness: { samples, runs, compared } }: RunScene): HTMLElement[] {
  const line = (name: string, key: "cost" | "bounding") => {
    const dots = samples.flatMap((each): Point[] =>
      each[key] ? [[each.n, Number(each[key])]] : [],
    );
    return { name, dots, pieces: [dots] };
  };
  const lines = compared
    ? [line(compared[1], "cost"), line(compared[0], "bounding")]
    : [line("cost", "cost")];
  const hasCosts = lines.some(({ dots }) => dots.length);
  if (!samples.length || !(hasCosts || runs.length)) {
    return [];
  }
  const { cost, bounding } = samples.find((each) => each.n === n) ?? {};
  const costs = compared
    ? `, ${compared[0]} ${bounding ?? "∞"}, ${compared[1]} ${cost ?? "∞"}`
    : cost
      ? `, cost ${cost}`
      : "";
  const readout = html("output", { for: "n" }, `n = ${n}${costs}`);
  const slider = html("input", {
    id: "n",
    type: "range",
    min: 1,
    max: Math.max(n, LARGEST_N),
    value: n,
    "aria-label": "n",
  });
  slider.addEventListener("input", () => (readout.textContent = `n = ${slider.value}`));
  slider.addEventListener("change", () => send({ kind: "sample", n: Number(slider.value) }));
  const header = html(
    "header",
    {},
    html("h2", {}, hasCosts ? "cost against n" : "rounds of the loop"),
    slider,
    readout,
  );
  const chart = drawChart({
    title: "The cost against n",
    xLabel: "n",
    lines,
    at: slot === "passing" ? undefined : n,
    onPick: (at) => send({ kind: "sample", n: Math.max(1, Math.min(1000, Math.round(at))) }),
  });
  return [html("section", { class: "growth" }, header, ...(hasCosts ? [chart] : []))];
}

function drawFront({ slot, witness: { front } }: RunScene): HTMLElement[] {
  if (!front) {
    return [];
  }
  const [across = "", up = ""] = front.counters;
  const dots = front.corners.map(({ limits }): Point => [Number(limits[0]), Number(limits[1])]);
  const stairs = dots.flatMap(([x, y], index): Point[] => [
    [x, dots[index - 1]?.[1] ?? y],
    [x, y],
  ]);
  const [right, lowest] = dots.at(-1) ?? [0, 0];
  const pick = (index: number) => send({ kind: "slot", slot: `corner ${index}` });
  const xs = dots.map(([x]) => x);
  const chart = drawChart({
    title: `The least ${up} for each ${across}`,
    xLabel: across,
    lines: [{ name: up, dots, pieces: [[...stairs, [right * 1.15 + 1, lowest]]] }],
    at: xs[Number(slot.replace("corner ", ""))],
    height: 150,
    onPick: (x) => pick(xs.indexOf(nearest(xs, x))),
  });
  const rows = front.corners.map(({ limits, run }, index) => {
    const show = run
      ? [button("Show run", () => pick(index), { class: "link", id: `corner-${index}` })]
      : [];
    const cells = limits.map((limit) => numberCell("td", grouped(limit)));
    return html(
      "tr",
      { "aria-selected": String(slot === `corner ${index}`) },
      ...cells,
      html("td", {}, ...show),
    );
  });
  const corners = table(
    {},
    [...front.counters.map((name) => numberCell("th", name)), html("th")],
    rows,
  );
  const title = html("h2", {}, "the least pairs of limits");
  return [
    html("section", { class: "front" }, title, chart, html("div", { class: "corners" }, corners)),
  ];
}

function drawSlots({ slot, n, witness: { runs, passing, front } }: RunScene): HTMLElement[] {
  const name = (index: number) => (passing && runs.length === 1 ? `n = ${n}` : `Run ${index + 1}`);
  const slots = [
    ...(passing ? [["passing", "Past the limit"]] : []),
    ...runs.map((_, index) => [`run ${index}`, name(index)]),
  ];
  const tabs = slots.map(([own = "", text = ""]) =>
    button(text, () => send({ kind: "slot", slot: own }), { "aria-pressed": String(own === slot) }),
  );
  return tabs.length > 1 && !front ? [html("p", { class: "tools" }, ...tabs)] : [];
}

function draw(scene: RunScene): Child[] {
  const { witness, isPinned, run, problem, uri } = scene;
  const title = html(
    "h1",
    {},
    witness.name,
    " ",
    html("span", { class: `verdict ${witness.status}` }, witness.label),
  );
  const pin = button(isPinned ? "Pinned" : "Pin", () => send({ kind: "pin" }), {
    id: "pin",
    "aria-pressed": String(isPinned),
    title: "A pinned view does not follow the cursor",
  });
  return [
    html("header", { class: "title" }, title, pin),
    drawFacts(witness, Boolean(run?.overview.shares.length)),
    ...drawGrowth(scene),
    ...drawFront(scene),
    ...drawSlots(scene),
    ...(problem ? [html("p", { class: "problem" }, problem)] : []),
    ...drawRun(run, uri),
  ];
}

startView(draw, { drawn: placeTable, followsWidth: true });
