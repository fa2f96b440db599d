/** The transducer view: Graphviz's drawing, with pan and zoom. */

import { instance } from "@viz-js/viz";
import type { Transducer } from "../protocol";
import { button, html, send, startView, type Child } from "./dom";

// Graphviz runs on this page's own thread, and a larger graph would freeze it.
const MOST_STATES = 60;
const MOST_EDGES = 400;
const ZOOM = 1.25;
const PAN = 60;
const graphviz = instance();

function panAndZoom(picture: SVGSVGElement): { canvas: HTMLElement; tools: HTMLElement[] } {
  const canvas = html(
    "div",
    {
      id: "canvas",
      tabindex: 0,
      role: "img",
      "aria-label": "The transducer. The arrow keys pan; plus and minus zoom.",
    },
    picture,
  );
  picture.removeAttribute("width");
  picture.removeAttribute("height");
  const box = picture.viewBox.baseVal;
  const whole = { x: box.x, y: box.y, width: box.width, height: box.height };

  function pan(right: number, down: number): void {
    const scale = picture.getScreenCTM()?.a ?? 1;
    box.x += right / scale;
    box.y += down / scale;
  }

  function zoom(
    factor: number,
    at = new DOMPoint(box.x + box.width / 2, box.y + box.height / 2),
  ): void {
    box.x = at.x - (at.x - box.x) / factor;
    box.y = at.y - (at.y - box.y) / factor;
    box.width /= factor;
    box.height /= factor;
  }

  const fit = () => void Object.assign(box, whole);
  const keys: Record<string, () => void> = {
    ArrowLeft: () => pan(-PAN, 0),
    ArrowRight: () => pan(PAN, 0),
    ArrowUp: () => pan(0, -PAN),
    ArrowDown: () => pan(0, PAN),
    "+": () => zoom(ZOOM),
    "=": () => zoom(ZOOM),
    "-": () => zoom(1 / ZOOM),
    "0": fit,
  };
  canvas.addEventListener("keydown", (event) => keys[event.key]?.());
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(
      picture.getScreenCTM()?.inverse(),
    );
    zoom(ZOOM ** (-event.deltaY / 100), at);
  });
  canvas.addEventListener("pointerdown", (event) => canvas.setPointerCapture(event.pointerId));
  canvas.addEventListener("pointermove", (event) => {
    if (canvas.hasPointerCapture(event.pointerId)) {
      pan(-event.movementX, -event.movementY);
    }
  });
  const tools = [
    button("−", () => zoom(1 / ZOOM), { "aria-label": "Zoom out" }),
    button("+", () => zoom(ZOOM), { "aria-label": "Zoom in" }),
    button("Fit", fit),
  ];
  return { canvas, tools };
}

async function draw({ name, dot, states, edges, exact }: Transducer): Promise<Child[]> {
  const facts = `${states} states, ${edges} edges, ${exact ? "exact costs" : "equivalent, not exact"}`;
  const title = html("h1", {}, name, " ", html("span", { class: "verdict" }, facts));
  const exporting = button("Export…", () => send({ kind: "export" }));
  if (states > MOST_STATES || edges > MOST_EDGES) {
    return [
      title,
      html("p", { class: "problem" }, "This transducer is too large to draw here."),
      html("p", {}, exporting),
    ];
  }
  const viz = await graphviz;
  const { canvas, tools } = panAndZoom(viz.renderSVGElement(dot));
  const saving = button("Save as SVG", () =>
    send({ kind: "save", svg: viz.renderString(dot, { format: "svg" }) }),
  );
  return [
    html("header", {}, title, html("div", { class: "tools" }, ...tools, saving, exporting)),
    canvas,
  ];
}

startView(draw);
