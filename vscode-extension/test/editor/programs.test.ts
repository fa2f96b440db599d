/** The views and the debugger on programs, in a real VS Code. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { barePython, started } from "./workbench";

const ROVER = `const LEGS = 3
counters battery wear
proc leg() {
  choose {
    case { inc battery 5 }
    case {
      inc battery 2; inc wear 3
      weather: if * { inc battery 6 }
    }
  }
}
proc main() {
  for stage in 1..LEGS { leg() }
}
query careless measuring battery: worst from main() expect <= 20
query safe measuring battery against weather: reach {done} from main()
query options trading battery, wear: reach {done} from main()
`;
const LIBRARY = `const N = 60
symbols a[0..N]
counters c
rule split(i: 1..N): a[i] -> a[i - 1] a[i - 1]
rule leaf: a[0] -> eps [inc c]
`;
const FAULTY = `counters requests
var open: 0..1 = 0
proc sync() {
  inc requests
  if * { sync() }
}
proc main() {
  open += 1
  open += 1
}
query burst: worst from sync()
query depth: deepest from main()
`;
const files = {
  "rover.rprs": ROVER,
  "library.rprs": LIBRARY,
  "long.rprs": 'import "library.rprs"\nquery all: worst from a[N]\n',
  "faulty.rprs": FAULTY,
};

test("programs, their views and the debugger", async (t) => {
  const bench = await started(t, { files, programs: barePython });
  const { page } = bench;
  const step = (name: string, body: () => Promise<void>) => bench.step(t, name, body);
  const chosen = (text: string) =>
    bench.view.locator('#steps [aria-selected="true"]', { hasText: text }).waitFor();
  const tab = (text: string) => page.locator(".tab", { hasText: text }).first();
  const variable = (name: string, value: string | bigint) =>
    page.locator(`.debug-variables [aria-label="${name}, value ${value}"]`).waitFor();
  const stoppedAt = (step: string) =>
    page
      .locator(".debug-pane .call-stack-state-message", {
        hasText: new RegExp(`step ${step}( |$)`),
      })
      .waitFor();
  const press = async (title: string) =>
    page.locator(`.part.sidebar a[aria-label^="${title}"]:not(.disabled)`).first().click();
  const session = page.locator('.part.sidebar a[aria-label^="Stop"]');
  const stop = async () => {
    await press("Stop");
    await session.waitFor({ state: "detached" });
  };
  const breakIf = async (line: number, condition: string) => {
    await bench.goTo(line, 1);
    await bench.command("Debug: Add Conditional Breakpoint");
    await page.locator(".breakpoint-widget .monaco-editor.focused").waitFor();
    await page.keyboard.insertText(condition);
    await page.keyboard.press("Enter");
    await page.locator(".codicon-debug-breakpoint-conditional").first().waitFor();
  };

  await step("the lenses catch up when a view opens at once", async () => {
    await page.locator('.editor-actions [aria-label^="Show Model"]').click();
    await bench.lens("cost 15").waitFor();
    await bench.command("View: Close Primary Side Bar");
  });

  await step("a click in the picture goes to the source", async () => {
    await bench.view.locator("#canvas .node text", { hasText: "inc battery 6" }).click();
    await bench.cursorAt(8);
    await bench.view.locator(".legend", { hasText: "battery in careless" }).waitFor();
    await bench.closeView();
  });

  await step("the run opens at its violation, and its keys need no click", async () => {
    await bench.showRun("cost 24");
    await tab("Run: careless · rover.rprs").waitFor();
    await bench.view
      .locator('.violation[aria-selected="true"]', { hasText: "inc battery 6" })
      .waitFor();
    await bench.view.locator("text.limit", { hasText: "expected at most 20" }).waitFor();
    await bench.view
      .locator(".shares tr", { hasText: /inc battery 6\s*18\s*in 3 steps/ })
      .waitFor();
    await page.keyboard.press("ArrowUp");
    await chosen("weather: if *");
    await bench.view.locator(".frames li", { hasText: "stage = 3" }).waitFor();
    await bench.retry(async () => {
      const notes = await page
        .locator(".view-line span")
        .evaluateAll((all) => all.map((each) => getComputedStyle(each, "::after").content));
      assert(notes.includes('"18 of 24 battery"'));
    });
  });

  await step("at 800 px the counters are in sight", async () => {
    await page.setViewportSize({ width: 800, height: 760 });
    await bench.retry(async () => {
      const box = await bench.view.locator("#steps th", { hasText: "wear" }).boundingBox();
      assert(box && box.x + box.width <= 800);
    });
  });

  await step("the chart moves the run, which keeps its place while the text breaks", async () => {
    await page.setViewportSize({ width: 1400, height: 760 });
    await bench.view
      .locator(".chart")
      .first()
      .click({ position: { x: 10, y: 50 } });
    await chosen("start");
    await bench.view.locator("#step-4").click({ position: { x: 5, y: 5 } });
    await chosen("inc battery 2");
    await bench.command("View: Focus First Editor Group");
    await bench.goTo(1, 15);
    await page.keyboard.type("+");
    await bench.view.locator("#notice", { hasText: "Stale: the text has an error" }).waitFor();
    await chosen("inc battery 2");
    await page.keyboard.type("1");
    await bench.view.locator("main:not(.stale) .verdict", { hasText: "cost 32" }).waitFor();
    await bench.view.locator('#step-4[aria-selected="true"]').waitFor();
    await page.keyboard.press("Backspace");
    await page.keyboard.press("Backspace");
  });

  await step("it follows the cursor to a game and a front", async () => {
    await bench.goTo(16, 1);
    await bench.view.locator(".owner", { hasText: "controller" }).first().waitFor();
    await bench.goTo(17, 1);
    await bench.view
      .locator(".corners tr", { hasText: /12\s*3/ })
      .getByText("Show run")
      .click();
    await bench.view.locator("text.bound", { hasText: "limit 12" }).waitFor();
    assert.equal(await bench.view.locator(".front circle").count(), 4);
  });

  await step("a pinned view stays, through new names for its query and its file", async () => {
    await bench.view.locator("#pin").click();
    await bench.view.getByText("Pinned").waitFor();
    await bench.command("View: Focus First Editor Group");
    await bench.goTo(17, 14);
    await page.keyboard.type("2");
    await bench.goTo(15, 1);
    await tab("Run: options2 · rover.rprs").waitFor();
    await page.keyboard.press("Control+s");
    await bench.command("File: Reveal Active File in Explorer View");
    await page
      .locator(".explorer-folders-view .monaco-list:focus .focused", { hasText: "rover" })
      .waitFor();
    await page.keyboard.press("F2");
    await page.locator(".explorer-item input").fill("trip.rprs");
    await page.keyboard.press("Enter");
    await tab("Run: options2 · trip.rprs").waitFor();
    await bench.view.locator("main:not(.stale) .front").waitFor();
    await bench.closeView();
  });

  await step("a constant is plotted", async () => {
    await bench.goTo(1, 8);
    await bench.codeAction("Plot");
    await bench.enter("against LEGS", "1..4");
    await bench.view.locator(".values tr", { hasText: /^4\s*32\s*20\s*11$/ }).waitFor();
    assert.equal(await bench.view.locator(".chart").count(), 3);
  });

  await step("the debugger steps in, out and back", async () => {
    await bench.closeView();
    await bench.clickUntil(bench.lensOf("cost 24", "Debug"), session);
    await stoppedAt("0");
    for (const [title, reached] of [
      ["Step Into", "1"],
      ["Step Into", "2"],
      ["Step Out", "7"],
      ["Step Over", "13"],
      ["Step Back", "12"],
    ] as const) {
      await press(title);
      await stoppedAt(reached);
    }
    await bench.cursorAt(8);
    await variable("battery", "10");
    await page
      .locator(".view-line", { hasText: /battery\s=\s10,\swear\s=\s6/ })
      .first()
      .waitFor();
    await page.locator(".debug-call-stack .stack-frame", { hasText: "main" }).waitFor();
  });

  await step("it stops on a condition, and at the violation", async () => {
    await breakIf(7, "battery > 0");
    await press("Reverse");
    await stoppedAt("9");
    await bench.command("Remove All Breakpoints");
    await press("Go to the Violation");
    await stoppedAt("19");
    await variable("battery", "24");
  });

  await step("a play branches off the witness", async () => {
    await press("Step Back");
    await stoppedAt("18");
    await press("Step Back");
    await stoppedAt("17");
    await press("Play On from Here");
    await page.locator(".statusbar-item", { hasText: "Playing on from here" }).waitFor();
    await press("Continue");
    await bench.answer("Choose the next move", "false");
    await page.locator(".statusbar-item", { hasText: "The entry has returned" }).waitFor();
    await variable("battery", "18");
  });

  await step("the user plays the environment against the strategy", async () => {
    await stop();
    await bench.goTo(16, 1);
    await bench.command("rprs: Play the Model");
    await bench.answer("This query is a game", "Play the environment");
    await stoppedAt("0");
    await press("Continue");
    await page.locator(".statusbar-item", { hasText: "goal set" }).waitFor();
    await variable("battery", "15");
  });

  await step("a play starts from a typed configuration", async () => {
    await stop();
    await bench.goTo(15, 1);
    await bench.command("rprs: Play the Model");
    await bench.answer("Play from", "Type a configuration");
    await bench.enter("A call, with any globals", "leg()");
    await stoppedAt("0");
    await press("Continue");
    await bench.answer("Choose the next move", "inc battery 2");
    await variable("wear", "3");
    await page.locator(".quick-input-list", { hasText: "inc battery 6" }).waitFor();
  });

  await step("F5 debugs a run of 2^61 steps in an imported file", async () => {
    await stop();
    await bench.open("long.rprs");
    await bench.lens("Debug").waitFor();
    await page.keyboard.press("F5");
    await page.locator(".tab.active", { hasText: "library.rprs" }).waitFor();
    await stoppedAt("0");
    await breakIf(5, "c == 1000000000000");
    await press("Continue");
    await variable("c", "1000000000000");
    await press("Go to the Peak");
    await variable("c", 2n ** 60n);
    await stop();
  });

  await step("the run view reads it at any step", async () => {
    await bench.command("View: Close Primary Side Bar");
    await bench.open("long.rprs");
    await bench.showRun();
    await bench.view.locator("#step").fill(String(2n ** 60n));
    await page.keyboard.press("Enter");
    await chosen(String(2n ** 59n));
    await chosen("5leaflibrary.rprs");
  });

  await step("a run-time error has its run", async () => {
    await bench.command("View: Focus First Editor Group");
    await bench.open("faulty.rprs");
    await bench.lens("run-time error").waitFor();
    await bench.goTo(12, 1);
    await bench.view.locator("dd", { hasText: "would be 2" }).waitFor();
    await chosen("open = 1");
    await bench.view.getByRole("button", { name: "Debug" }).click();
    await stoppedAt("1");
    await page.locator(".debug-variables .scope", { hasText: "Globals" }).click();
    await variable("open", "1");
    await page.locator(".exception-widget", { hasText: "would be 2" }).waitFor();
  });

  await step("the picture marks the guilty loop", async () => {
    await stop();
    await bench.closeView();
    await bench.goTo(11, 1);
    await bench.command("rprs: Show Model");
    await bench.view.locator(".edge.guilty", { hasText: "line 5" }).waitFor();
    assert.equal(await bench.view.locator(".node.guilty").count(), 1);
    await bench.view.getByText("Export…").click();
    await bench.answer("Export as", "DOT");
    await page.locator(".quick-input-widget").getByText("OK", { exact: true }).click();
    await bench.retry(() =>
      assert.match(readFileSync(join(bench.workspace, "faulty.model.dot"), "utf8"), /n1 -> n1/),
    );
  });

  await step("tests know their places", async () => {
    await bench.closeView();
    await bench.goTo(11, 20);
    await bench.command("Test: Run Test at Cursor");
    await page
      .locator(".view-line, .test-output-peek-tree", { hasText: /unbounded/ })
      .first()
      .waitFor();
    await bench.goTo(1, 1);
    await bench.command("Testing: Focus on Test Explorer View");
    const row = (text: string) =>
      page.locator(".test-explorer .monaco-list-row", { hasText: text });
    await bench.retry(async () => {
      if (!(await row("burst").count())) {
        await row("faulty.rprs").locator(".monaco-tl-twistie").click();
      }
      await row("burst").click({ timeout: 2000 });
    });
    await bench.cursorAt(11);
  });

  await step("their results follow edits", async () => {
    const row = page.locator(".test-explorer .monaco-list-row", { hasText: "long.rprs" });
    await row.locator(".codicon-testing-passed-icon").waitFor();
    await bench.open("long.rprs");
    await bench.goTo(2, 27);
    await page.keyboard.insertText(" expect == 1");
    await row.locator(".codicon-testing-failed-icon").waitFor();
  });
});
