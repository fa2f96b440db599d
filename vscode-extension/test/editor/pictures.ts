/** Takes the pictures of the walkthrough and the README, from the built .vsix. */

import { readFileSync } from "node:fs";
import { Workbench, barePython } from "./workbench";

const THEMES = { dark: "Dark Modern", light: "Light Modern" };
const ROVER = readFileSync("../examples/rover.rprs", "utf8");
const SYNC = `# Copies a tree of folders through a rate-limited API.
counters requests

proc sync() {
  inc requests  # list the folder
  if * {
    reset requests  # wait for the next window
    sync()
  }
  inc requests  # report it as done
}

query burst: worst from sync()
`;

async function take(bench: Workbench, name: string, tone: string): Promise<void> {
  await bench.page.mouse.move(300, 600);
  await bench.page.waitForTimeout(2000);
  await bench.page.screenshot({ path: `walkthrough/${name}-${tone}.png` });
}

async function main(): Promise<void> {
  const bench = new Workbench();
  const files = { "sync.rprs": SYNC, "rover.rprs": ROVER };
  try {
    await bench.start({ files, programs: barePython }, "sync.rprs");
    await bench.page.setViewportSize({ width: 1100, height: 660 });
    for (const [tone, theme] of Object.entries(THEMES)) {
      await bench.theme(theme);
      await bench.open("sync.rprs");
      await bench.lens("Show run").waitFor();
      await bench.command("View: Close Primary Side Bar");
      await bench.command("rprs: Show Model");
      await bench.view.locator(".edge.guilty").waitFor();
      await take(bench, "model", tone);
      await bench.closeView();
      await bench.showRun();
      await bench.view.locator("#step").fill("29");
      await bench.page.keyboard.press("Enter");
      await take(bench, "run", tone);
      if (tone === "dark") {
        await bench.page.setViewportSize({ width: 1280, height: 780 });
        await bench.page.waitForTimeout(2000);
        await bench.page.screenshot({ path: "../docs/vscode.png" });
        await bench.page.setViewportSize({ width: 1100, height: 660 });
      }
      await bench.closeView();
      await bench.goTo(13, 8);
      await bench.offeredAction("the cost becomes");
      await take(bench, "repair", tone);
      await bench.page.keyboard.press("Escape");
      await bench.open("rover.rprs");
      await bench.goTo(ROVER.split("\n").findIndex((line) => line.includes("careless")) + 1, 1);
      await bench.command("rprs: Debug a Query's Run");
      await bench.page.locator(".debug-top-stack-frame-line").first().waitFor();
      await bench.command("rprs: Go to Step");
      await bench.enter("Go to step", "17");
      await take(bench, "debug", tone);
      await bench.command("Debug: Stop");
    }
  } finally {
    await bench.stop();
  }
}

void main();
