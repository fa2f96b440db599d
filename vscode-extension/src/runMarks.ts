/** What the run view marks in the source: the chosen step, and each line's share of the peak. */

import * as vscode from "vscode";
import { editorsOf, toRange } from "./places";
import type { Overview, Place, State } from "./protocol";

export class RunMarks implements vscode.Disposable {
  private readonly step = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.findMatchHighlightBackground"),
    overviewRulerColor: new vscode.ThemeColor("editorOverviewRuler.findMatchForeground"),
    borderRadius: "2px",
  });
  private readonly share = vscode.window.createTextEditorDecorationType({
    after: {
      margin: "0 0 0 2em",
      fontStyle: "italic",
      color: new vscode.ThemeColor("editorCodeLens.foreground"),
    },
  });
  private readonly listener = vscode.window.onDidChangeVisibleTextEditors(() => this.draw());
  private run: { overview: Overview; state: State } | undefined;

  dispose(): void {
    vscode.Disposable.from(this.step, this.share, this.listener).dispose();
    this.run = undefined;
  }

  show(run: typeof this.run, scrolls = false): void {
    this.run = run;
    this.draw();
    const place = this.place;
    for (const editor of scrolls && place ? editorsOf(place.uri) : []) {
      editor.revealRange(
        toRange(place!.range),
        vscode.TextEditorRevealType.InCenterIfOutsideViewport,
      );
    }
  }

  private get place(): Place | undefined {
    return this.run?.state.last?.place;
  }

  private draw(): void {
    const { shares = [], series = [] } = this.run?.overview ?? {};
    for (const editor of vscode.window.visibleTextEditors) {
      const isHere = (place: Place) => editorsOf(place.uri).includes(editor);
      const step = this.place && isHere(this.place) ? [toRange(this.place.range)] : [];
      editor.setDecorations(this.step, step);
      const notes = shares
        .filter(({ place }) => isHere(place) && place.range.start.line < editor.document.lineCount)
        .map(({ place, counter, amount }) => {
          const { end } = editor.document.lineAt(place.range.start.line).range;
          const peak = series.find(({ name }) => name === counter)?.peak;
          const contentText = `${amount} of ${peak} ${counter}`;
          return { range: new vscode.Range(end, end), renderOptions: { after: { contentText } } };
        });
      editor.setDecorations(this.share, notes);
    }
  }
}
