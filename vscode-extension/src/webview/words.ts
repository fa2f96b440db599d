/** Words and families as text. */

import type { Pattern } from "../protocol";
import { html, type Child } from "./dom";

const RESERVED = new Set(
  `symbols counters rule set universe relation def query eps empty any in via within possible
  not and or implies forall exists true false reach from worst expect _ ε`.split(/\s+/),
);

/** A symbol as a spec needs it. A member of a family keeps its indices. */
export function spell(name: string): string {
  return /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_']*(\[[^\]`]+\])?$/u.test(name) && !RESERVED.has(name)
    ? name
    : `\`${name}\``;
}

/** With a separator between thousands. */
export function grouped(number: string | bigint): string {
  return BigInt(number).toLocaleString("en");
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
