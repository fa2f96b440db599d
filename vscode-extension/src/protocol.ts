/** The server's custom messages, as docs/protocol.md describes them, and those of the views. */

export type Status = "holds" | "fails" | "unknown" | "running" | "waiting" | "blocked";

export interface Position {
  line: number;
  character: number;
}

export interface QueryStatus {
  name: string;
  lines: [number, number];
  range: { start: Position; end: Position };
  status: Status;
  label: string;
  notes: { label: string; text: string; parts: string[] }[];
}

export interface DocumentStatus {
  uri: string;
  version: number;
  queries: QueryStatus[];
}

export type Pattern = (string | { repeat: Pattern })[];

export interface Place {
  uri: string;
  range: { start: Position; end: Position };
}

export interface Witness extends QueryStatus {
  version: number;
  program: boolean;
  family: { name: string; pattern: Pattern }[];
  samples: { n: number; cost: string | null; bounding?: string | null }[];
  compared: [string, string] | null;
  runs: { id: string }[];
  passing: string | null;
  front: { counters: string[]; corners: { limits: string[]; run: string | null }[] } | null;
}

export interface Series {
  name: string;
  peak: string;
  /** A step, the highest value since the point before, and the value after the step. */
  points: [string, string, string][];
  limits: { kind: "given" | "expect" | "within" | "corner" | "bound"; value: string }[];
}

export interface Share {
  counter: string;
  name: string;
  place: Place;
  amount: string;
  times: string;
}

export interface Overview {
  title: string;
  length: string;
  program: boolean;
  game: boolean;
  outline: string | null;
  ending: string | null;
  peak: string | null;
  violation: string | null;
  series: Series[];
  shares: Share[];
}

export interface Row {
  step: string;
  name: string | null;
  place: Place | null;
  owner: string | null;
  changes: string | null;
  stack: string;
  values: string[];
  peaks: string[];
}

export interface Binding {
  name: string;
  value: string;
}

export interface State {
  step: string;
  height: number;
  stack: string[];
  globals: Binding[];
  frames: { name: string; place: Place; locals: Binding[] }[];
  counters: Binding[];
  last: { name: string; place: Place } | null;
  next: { name: string; place: Place } | null;
}

export interface Choice {
  label: string;
  detail: string;
  owner: string | null;
}

export interface Stop extends State {
  reason: "entry" | "step" | "goto" | "breakpoint" | "pause" | "exception" | "choice";
  message: string | null;
  length: string | null;
  game: boolean;
  parameters: Binding[];
  choices?: Choice[];
}

export interface Starts {
  starts: string[];
  complete: boolean;
  program: boolean;
  game: boolean;
}

export interface Plot {
  constant: string;
  current: string;
  rows: {
    at: string;
    queries: {
      name: string;
      status: Status;
      label: string;
      value: string | null;
      limit: string | null;
      reason: string | null;
    }[];
  }[];
}

export interface Model {
  dot: string;
  program: boolean;
  nodes: number;
  leftOut: number;
  definitions: string[];
  guilty: string | null;
  places: Record<string, (Place | null)[]>;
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
  counters: string[];
}

/** What the run view draws: a witness, one of its runs, and some rows around one step. */
export interface RunScene {
  uri: string;
  witness: Witness;
  n: number;
  isPinned: boolean;
  /** Names the chosen run among the witness's, in the same way after an edit. */
  slot: string;
  run: { overview: Overview; rows: Row[]; state: State } | null;
  problem?: string;
}

export type GraphScene = { model: Model; file: string } | { transducer: Transducer };

/** From the extension to a view. After `stale`, it keeps what it has and says why that is old. */
export type ToView<Data> =
  | { kind: "data"; data: Data }
  | { kind: "stale"; text: string }
  | { kind: "problem"; text: string };

/** From a view to the extension. */
export type FromView =
  | { kind: "ready" | "export" | "pin" | "debug" | "range" }
  | { kind: "transducer"; definition?: string }
  | { kind: "reveal"; place: Place }
  | { kind: "copy"; text: string }
  | { kind: "sample"; n: number }
  | { kind: "slot"; slot: string }
  | { kind: "step"; step: string }
  | { kind: "save"; svg: string };
