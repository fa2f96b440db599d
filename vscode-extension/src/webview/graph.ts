/** The views that Graphviz draws: the picture of a model, and a transducer. */

import { instance } from "@viz-js/viz";
import type { GraphScene, Model, Transducer } from "../protocol";
import { panAndZoom } from "./canvas";
import { button, html, send, startView, type Child } from "./dom";

// Graphviz runs on this page's own thread, and a larger graph would freeze it.
const MOST_STATES = 60;
const MOST_EDGES = 400;
/** Room between a transducer's edges and their labels, and around the whole. */
const SPACIOUS = { graphAttributes: { nodesep: 0.6, ranksep: 0.7, pad: 0.4 } };
const graphviz = instance();

function header(name: string, facts: string, ...tools: HTMLElement[]): HTMLElement {
  const title = html("h1", {}, name, " ", html("span", { class: "verdict" }, facts));
  return html("header", {}, title, html("div", { class: "tools" }, ...tools));
}

const exporting = () => button("Export…", () => send({ kind: "export" }));
const saving = (render: () => string) =>
  button("Save as SVG", () => send({ kind: "save", svg: render() }));

async function drawTransducer({ name, dot, states, edges, exact, counters }: Transducer) {
  const facts = `${states} states, ${edges} edges, ${exact ? "exact costs" : "equivalent, not exact"}`;
  if (states > MOST_STATES || edges > MOST_EDGES) {
    return [
      header(name, facts, exporting()),
      html("p", { class: "problem" }, "This transducer is too large to draw here."),
    ];
  }
  const viz = await graphviz;
  const { canvas, tools } = panAndZoom(viz.renderSVGElement(dot, SPACIOUS));
  const save = saving(() => viz.renderString(dot, { ...SPACIOUS, format: "svg" }));
  const costs = counters.length
    ? ` ${counters.join(", ")} ${counters.length > 1 ? "are" : "is"} the transducer's own, and not the model's: the words cost the highest value of any counter, on their cheapest path.`
    : "";
  const legend = `An edge reads one symbol of each word, and _ pads the shorter ones.${costs}`;
  return [
    header(name, facts, ...tools, save, exporting()),
    canvas,
    html("p", { class: "legend quiet" }, legend),
  ];
}

/** Graphviz writes one `text` for each line of a label. */
function linkToSource(picture: SVGSVGElement, places: Model["places"]): void {
  picture.querySelectorAll("title").forEach((title) => title.remove());
  for (const [id, own] of Object.entries(places)) {
    const group = picture.getElementById(id) as SVGElement | null;
    const texts: EventTarget[] = [...(group?.querySelectorAll("text") ?? [])];
    const go = ({ target }: Event) => {
      const place = (target && own[texts.indexOf(target)]) ?? own[0];
      if (place) {
        send({ kind: "reveal", place });
      }
    };
    if (group && own[0]) {
      group.setAttribute("tabindex", "0");
      group.setAttribute("role", "link");
      group.addEventListener("click", go);
      group.addEventListener("keydown", (event) => event.key === "Enter" && go(event));
    }
  }
}

function drawDefinitions({ definitions }: Model, file: string): HTMLElement[] {
  const buttons = definitions.map((definition) =>
    button(definition, () => send({ kind: "transducer", definition })),
  );
  const offer = buttons.length ? " Its relations and defs can be drawn as transducers:" : "";
  return [
    header(file, ""),
    html("p", { class: "quiet" }, `This spec has no rules and no procedures.${offer}`),
    html("div", { class: "tools" }, ...buttons),
  ];
}

async function drawModel({ dot, program, nodes, leftOut, guilty, places }: Model, file: string) {
  const viz = await graphviz;
  const picture = viz.renderSVGElement(dot);
  linkToSource(picture, places);
  const { canvas, tools } = panAndZoom(picture);
  const whole = program ? "the calls between procedures" : "the rules between heads";
  const part = `${nodes} of ${(nodes + leftOut).toLocaleString("en")} ${program ? "procedures" : "heads"}, around the cursor or the witness`;
  const save = saving(() => viz.renderString(dot, { format: "svg" }));
  const transducer = program ? [] : [button("Transducer", () => send({ kind: "transducer" }))];
  const key = (isThere: unknown, kind: string, text: string) =>
    isThere ? [html("span", { class: `key ${kind}` }, text)] : [];
  const legend = html(
    "p",
    { class: "legend quiet" },
    ...key(guilty, "guilty", guilty?.replaceAll("`", "") ?? ""),
    ...key(
      picture.querySelector('[stroke-dasharray="5,2"]'),
      "later",
      "left below the top, for later",
    ),
    ...key(picture.querySelector('[stroke-dasharray="1,5"]'), "matches", "a head that may apply"),
    html(
      "span",
      {},
      `${program ? "An entry has a double border. " : ""}A click goes to the source.`,
    ),
  );
  return [
    header(file, leftOut ? part : whole, ...tools, save, exporting(), ...transducer),
    canvas,
    legend,
  ];
}

startView((scene: GraphScene): Child[] | Promise<Child[]> => {
  if ("transducer" in scene) {
    return drawTransducer(scene.transducer);
  }
  return (scene.model.nodes ? drawModel : drawDefinitions)(scene.model, scene.file);
});
