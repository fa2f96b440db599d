/** Builds a view's page. A string child becomes a text node, so users' names stay text. */

import type { FromView, ToView } from "../protocol";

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
export function startView<Data>(draw: (data: Data) => Child[] | Promise<Child[]>): void {
  const main = document.querySelector("main");
  const notice = document.getElementById("notice");
  let latest = 0;

  async function receive(message: ToView<Data>): Promise<void> {
    const turn = ++latest;
    const children = message.kind === "data" ? await draw(message.data) : [];
    if (!main || !notice || turn !== latest) {
      return;
    }
    main.classList.toggle("stale", message.kind === "stale");
    notice.textContent = { data: "", stale: "Out of date; updating…", problem: "" }[message.kind];
    if (message.kind !== "stale") {
      const focused = document.activeElement?.id;
      main.replaceChildren(
        ...(message.kind === "problem"
          ? [html("p", { class: "problem" }, message.text)]
          : children),
      );
      document.getElementById(focused ?? "")?.focus();
    }
  }

  window.addEventListener(
    "message",
    (event: MessageEvent<ToView<Data>>) => void receive(event.data),
  );
  send({ kind: "ready" });
}
