/** Builds a view's page. A string child becomes a text node, so users' names stay text. */

import type { FromView, Place, ToView } from "../protocol";

declare function acquireVsCodeApi(): { postMessage(message: FromView): void };

const host = acquireVsCodeApi();
type Attributes = Record<string, string | number>;
export type Child = Node | string;

export function send(message: FromView): void {
  host.postMessage(message);
}

function fill<Made extends Element>(made: Made, attributes: Attributes, children: Child[]): Made {
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, String(value)));
  children.forEach((child) => made.append(child));
  return made;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(
  text: string,
  action: () => void,
  attributes: Attributes = {},
): HTMLButtonElement {
  const made = html("button", { type: "button", ...attributes }, text);
  made.addEventListener("click", action);
  return made;
}

/** Draws whatever data arrives, keeps the focus where it was, and marks a page that is stale. */
export function startView<Data>(
  draw: (data: Data) => Child[] | Promise<Child[]>,
  { drawn, followsWidth }: { drawn?: () => void; followsWidth?: boolean } = {},
): void {
  const main = document.querySelector("main");
  const notice = document.getElementById("notice");
  let latest = 0;
  let last: Data | undefined;

  async function show(data: Data | undefined): Promise<void> {
    const turn = ++latest;
    last = data;
    const children = data && (await draw(data));
    if (children && turn === latest) {
      const focused = document.activeElement?.id;
      main?.replaceChildren(...children);
      document.getElementById(focused ?? "")?.focus({ preventScroll: true });
      drawn?.();
    }
  }

  window.addEventListener("message", ({ data: message }: MessageEvent<ToView<Data>>) => {
    main?.classList.toggle("stale", message.kind === "stale");
    notice?.replaceChildren(message.kind === "stale" ? message.text : "");
    if (message.kind !== "stale") {
      void show(message.kind === "data" ? message.data : undefined);
    }
    if (message.kind === "problem") {
      main?.replaceChildren(html("p", { class: "problem" }, message.text));
    }
  });
  if (followsWidth) {
    window.addEventListener("resize", () => void show(last));
  }
  send({ kind: "ready" });
}

export function link(text: string, place: Place): HTMLButtonElement {
  const title = `Go to line ${place.range.start.line + 1}`;
  return button(text, () => send({ kind: "reveal", place }), { class: "link", title });
}

export function table(
  attributes: Attributes,
  headings: HTMLElement[],
  rows: HTMLElement[],
): HTMLTableElement {
  const head = html("thead", {}, html("tr", {}, ...headings));
  return html("table", attributes, head, html("tbody", {}, ...rows));
}

export function numberCell(tag: "td" | "th", text: string): HTMLElement {
  return html(tag, { class: "number" }, text);
}
