/** One run: its counters as a chart, its steps as a table, and the stack at the chosen step. */

import type { Run } from "../protocol";
import { drawChart, type Chart } from "./chart";
import { button, html, send } from "./dom";
import { spell, wordText } from "./words";

const MOST_CELLS = 5000;
const PREVIEW_SYMBOLS = 8;

/** Calls `visit` with the stack before the first step and after each. The top is last. */
function replay(run: Run, visit: (stack: string[], index: number) => void): void {
  const stack = run.start.toReversed();
  visit(stack, 0);
  run.steps.forEach(({ popped, pushed }, index) => {
    stack.splice(stack.length - popped, popped, ...pushed.toReversed());
    visit(stack, index + 1);
  });
}

function drawStack(run: Run, step: number): HTMLElement[] {
  let word: string[] = [];
  replay(run, (stack, index) => void (index === step && (word = stack.toReversed())));
  const fresh = run.steps[step - 1]?.pushed.length ?? 0;
  const cells = word
    .slice(0, MOST_CELLS)
    .map((name, index) => html("li", index < fresh ? { class: "fresh" } : {}, spell(name)));
  const rest =
    word.length > MOST_CELLS
      ? [html("li", { class: "quiet" }, wordText(word.slice(MOST_CELLS)))]
      : [];
  const content = cells.length ? [...cells, ...rest] : [html("li", { class: "quiet" }, "empty")];
  return [
    html("h3", {}, `Stack, ${word.length} high`),
    html("ol", { class: "stack", tabindex: 0, "aria-label": "The stack, top first" }, ...content),
    button("Copy stack", () => send({ kind: "copy", text: wordText(word) })),
  ];
}

function drawRows(run: Run): HTMLTableRowElement[] {
  const rows: HTMLTableRowElement[] = [];
  replay(run, (stack, index) => {
    const step = run.steps[index - 1];
    const top =
      wordText(stack.slice(-PREVIEW_SYMBOLS).reverse()) +
      (stack.length > PREVIEW_SYMBOLS ? " …" : "");
    const rule = step
      ? button(
          step.label ?? `line ${step.line + 1}`,
          () => send({ kind: "reveal", line: step.line }),
          {
            class: "link",
            tabindex: -1,
            title: `Go to line ${step.line + 1}`,
          },
        )
      : "";
    const values = run.counters.map((_, counter) => {
      const [peak, value] = [step?.peaks[counter] ?? "0", step?.values[counter] ?? "0"];
      const isHidden = peak !== value && peak !== (run.steps[index - 2]?.values[counter] ?? "0");
      return html("td", { class: "number" }, isHidden ? `${peak} → ${value}` : value);
    });
    const cells = [
      html("td", { class: "number" }, String(index)),
      html("td", {}, rule),
      html("td", { class: "word" }, top),
    ];
    rows.push(html("tr", { "aria-selected": "false" }, ...cells, ...values));
  });
  return rows;
}

function counterLines(run: Run): Chart["lines"] {
  return run.counters.map((_, counter) => [
    [0, 0],
    ...run.steps.flatMap(({ peaks, values }, index): [number, number][] => [
      [index + 1, Number(peaks[counter])],
      [index + 1, Number(values[counter])],
    ]),
  ]);
}

export function drawRun(run: Run, id: string, bound: Chart["bound"]): HTMLElement {
  const rows = drawRows(run);
  const lines = counterLines(run);
  const head = ["step", "rule", "configuration", ...run.counters].map((name, index) =>
    html("th", index === 1 || index === 2 ? {} : { class: "number" }, name),
  );
  const table = html(
    "table",
    {
      id,
      role: "grid",
      tabindex: 0,
      "aria-label": "Steps. The arrow keys move, and Enter goes to the rule.",
    },
    html("thead", {}, html("tr", {}, ...head)),
    html("tbody", {}, ...rows),
  );
  const [chart, stack] = [html("div"), html("div", { class: "side" })];
  let chosen = 0;

  function choose(step: number): void {
    rows[chosen]?.setAttribute("aria-selected", "false");
    rows[chosen]?.removeAttribute("id");
    chosen = Math.max(0, Math.min(step, rows.length - 1));
    rows[chosen]?.setAttribute("aria-selected", "true");
    rows[chosen]?.setAttribute("id", `${id}-${chosen}`);
    table.setAttribute("aria-activedescendant", `${id}-${chosen}`);
    stack.replaceChildren(...drawStack(run, chosen));
    if (run.steps.length && lines.length) {
      chart.replaceChildren(
        drawChart({ title: "The counters at each step", xLabel: "step", lines, bound, at: chosen }),
      );
    }
  }

  rows.forEach((row, index) => row.addEventListener("click", () => choose(index)));
  table.addEventListener("keydown", (event) => {
    const moves = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: 10,
      PageUp: -10,
      End: Infinity,
      Home: -Infinity,
    };
    if (event.key === "Enter") {
      rows[chosen]?.querySelector("button")?.click();
    } else if (event.key in moves) {
      event.preventDefault();
      choose(chosen + moves[event.key as keyof typeof moves]);
      rows[chosen]?.scrollIntoView({ block: "nearest" });
    }
  });
  choose(0);

  const legend = run.counters.map((name, index) =>
    html("span", { class: `key series-${index % 4}` }, name),
  );
  const cut = run.truncated
    ? [html("p", { class: "quiet" }, `Only the first ${run.steps.length} steps are shown.`)]
    : [];
  return html(
    "section",
    {},
    html("header", {}, html("h2", {}, run.title), ...legend),
    ...cut,
    chart,
    html("div", { class: "columns" }, html("div", { class: "steps" }, table), stack),
  );
}
