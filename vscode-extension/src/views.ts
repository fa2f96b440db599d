/** The open views. Asking for one again brings it forward. */

import type * as vscode from "vscode";
import type { Connection } from "./connection";
import { ModelPanel } from "./modelPanel";
import type { Panel } from "./panel";
import { PlotPanel, askRange } from "./plotPanel";
import type { Selector } from "./protocol";
import { RunPanel } from "./runPanel";
import { TransducerPanel } from "./transducerPanel";

export class Views {
  private panels: Panel<unknown>[] = [];

  constructor(
    private readonly home: vscode.Uri,
    private readonly connection: Connection,
  ) {}

  showRun(uri: string, name: string): void {
    const open = this.all(RunPanel);
    const panel =
      open.find((each) => each.uri === uri && each.name === name) ??
      open.find((each) => !each.isPinned);
    panel?.show(uri, name);
    this.present(panel, () => new RunPanel(this.home, this.connection, uri, name));
  }

  showModel(uri: string): void {
    const panel = this.all(ModelPanel).find((each) => each.uri === uri);
    this.present(panel, () => new ModelPanel(this.home, this.connection, uri));
  }

  showTransducer(uri: string, { definition, query }: Selector): void {
    const panel = this.all(TransducerPanel).find(
      ({ uri: own, selector }) =>
        own === uri && selector.definition === definition && selector.query === query,
    );
    this.present(
      panel,
      () => new TransducerPanel(this.home, this.connection, uri, { definition, query }),
    );
  }

  async plotConstant(uri: string, constant: string): Promise<void> {
    const range = await askRange(this.connection, uri, constant);
    if (range) {
      const panel = this.all(PlotPanel).find(
        (each) => each.uri === uri && each.constant === constant,
      );
      panel?.show(range);
      this.present(panel, () => new PlotPanel(this.home, this.connection, uri, constant, range));
    }
  }

  private all<Kind extends Panel<unknown>>(kind: new (...args: never[]) => Kind): Kind[] {
    this.panels = this.panels.filter((panel) => panel.isOpen);
    return this.panels.filter((panel): panel is Kind => panel instanceof kind);
  }

  private present(existing: Panel<unknown> | undefined, create: () => Panel<unknown>): void {
    if (existing) {
      existing.reveal();
    } else {
      this.panels.push(create());
    }
  }
}
