/** One run: its counters as charts, some steps as a table, and the state at the chosen step. */

import type { Binding, Overview, Row, RunScene, Series, State } from "../protocol";
import { drawChart, type Point } from "./chart";
import { button, html, link, numberCell, send, table, type Child } from "./dom";
import { byScale } from "./scales";
import { grouped } from "./words";

type Run = NonNullable<RunScene["run"]>;
const LIMITS = {
  given: "given at most",
  expect: "expected at most",
  within: "within",
  corner: "limit",
  bound: "bound",
};
const MOVES: Record<string, bigint> = { ArrowDown: 1n, ArrowUp: -1n, PageDown: 10n, PageUp: -10n };
const LONGEST_STEP = 9;
const SHORTEST_FOLDED = 30n;

let shown: Run | undefined;
/** The step that was last asked for, which the page may not show yet. */
let wanted = 0n;
/** The spec, whose lines need no file name. */
let spec = "";
let scrolled = { first: "", top: 0 };

function choose(step: bigint): void {
  const length = BigInt(shown?.overview.length ?? 0);
  wanted = step < 0n ? 0n : step > length ? length : step;
  send({ kind: "step", step: String(wanted) });
}

document.addEventListener("keydown", (event) => {
  const { target, key, altKey, ctrlKey, metaKey } = event;
  if (!shown || target instanceof HTMLInputElement || altKey || ctrlKey || metaKey) {
    return;
  }
  const ends: Record<string, bigint> = { Home: 0n, End: BigInt(shown.overview.length) };
  const step = key in MOVES ? wanted + (MOVES[key] ?? 0n) : ends[key];
  if (step !== undefined) {
    event.preventDefault();
    document.querySelector(".steps")?.scrollIntoView({ block: "nearest" });
    choose(step);
  } else if (key === "Enter" && !(target instanceof HTMLButtonElement) && shown.state.last) {
    send({ kind: "reveal", place: shown.state.last.place });
  }
});

function drawCharts({ overview, state }: Run): HTMLElement[] {
  const line = ({ name, points }: Series) => {
    const corners = points.flatMap(([step, peak, value], index): Point[] => {
      const [from, , before] = points[index - 1] ?? [step, peak, value];
      const isOneStep = BigInt(step) - BigInt(from) <= 1n;
      const heights = isOneStep ? [before, peak, value] : [peak, value];
      return heights.map((height) => [Number(step), Number(height)]);
    });
    return { name, pieces: [corners] };
  };
  const groups = byScale(
    overview.series.filter(({ peak }) => peak !== "0" && overview.length !== "0"),
  );
  return groups.map((group) =>
    drawChart({
      title: `${group.map(({ name }) => name).join(", ")} at each step`,
      xLabel: "step",
      lines: group.map(line),
      limits: group[0]?.limits.map(({ kind, value }) => ({
        value: Number(value),
        label: `${LIMITS[kind]} ${grouped(value)}`,
        isBound: kind === "bound" || kind === "corner",
      })),
      at: Number(state.step),
      height: groups.length > 1 ? 92 : undefined,
      onPick: (step) => choose(BigInt(Math.round(step))),
    }),
  );
}

function drawRow(
  overview: Overview,
  row: Row,
  before: Row | undefined,
  chosen: string,
): HTMLElement {
  const { step, name, place, owner, changes, stack } = row;
  const what: Child[] =
    name && place ? [link(name, place)] : [html("span", { class: "quiet" }, "start")];
  if (place && !name?.startsWith("line ")) {
    what.unshift(html("span", { class: "line" }, String(place.range.start.line + 1)));
  }
  if (place && place.uri !== spec) {
    what.push(html("span", { class: "file" }, decodeURIComponent(place.uri).replace(/.*\//, "")));
  }
  if (owner) {
    what.push(html("span", { class: `owner ${owner}` }, owner));
  }
  const after = overview.program ? changes : stack;
  const values = row.values.map((value, counter) => {
    const [peak, old] = [row.peaks[counter] ?? value, before?.values[counter] ?? value];
    const cell = numberCell("td", peak !== value && peak !== old ? `${peak} → ${value}` : value);
    cell.classList.toggle("quiet", old === value && peak === value);
    return cell;
  });
  const made = html(
    "tr",
    { id: `step-${step}`, "aria-selected": String(step === chosen) },
    numberCell("td", step.length > LONGEST_STEP ? `…${grouped(step).slice(-7)}` : grouped(step)),
    html(
      "td",
      { class: "what" },
      html(
        "div",
        {},
        html("span", { class: "site" }, ...what),
        html("code", { title: after ?? "" }, after ?? ""),
      ),
    ),
    ...values,
  );
  made.querySelector("button")?.setAttribute("tabindex", "-1");
  made.classList.toggle("violation", step === overview.violation);
  made.addEventListener("click", () => choose(BigInt(step)));
  return made;
}

function drawTable({ overview, rows, state }: Run): HTMLElement {
  const gap = (count: bigint, when: string, step: bigint) => {
    const more = button(
      `${grouped(count)} ${when} step${count === 1n ? "" : "s"}`,
      () => choose(step),
      { class: "link" },
    );
    return count > 0n
      ? [html("tr", {}, html("td"), html("td", { colspan: 1 + overview.series.length }, more))]
      : [];
  };
  const [first, last] = [BigInt(rows[0]?.step ?? 0), BigInt(rows.at(-1)?.step ?? 0)];
  const heading = overview.program
    ? "statement, and what it changes"
    : "rule, and the stack after it";
  const grid = table(
    {
      id: "steps",
      role: "grid",
      tabindex: 0,
      "aria-activedescendant": `step-${state.step}`,
      "aria-label": "Steps. The arrow keys move, and Enter goes to the source.",
    },
    [
      numberCell("th", "step"),
      html("th", { class: "what" }, heading),
      ...overview.series.map(({ name }) => numberCell("th", name)),
    ],
    [
      ...gap(first, "earlier", first - 1n),
      ...rows.map((row, index) => drawRow(overview, row, rows[index - 1], state.step)),
      ...gap(BigInt(overview.length) - last, "later", last + 1n),
    ],
  );
  const box = html("div", { class: "steps" }, grid);
  box.addEventListener("scroll", () => (scrolled = { first: String(first), top: box.scrollTop }));
  return box;
}

/** Keeps the table where it was, with the chosen step in sight. */
export function placeTable(): void {
  const box = document.querySelector(".steps");
  const row = box?.querySelector<HTMLElement>('[aria-selected="true"]');
  if (box && row) {
    const [most, least] = [
      row.offsetTop - 2 * row.offsetHeight,
      row.offsetTop + 2 * row.offsetHeight - box.clientHeight,
    ];
    const top = scrolled.first === shown?.rows[0]?.step ? scrolled.top : (most + least) / 2;
    box.scrollTop = Math.max(least, Math.min(most, top));
  }
}

function drawState({ height, stack, frames, globals }: State, isProgram: boolean): HTMLElement {
  const listed = (bindings: Binding[]) =>
    bindings.map(({ name, value }) => html("code", {}, `${name} = ${value}`));
  const cells = isProgram
    ? frames.map(({ name, place, locals }) =>
        html(
          "li",
          {},
          link(name, place),
          html("span", { class: "line" }, `line ${place.range.start.line + 1}`),
          ...listed(locals),
        ),
      )
    : stack.map((name) => html("li", {}, name));
  const rest = height - cells.length;
  const note = rest
    ? `and ${grouped(String(rest))} more`
    : height
      ? ""
      : isProgram
        ? "done"
        : "empty";
  return html(
    "div",
    { class: "side" },
    ...(globals.length
      ? [html("h3", {}, "Globals"), html("div", { class: "globals" }, ...listed(globals))]
      : []),
    html(
      "h3",
      {},
      `${isProgram ? "Calls" : "Stack"}, ${grouped(String(height))} ${isProgram ? "deep" : "high"}`,
    ),
    html(
      "ol",
      { class: isProgram ? "stack frames" : "stack", "aria-label": "Top first" },
      ...cells,
      ...(note ? [html("li", { class: "quiet" }, note)] : []),
    ),
    ...(isProgram || rest
      ? []
      : [button("Copy stack", () => send({ kind: "copy", text: stack.join(" ") || "eps" }))]),
  );
}

function drawShares({ shares, series }: Overview): HTMLElement[] {
  const peak = series.find(({ name }) => name === shares[0]?.counter);
  const rows = shares.map(({ name, place, amount, times }) =>
    html(
      "tr",
      {},
      html(
        "td",
        { class: "what" },
        html("span", { class: "line" }, String(place.range.start.line + 1)),
        link(name, place),
      ),
      html(
        "td",
        {},
        html("meter", { value: Number(amount) / Number(peak?.peak), "aria-hidden": "true" }),
      ),
      numberCell("td", grouped(amount)),
      html("td", { class: "quiet" }, `in ${grouped(times)} step${times === "1" ? "" : "s"}`),
    ),
  );
  const title =
    peak && html("h2", {}, `Where the peak of ${grouped(peak.peak)} in ${peak.name} comes from`);
  return title
    ? [html("section", { class: "shares" }, title, html("table", {}, html("tbody", {}, ...rows)))]
    : [];
}

function drawTools({ overview, state }: Run): HTMLElement {
  const jump = (text: string, step: string | null) =>
    step === null ? [] : [button(text, () => choose(BigInt(step)), { id: text })];
  const field = html("input", {
    id: "step",
    value: state.step,
    size: Math.max(3, overview.length.length),
    inputmode: "numeric",
    "aria-label": "Go to step",
  });
  field.addEventListener("change", () => {
    const digits = field.value.replace(/[\s,_]/g, "");
    choose(/^\d+$/.test(digits) ? BigInt(digits) : wanted);
  });
  return html(
    "div",
    { class: "tools" },
    html("label", { class: "quiet" }, "step ", field),
    ...jump("Peak", overview.peak),
    ...jump("Violation", overview.violation),
    button("Debug", () => send({ kind: "debug" }), { title: "Debug from this step" }),
  );
}

export function drawRun(run: RunScene["run"], home: string): HTMLElement[] {
  [shown, spec] = [run ?? undefined, home];
  if (!run) {
    return [];
  }
  const { overview, state } = run;
  wanted = BigInt(state.step);
  const section = html(
    "section",
    {},
    html("header", {}, html("h2", {}, overview.title), drawTools(run)),
    ...(overview.outline && BigInt(overview.length) >= SHORTEST_FOLDED
      ? [html("p", { class: "outline quiet" }, overview.outline)]
      : []),
    ...drawCharts(run),
    html("div", { class: "columns" }, drawTable(run), drawState(state, overview.program)),
  );
  return [section, ...drawShares(overview)];
}
