/** The built .vsix in a real VS Code. */

import assert from "node:assert/strict";
import { existsSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { test } from "node:test";
import { OLD_PYTHON, SILENT_PYTHON, fakeProgram } from "../fakes";
import { barePython, started } from "./workbench";

const DRONE = `# A drone flies home along a pipeline.
symbols back leg pad base
counters battery

rule fly:  back leg -> back [inc battery 2]
rule pass: back pad -> back

set Route = back (leg{0,3} pad)* base

query one_hop: <back leg> ->* <back>
query home: reach back base from Route
`;
const ODD = "`<img src=x> $(zap)`";
const LONG = `symbols ${ODD} a
counters c
rule ${ODD}: ${ODD} -> eps [inc c]
query tall: reach a from ${ODD}{199} a
def big(x) = x in any* a any{6}
query slow: forall x in any* a any{40}. x ->* <>
`;

test("the .vsix is at most 8 MB", () => assert(statSync("../rprs.vsix").size <= 8_000_000));

test("from a counterexample to a bound", async (t) => {
  const bench = await started(t, {
    files: { "drone.rprs": DRONE, "long.rprs": LONG },
    programs: barePython,
  });
  const { page } = bench;
  const step = (name: string, body: () => Promise<void>) => bench.step(t, name, body);

  await step("a squiggle and marks appear", async () => {
    await page.locator(".squiggly-warning").waitFor();
    await bench.lens("unbounded: back (leg pad)ⁿ base").waitFor();
    await page.locator(".statusbar-item", { hasText: "rprs: 1 fails, 1 holds" }).waitFor();
    await page.locator(".glyph-margin-widgets .codicon-testing-failed-icon").waitFor();
    await page.locator(".glyph-margin-widgets .codicon-testing-passed-icon").waitFor();
    assert.equal(await page.locator(".view-line", { hasText: "unbounded" }).count(), 0);
    await bench.command("View: Close Primary Side Bar");
  });

  await step("the run view draws the family", async () => {
    await bench.showRun("unbounded");
    assert.equal(await bench.view.locator("mark").textContent(), "leg pad");
    await bench.view.getByText("n = 4, cost 8").waitFor();
    await bench.view.locator("#n").press("ArrowRight");
    await bench.view.getByText("n = 5, cost 10").waitFor();
    await bench.view.locator(".growth circle").nth(4).waitFor();
  });

  await step("the keyboard walks the run and reaches the rule", async () => {
    const table = bench.view.locator("#steps");
    await table.press("ArrowDown");
    await table.press("ArrowDown");
    await bench.view.getByText("Stack, 10 high").waitFor();
    await table.press("Enter");
    await page.locator(".statusbar-item", { hasText: "Ln 6," }).waitFor();
  });

  await step("a proven repair changes the verdict and the view", async () => {
    await bench.goTo(11, 8);
    await bench.codeAction("in rule `pass`: the cost becomes 6");
    await bench.lens("cost 6").waitFor();
    await page.locator(".squiggly-warning").waitFor({ state: "detached" });
    await bench.view.locator("text.bound", { hasText: "bound 6" }).waitFor();
    await page.locator(".codicon-testing-failed-icon").waitFor({ state: "detached" });
  });

  await step("typing changes the cost", async () => {
    await bench.goTo(5, 43);
    await page.keyboard.type("0");
    await bench.lens("cost 60").waitFor();
    await page.keyboard.press("Backspace");
    await bench.view.getByText("cost 6", { exact: true }).waitFor();
  });

  await step("Enter after a whole word starts a new line", async () => {
    await bench.goTo(12, 1);
    await page.keyboard.type("set Other = leg", { delay: 30 });
    await page.locator(".suggest-widget.visible").waitFor();
    await page.keyboard.press("Enter");
    await page.locator(".statusbar-item", { hasText: "Ln 13," }).waitFor();
  });

  await step("the hover shows the cost in a light theme", async () => {
    await bench.theme("Light Modern");
    await bench.view.locator("body.vscode-light").waitFor();
    await bench.goTo(11, 8);
    await bench.command("Show or Focus Hover");
    await page.locator(".monaco-hover", { hasText: /cost 6[^]*Show run[^]*Peaks/ }).waitFor();
  });

  await step("the transducer view draws", async () => {
    await bench.closeView();
    await bench.goTo(5, 2);
    await bench.codeAction("Show the system's transducer");
    await bench.view.locator("#canvas .edge text", { hasText: "(leg, back)" }).first().waitFor();
    const picture = bench.view.locator("#canvas svg");
    const whole = await picture.getAttribute("viewBox");
    await bench.view.getByText("c1 is the transducer's own").waitFor();
    const labels = await bench.view
      .locator("#canvas .edge text")
      .evaluateAll((all) => all.map((each) => each.getBoundingClientRect().toJSON() as DOMRect));
    const collide = (a: DOMRect, b: DOMRect) =>
      a !== b && a.left < b.right && b.left < a.right && Math.abs(a.top - b.top) < a.height / 2;
    assert(!labels.some((a) => labels.some((b) => collide(a, b))));
    await bench.view.getByLabel("Zoom in").click();
    assert.notEqual(await picture.getAttribute("viewBox"), whole);
    await bench.view.getByText("Fit").click();
  });

  await step("it follows high contrast and saves as SVG", async () => {
    await bench.theme("Dark High Contrast");
    await bench.view.locator("body.vscode-high-contrast").waitFor();
    const ink = await bench.view
      .locator("#canvas .edge text")
      .first()
      .evaluate((text) => getComputedStyle(text).fill);
    assert.equal(ink, "rgb(255, 255, 255)");
    await bench.view.getByText("Save as SVG").click();
    await page.locator(".quick-input-widget").getByText("OK", { exact: true }).click();
    await bench.retry(() =>
      assert.match(readFileSync(join(bench.workspace, "drone.svg"), "utf8"), /<svg/),
    );
  });

  await step("the export action opens a transducer", async () => {
    await bench.theme("Dark Modern");
    await bench.closeView();
    await bench.goTo(5, 2);
    await bench.codeAction("Export");
    await bench.answer("Export as", "rprs relation");
    await page.locator(".tab.active", { hasText: "drone.Reach.rprs" }).waitFor();
    await page.locator(".view-line", { hasText: /relation\sReach/ }).waitFor();
  });

  await step("a long stack with odd names is read and copied whole", async () => {
    await bench.open("long.rprs");
    await bench.lens("cost 199").waitFor();
    await bench.showRun("cost 199");
    await bench.view.getByText("Copy stack").click();
    assert.equal(await bench.view.locator("dd").first().textContent(), `x = ${ODD}¹⁹⁹ a`);
    const word = [...Array<string>(199).fill(ODD), "a"];
    assert.deepEqual(await bench.view.locator(".stack li").allTextContents(), word);
    assert.equal(await bench.view.locator("img").count(), 0);
    await bench.retry(async () =>
      assert.equal(await page.evaluate(() => navigator.clipboard.readText()), word.join(" ")),
    );
  });

  await step("a large transducer is offered as an export", async () => {
    await bench.closeView();
    await bench.goTo(5, 6);
    await bench.codeAction("Show `big`");
    await bench.view.getByText("too large to draw").waitFor();
    await bench.view.getByText("Export…").click();
    await bench.answer("Export as", "JSON");
    await page.locator(".tab", { hasText: "long.big.json" }).waitFor();
  });

  await step("queries run and cancel as tests", async () => {
    await bench.command("Testing: Focus on Test Explorer View");
    await bench.command("Test: Run All Tests");
    await page
      .locator(".test-explorer .monaco-list-row", { hasText: "long.rprs" })
      .locator(".codicon-loading")
      .waitFor();
    await page
      .locator(".test-explorer .monaco-list-row", { hasText: "drone.rprs" })
      .locator(".codicon-testing-passed-icon")
      .waitFor();
    await page.getByRole("button", { name: "Cancel Test Run" }).first().click();
    await bench.closeView();
    await bench.lens("unknown").waitFor();
  });

  await step("a new example works unsaved and after a restart", async () => {
    await bench.command("rprs: New Example");
    await page.locator(".quick-input-list", { hasText: "sensor" }).waitFor();
    await bench.pick("drone");
    await bench.lens("cost 4").waitFor();
    await bench.command("rprs: Restart Server");
    await bench.command("rprs: Show Log");
    await page.locator(".panel .view-line", { hasText: "Starting" }).nth(1).waitFor();
    await bench.command("View: Focus First Editor Group");
    await page.locator(".statusbar-item", { hasText: /rprs: \d hold/ }).waitFor();
  });

  await step("its run view outlives its first saving", async () => {
    await bench.command("View: Toggle Panel Visibility");
    await bench.showRun();
    await bench.view.locator("#pin").click();
    await bench.view.getByText("Pinned").waitFor();
    await bench.command("View: Focus First Editor Group");
    await page.keyboard.press("Control+s");
    const path = page
      .locator(".quick-input-widget:visible", { hasText: "Save As" })
      .locator("input[type=text]");
    await bench.retry(async () => assert.match(await path.inputValue(), /workspace/));
    await path.fill(join(bench.workspace, "saved.rprs"));
    await page.locator(".quick-input-widget").getByText("OK", { exact: true }).click();
    await page.locator(".tab", { hasText: /Run: .* · saved\.rprs/ }).waitFor();
    await bench.view.locator("main:not(.stale) #steps").waitFor();
  });
});

test("without a usable Python, one message says what to do", async (t) => {
  const programs = (folder: string) => {
    fakeProgram(join(folder, "bin/python3"), OLD_PYTHON);
    fakeProgram(join(folder, "bin/python"), SILENT_PYTHON);
  };
  const bench = await started(t, { files: { "drone.rprs": DRONE, "other.rprs": DRONE }, programs });
  const messages = bench.page.locator(".notification-list-item-message");
  await messages.first().waitFor();
  await bench.open("other.rprs");
  await bench.screenshot("no-python");
  assert.deepEqual(await messages.allTextContents(), [
    "rprs needs Python 3.11 or newer. Install it and choose Retry, or set rprs.python.path. " +
      "Tried: python3 is Python 3.8; python did not answer; py was not found.",
  ]);
  fakeProgram(
    join(bench.root, "tools/bin/python3"),
    `exec "${process.env.PYTHON ?? "/usr/bin/python3"}" "$@"`,
  );
  await bench.page.getByRole("button", { name: "Retry" }).click();
  await bench.lens("cost 2").waitFor();
});

test("after its fifth crash, the server can be restarted", async (t) => {
  const files = {
    "drone.rprs": DRONE,
    ".vscode/settings.json": '{"rprs.server.path": "./server"}',
  };
  const bench = await started(t, { files, programs: barePython }, ({ workspace }) => {
    const launch = `exec python3 -I -B "${resolve("bundled/launch.py")}" "$@"`;
    fakeProgram(join(workspace, "server"), `echo $$ > "$0.pid"; ${launch}`);
  });
  const verdicts = bench.page.locator(".statusbar-item", { hasText: "1 fails, 1 holds" });
  let ended = 0;
  for (let crash = 0; crash < 5; crash++) {
    const server = () => Number(readFileSync(join(bench.workspace, "server.pid"), "utf8"));
    await verdicts.waitFor();
    await bench.retry(() => assert(server() && server() !== ended));
    await verdicts.waitFor();
    process.kill((ended = server()), "SIGKILL");
  }
  await bench.page.locator(".statusbar-item", { hasText: "rprs has stopped" }).click();
  await verdicts.waitFor();
});

for (const isTrusted of [false, true]) {
  test(`a workspace ${isTrusted ? "with" : "without"} trust ${isTrusted ? "chooses" : "cannot choose"} the server`, async (t) => {
    const files = {
      "drone.rprs": DRONE,
      ".vscode/settings.json": JSON.stringify({
        "rprs.server.path": "./own server",
        "rprs.python.path": "./own server",
      }),
      "json.py": "open(__file__ + '.imported', 'w')",
    };
    const bench = await started(t, { files, programs: barePython, isTrusted }, ({ workspace }) => {
      fakeProgram(
        join(workspace, "own server"),
        `touch "$0.ran"; exec python3 -I -B "${resolve("bundled/launch.py")}" "$@"`,
      );
    });
    await bench.lens("cost 2").waitFor();
    assert.equal(existsSync(join(bench.workspace, "own server.ran")), isTrusted);
    assert(!existsSync(join(bench.workspace, "json.py.imported")));
  });
}
