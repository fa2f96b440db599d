/** The plot view: each query's value against a constant. */

import type { Plot } from "../protocol";
import { drawChart, type Point } from "./chart";
import { button, html, numberCell, send, startView, table, type Child } from "./dom";
import { grouped } from "./words";

/** The line breaks where a query has no value. */
function drawQuery({ constant, current, rows }: Plot, name: string): HTMLElement[] {
  const pieces: Point[][] = [[]];
  const limits = new Set<string | null>();
  for (const { at, queries } of rows) {
    const query = queries.find((each) => each.name === name);
    limits.add(query?.limit ?? null);
    if (query?.value) {
      pieces.at(-1)?.push([Number(at), Number(query.value)]);
    } else {
      pieces.push([]);
    }
  }
  const [limit] = limits.size === 1 ? limits : [];
  const chart = drawChart({
    title: `${name} against ${constant}`,
    xLabel: constant,
    lines: [{ name, pieces, dots: pieces.flat() }],
    limits: limit ? [{ value: Number(limit), label: `expected at most ${grouped(limit)}` }] : [],
    span: [Number(rows[0]?.at), Number(rows.at(-1)?.at)],
    at: Number(current),
  });
  return pieces.flat().length ? [chart] : [];
}

function draw(plot: Plot): Child[] {
  const { constant, current, rows } = plot;
  const names = [...new Set(rows.flatMap(({ queries }) => queries.map(({ name }) => name)))];
  const body = rows.map(({ at, queries }) => {
    const cells = names.map((name) => {
      const { value, label = "", status = "", reason } = queries.find((q) => q.name === name) ?? {};
      const title = reason ?? (status === "fails" ? "fails" : "");
      return html("td", { class: `number ${status}`, title }, value ? grouped(value) : label);
    });
    return html("tr", { "aria-selected": String(at === current) }, numberCell("td", at), ...cells);
  });
  const title = html(
    "h1",
    {},
    `Each query against ${constant} `,
    html("span", { class: "verdict" }, `now ${current}`),
  );
  const values = table(
    {},
    [constant, ...names].map((name) => numberCell("th", name)),
    body,
  );
  return [
    html(
      "header",
      { class: "title" },
      title,
      button("Range…", () => send({ kind: "range" })),
    ),
    ...names.flatMap((name) => drawQuery(plot, name)),
    html("section", { class: "values" }, names.length ? values : "There is no query to plot."),
  ];
}

startView(draw, { followsWidth: true });
