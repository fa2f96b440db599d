/** A drawing with pan and zoom. */

import { button, html } from "./dom";

const ZOOM = 1.25;
const PAN = 60;
const LARGEST_SCALE = 1.5;
const DRAG_PIXELS = 4;
const ALPHABET = "abcdefghijklmnopqrstuvwxyz";
const ALPHABET_IN_HELVETICA = 1273;

/** Graphviz leaves room for Helvetica, and the font that stands in for it may be wider. */
function fitText(picture: SVGSVGElement): void {
  const pen = document.createElement("canvas").getContext("2d");
  if (pen) {
    pen.font = "100px Helvetica, sans-serif";
    const factor = Math.min(1, ALPHABET_IN_HELVETICA / pen.measureText(ALPHABET).width);
    for (const text of picture.querySelectorAll("text")) {
      text.setAttribute("font-size", String(Number(text.getAttribute("font-size")) * factor));
    }
  }
}

export function panAndZoom(picture: SVGSVGElement): { canvas: HTMLElement; tools: HTMLElement[] } {
  const canvas = html(
    "div",
    {
      id: "canvas",
      tabindex: 0,
      role: "group",
      "aria-label": "The drawing. The arrow keys pan; plus and minus zoom.",
    },
    picture,
  );
  fitText(picture);
  picture.removeAttribute("width");
  picture.removeAttribute("height");
  const box = picture.viewBox.baseVal;
  const spare = (room: number, size: number) => Math.max(0, room / LARGEST_SCALE - size);
  const [wider, taller] = [spare(innerWidth, box.width), spare(innerHeight - 120, box.height)];
  box.x -= wider / 2;
  box.y -= taller / 2;
  box.width += wider;
  box.height += taller;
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
  // A captured pointer clicks on the canvas, so only a real drag captures it.
  let pressed = new DOMPoint();
  canvas.addEventListener("pointerdown", (event) => (pressed = new DOMPoint(event.x, event.y)));
  canvas.addEventListener("pointermove", (event) => {
    if (canvas.hasPointerCapture(event.pointerId)) {
      pan(-event.movementX, -event.movementY);
    } else if (
      event.buttons &&
      Math.hypot(event.x - pressed.x, event.y - pressed.y) > DRAG_PIXELS
    ) {
      canvas.setPointerCapture(event.pointerId);
    }
  });
  const tools = [
    button("−", () => zoom(1 / ZOOM), { "aria-label": "Zoom out" }),
    button("+", () => zoom(ZOOM), { "aria-label": "Zoom in" }),
    button("Fit", fit),
  ];
  return { canvas, tools };
}
