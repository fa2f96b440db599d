/** Words and families as text. */

import type { Pattern } from "../protocol";
import { html, type Child } from "./dom";

const RESERVED = new Set(
  `symbols counters rule set universe relation def query eps empty any in via within possible
  not and or implies forall exists true false reach from worst expect _ ε`.split(/\s+/),
);

/** A name as a spec needs it, so that a copied stack can be pasted into a query. */
export function spell(name: string): string {
  return /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_']*$/u.test(name) && !RESERVED.has(name)
    ? name
    : `\`${name}\``;
}

export function wordText(word: string[]): string {
  return word.map(spell).join(" ") || "eps";
}

export function drawPattern(pattern: Pattern): Child[] {
  const parts = pattern.map((part) =>
    typeof part === "string"
      ? spell(part)
      : html(
          "span",
          {},
          html("mark", { title: "stands n times" }, ...drawPattern(part.repeat)),
          html("sup", {}, "n"),
        ),
  );
  return parts.length ? parts.flatMap((part, index) => (index ? [" ", part] : [part])) : ["eps"];
}
