/** The extension's side of the run view. It follows the cursor, unless it is pinned. */

import * as vscode from "vscode";
import type { Connection } from "./connection";
import { debug } from "./debug/launching";
import { Panel } from "./panel";
import { queryAt } from "./places";
import type { DocumentStatus, FromView, Overview, Row, RunScene, State, Witness } from "./protocol";
import { RunMarks } from "./runMarks";

const REFRESH_MILLISECONDS = 60;
const ROWS = 120n;
const ROWS_TO_SPARE = 12n;

/** The ids of a witness's runs, by slot. */
function slotsOf({ runs, passing, front }: Witness): Map<string, string> {
  const corners = (front?.corners ?? []).map(({ run }, i) => [`corner ${i}`, run] as const);
  const own = runs.map(({ id }, index) => [`run ${index}`, id] as const);
  const all = [...corners, ["passing", passing] as const, ...own];
  return new Map(all.flatMap(([slot, id]) => (id ? [[slot, id]] : [])));
}

export class RunPanel extends Panel<RunScene> {
  isPinned = false;
  private readonly marks = new RunMarks();
  private n = 4;
  private slot = "";
  private step: bigint | undefined;
  private scene: RunScene | undefined;
  /** The names of the document's queries, when this one was last among them. */
  private names: string[] = [];
  private shown = "";

  constructor(
    home: vscode.Uri,
    connection: Connection,
    uri: string,
    public name: string,
  ) {
    super(home, connection, uri, "run", REFRESH_MILLISECONDS);
    this.subscriptions.push(
      this.marks,
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => this.follow(textEditor)),
      vscode.window.onDidChangeActiveTextEditor((editor) => this.follow(editor)),
      connection.onStatus((changed) => {
        const editor = vscode.window.activeTextEditor;
        if (changed !== this.uri && changed === editor?.document.uri.toString()) {
          this.follow(editor);
        }
      }),
    );
  }

  show(uri: string, name: string): void {
    if (uri !== this.uri || name !== this.name) {
      [this.name, this.slot, this.step, this.scene, this.names] = [
        name,
        "",
        undefined,
        undefined,
        [],
      ];
      this.forget();
      this.moveTo(uri);
    }
  }

  protected get subject(): string {
    return `Run: ${this.name}`;
  }

  /** In another file, its first query stands in for one under the cursor. */
  private follow(editor: vscode.TextEditor | undefined): void {
    if (this.isPinned || !editor || editor !== vscode.window.activeTextEditor) {
      return;
    }
    const uri = editor.document.uri.toString();
    const queries = this.connection.statusOf(editor.document)?.queries ?? [];
    const places = [this.scene?.run?.state.last, ...(this.scene?.run?.state.frames ?? [])];
    const isVisited = places.some(
      (each) => each && vscode.Uri.parse(each.place.uri).toString() === uri,
    );
    const other = uri === this.uri || isVisited ? undefined : queries[0];
    const query = queryAt(queries, editor.selection.active.line) ?? other;
    if (query && !(uri === this.uri && query.name === this.renamed(queries.map((q) => q.name)))) {
      this.show(uri, query.name);
    }
  }

  /** A query that has lost its name is the one new name in its place. */
  private renamed(names: string[]): string {
    const successor = names[this.names.indexOf(this.name)];
    const isRenamed = !names.includes(this.name) && successor && !this.names.includes(successor);
    return isRenamed ? successor : this.name;
  }

  protected override edited(): void {
    this.marks.show(undefined);
    super.edited();
  }

  protected isAffected(): boolean {
    const status = this.document && this.connection.statusOf(this.document);
    const before = this.shown;
    this.shown = JSON.stringify([
      status?.version,
      status?.queries.find(({ name }) => name === this.name),
    ]);
    return this.shown !== before;
  }

  protected async fetch(token: vscode.CancellationToken): Promise<RunScene> {
    const { uri, n } = this;
    this.isAffected();
    this.marks.show(undefined);
    const status = await this.connection.request<DocumentStatus>("rprs/status", { uri }, token);
    const names = status.queries.map(({ name }) => name);
    if (!token.isCancellationRequested) {
      this.name = this.renamed(names);
      this.names = names.includes(this.name) ? names : this.names;
    }
    const params = { uri, name: this.name, n, brief: true };
    const witness = await this.connection.request<Witness>("rprs/witness", params, token);
    const isUnsettled = ["running", "waiting", "blocked"].includes(witness.status);
    if (this.scene && isUnsettled && !slotsOf(witness).size) {
      throw new Error(witness.status === "blocked" ? "the text has an error" : witness.label);
    }
    return this.sceneOf(witness, token);
  }

  private async sceneOf(witness: Witness, token: vscode.CancellationToken): Promise<RunScene> {
    const slots = slotsOf(witness);
    const slot = slots.has(this.slot) ? this.slot : ([...slots.keys()][0] ?? "");
    const scene: RunScene = {
      uri: this.uri,
      witness,
      n: this.n,
      isPinned: this.isPinned,
      slot,
      run: null,
    };
    const [run, last] = [slots.get(slot), this.scene];
    try {
      const known = last?.witness === witness && last.slot === slot ? last.run : null;
      scene.run = run ? await this.read(run, known, token) : null;
    } catch (error) {
      scene.problem = (error as Error).message;
    }
    if (!token.isCancellationRequested) {
      this.scene = scene;
      this.marks.show(
        this.isOpen ? (scene.run ?? undefined) : undefined,
        last?.witness === witness,
      );
    }
    return scene;
  }

  private async read(run: string, known: RunScene["run"], token: vscode.CancellationToken) {
    const ask = <Result>(method: string, params: object = {}) =>
      this.connection.request<Result>(method, { run, ...params }, token);
    const overview = known?.overview ?? (await ask<Overview>("rprs/run"));
    const length = BigInt(overview.length);
    const wanted = this.step ?? BigInt(overview.violation ?? (overview.ending ? length : 0));
    const step = wanted > length ? length : wanted < 0n ? 0n : wanted;
    const has = (near: bigint) =>
      near < 0n || near > length || known?.rows.some((row) => BigInt(row.step) === near);
    const isListed = [step - ROWS_TO_SPARE, step, step + ROWS_TO_SPARE].every(has);
    const rowsFrom = (first: bigint) =>
      ask<Row[]>("rprs/steps", { first: String(first), count: Number(ROWS) });
    let rows =
      known && isListed ? known.rows : await rowsFrom(step > ROWS / 2n ? step - ROWS / 2n : 0n);
    if (!rows.some((row) => BigInt(row.step) === step)) {
      rows = await rowsFrom(step);
    }
    return { overview, rows, state: await ask<State>("rprs/state", { step: String(step) }) };
  }

  protected async handle(message: FromView): Promise<unknown> {
    const scene = this.scene;
    if (message.kind === "copy") {
      return vscode.env.clipboard.writeText(message.text);
    } else if (message.kind === "debug" && scene) {
      const run = slotsOf(scene.witness).get(scene.slot);
      const { version } = scene.witness;
      return debug(this.uri, { query: this.name, run, step: scene.run?.state.step, version });
    } else if (message.kind === "sample") {
      [this.n, this.slot] = [message.n, "run 0"];
      return this.refresh();
    } else if (message.kind === "pin") {
      this.isPinned = !this.isPinned;
    } else if (message.kind === "slot") {
      [this.slot, this.step] = [message.slot, undefined];
    } else if (message.kind === "step") {
      this.step = BigInt(message.step);
    }
    return this.refresh(async (token) => {
      const isCurrent = scene && scene.witness.version === this.document?.version;
      const moved = isCurrent ? await this.sceneOf(scene.witness, token) : undefined;
      // The server keeps only the runs that were read last.
      return moved && !moved.problem ? moved : this.fetch(token);
    });
  }
}
