/** The server's custom messages, as docs/protocol.md describes them, and those of the views. */

export type Status = "holds" | "fails" | "unknown" | "running" | "waiting" | "blocked";

export interface Position {
  line: number;
  character: number;
}

export interface QueryStatus {
  name: string;
  range: { start: Position; end: Position };
  status: Status;
  label: string;
  notes: { label: string; text: string }[];
}

export interface DocumentStatus {
  uri: string;
  version: number;
  queries: QueryStatus[];
}

export type Pattern = (string | { repeat: Pattern })[];

export interface Step {
  line: number;
  label: string | null;
  popped: number;
  pushed: string[];
  values: string[];
  peaks: string[];
}

export interface Run {
  title: string;
  start: string[];
  cost: string;
  truncated: boolean;
  counters: string[];
  steps: Step[];
}

export interface Witness extends QueryStatus {
  value: string | null;
  limit: string | null;
  assignment: { name: string; word: string[] }[];
  family: { name: string; pattern: Pattern }[];
  samples: { n: number; cost: string | null }[];
  runs: Run[];
}

export interface Selector {
  definition?: string;
  query?: string;
}

export interface Transducer {
  name: string;
  dot: string;
  states: number;
  edges: number;
  exact: boolean;
}

/** From the extension to a view. */
export type ToView<Data> =
  { kind: "data"; data: Data } | { kind: "stale" } | { kind: "problem"; text: string };

/** From a view to the extension. */
export type FromView =
  | { kind: "ready" }
  | { kind: "reveal"; line: number }
  | { kind: "copy"; text: string }
  | { kind: "sample"; n: number }
  | { kind: "save"; svg: string }
  | { kind: "export" };
