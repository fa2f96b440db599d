/** The run view: a query's witness, step by step. */

import type { Witness } from "../protocol";
import { drawChart } from "./chart";
import { html, send, startView, type Child } from "./dom";
import { drawRun } from "./steps";
import { drawPattern, spell, wordText } from "./words";

type Shown = Witness & { n: number };
const LARGEST_N = 32;
/** The notes that this view draws in its own way. */
const DRAWN = new Set([
  "family",
  "input",
  "hardest input",
  "best choice",
  "sample choice",
  "counterexample",
]);

function drawFacts(witness: Shown): HTMLElement {
  const entries: [string, Child[]][] = [
    ...witness.assignment.map(({ name, word }): [string, Child[]] => [
      spell(name),
      [html("code", {}, wordText(word))],
    ]),
    ...witness.family.map(({ name, pattern }): [string, Child[]] => [
      spell(name),
      [html("code", {}, ...drawPattern(pattern))],
    ]),
    ...witness.notes
      .filter(
        ({ label, text }) => !DRAWN.has(label) && (label !== "costs" || text.startsWith("∞:")),
      )
      .map(({ label, text }): [string, Child[]] => [label, [text]]),
  ];
  return html(
    "dl",
    {},
    ...entries.flatMap(([term, value]) => [html("dt", {}, term), html("dd", {}, ...value)]),
  );
}

function drawGrowth({ n, samples, runs }: Shown): HTMLElement[] {
  const points = samples.flatMap((each): [number, number][] =>
    each.cost ? [[each.n, Number(each.cost)]] : [],
  );
  if (!samples.length || !(points.length || runs.length)) {
    return [];
  }
  const cost = samples.find((each) => each.n === n)?.cost;
  const readout = html("output", { for: "n" }, `n = ${n}${cost ? `, cost ${cost}` : ""}`);
  const slider = html("input", {
    id: "n",
    type: "range",
    min: 1,
    max: LARGEST_N,
    value: n,
    "aria-label": "n",
  });
  slider.addEventListener("input", () => (readout.textContent = `n = ${slider.value}`));
  slider.addEventListener("change", () => send({ kind: "sample", n: Number(slider.value) }));
  const header = html(
    "header",
    {},
    html("h2", {}, points.length ? "cost against n" : "rounds of the loop"),
    slider,
    readout,
  );
  const chart = drawChart({
    title: "The cost against n",
    xLabel: "n =",
    lines: [points],
    at: n,
    dots: true,
  });
  return [html("section", { class: "growth" }, header, ...(points.length ? [chart] : []))];
}

function draw(witness: Shown): Child[] {
  const { limit, value, name, label, status } = witness;
  const bound = limit ?? value;
  const line = bound
    ? { value: Number(bound), label: `${limit ? "expected at most" : "bound"} ${bound}` }
    : undefined;
  return [
    html("h1", {}, name, " ", html("span", { class: `verdict ${status}` }, label)),
    drawFacts(witness),
    ...drawGrowth(witness),
    ...witness.runs.map((run, index) => drawRun(run, `run-${index}`, line)),
  ];
}

startView(draw);
