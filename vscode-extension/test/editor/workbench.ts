/** A private code-server with the built .vsix installed, driven in Chromium. */

import assert from "node:assert/strict";
import { execFileSync, spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import type { TestContext } from "node:test";
import {
  chromium,
  type Browser,
  type FrameLocator,
  type Locator,
  type Page,
} from "playwright-core";

const CODE_SERVER = join(
  process.env.CODE_SERVER_HOME ?? "",
  "node_modules/code-server/out/node/entry.js",
);
const PATIENCE = Number(process.env.PATIENCE_MILLISECONDS ?? 60_000);
const MOMENT = 5000;
const QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update"];
const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.tips.enabled": false,
  "editor.minimap.enabled": false,
  "editor.stickyScroll.enabled": false,
  "editor.scrollBeyondLastLine": false,
  "debug.toolBarLocation": "docked",
  "debug.openDebug": "openOnSessionStart",
  "rprs.timeout": 600,
  "files.autoSave": "off",
  "telemetry.telemetryLevel": "off",
  "extensions.autoCheckUpdates": false,
  "chat.commandCenter.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
};

export interface Setup {
  files: Record<string, string>;
  /** Fills the folder that comes first on the PATH. */
  programs(folder: string): void;
  isTrusted?: boolean;
}

export class Workbench {
  /** Its name has a space, and so has the path of the extension and of Python. */
  readonly root = mkdtempSync(join(tmpdir(), "rprs editor "));
  readonly workspace = join(this.root, "workspace");
  page!: Page;
  private browser: Browser | undefined;
  private server: ChildProcess | undefined;

  write(path: string, text: string): void {
    mkdirSync(dirname(resolve(this.workspace, path)), { recursive: true });
    writeFileSync(resolve(this.workspace, path), text);
  }

  async start(setup: Setup, file: string): Promise<void> {
    Object.entries(setup.files).forEach(([path, text]) => this.write(path, text));
    this.write("../data/User/settings.json", JSON.stringify(SETTINGS));
    setup.programs(join(this.root, "tools"));
    const env = {
      HOME: this.root,
      PATH: [join(this.root, "tools", "bin"), "/usr/bin", "/bin"].join(":"),
      EXTENSIONS_GALLERY: "{}",
      // Keeps VS Code from asking a login shell for another PATH.
      VSCODE_CLI: "1",
    };
    const own = [
      CODE_SERVER,
      "--user-data-dir",
      join(this.root, "data"),
      "--extensions-dir",
      join(this.root, "extensions"),
    ];
    execFileSync(process.execPath, [...own, "--install-extension", resolve("../rprs.vsix")], {
      env,
    });
    const flags = [
      "--bind-addr=127.0.0.1:0",
      "--auth=none",
      "--disable-telemetry",
      "--disable-update-check",
      "--disable-proxy",
    ];
    const trust = setup.isTrusted === false ? [] : ["--disable-workspace-trust"];
    const server = spawn(process.execPath, [...own, ...flags, ...trust], {
      env,
      detached: true,
      stdio: ["ignore", "pipe", "ignore"],
    });
    this.server = server;
    const host = await new Promise<string>((found, failed) => {
      server.once("exit", () => failed(new Error("code-server has ended")));
      server.stdout.on("data", (chunk: Buffer) => {
        const address = /listening on http:\/\/(127\.0\.0\.1:\d+)/.exec(chunk.toString())?.[1];
        if (address) {
          found(address);
        }
      });
    });

    const executablePath =
      process.env.CHROMIUM ?? execFileSync("which", ["chromium"]).toString().trim();
    this.browser = await chromium.launch({ executablePath, args: QUIET });
    const permissions = ["clipboard-read", "clipboard-write"];
    this.page = await this.browser.newPage({ viewport: { width: 1400, height: 760 }, permissions });
    this.page.setDefaultTimeout(PATIENCE);
    const opened = `vscode-remote://${host}${encodeURI(join(this.workspace, file))}`;
    const query = `folder=${encodeURIComponent(this.workspace)}&payload=${encodeURIComponent(JSON.stringify([["openFile", opened]]))}`;
    await this.page.goto(`http://${host}/?${query}`);
    await this.page.locator(".view-line").first().waitFor();
  }

  /** Closing the browser leaves code-server's children running, so its whole group is ended. */
  async stop(): Promise<void> {
    await this.browser?.close();
    if (this.server?.pid && this.server.exitCode === null) {
      process.kill(-this.server.pid, "SIGKILL");
      await once(this.server, "exit");
    }
    rmSync(this.root, { recursive: true, force: true, maxRetries: 5 });
  }

  async pick(text: string, prefix = "", timeout = PATIENCE): Promise<void> {
    await this.page.locator(".quick-input-box input").fill(prefix + text, { timeout });
    await this.page
      .locator(".quick-input-list .monaco-list-row", { hasText: text })
      .first()
      .click({ timeout });
  }

  /** A view that takes the focus late closes the box, which is then opened again. */
  private quickly(use: (timeout: number) => Promise<void>): Promise<void> {
    return this.retry(async () => {
      if (!(await this.page.locator(".quick-input-widget").isVisible())) {
        await this.page.locator(".command-center-center").click({ timeout: MOMENT });
      }
      await use(MOMENT);
    }, 10);
  }

  command(title: string): Promise<void> {
    return this.quickly((timeout) => this.pick(title, ">", timeout));
  }

  async open(file: string): Promise<void> {
    await this.quickly((timeout) => this.pick(file, "", timeout));
    await this.page.locator(".tab.active", { hasText: file }).waitFor();
  }

  async goTo(line: number, column: number): Promise<void> {
    await this.quickly(async (timeout) => {
      const input = this.page.locator(".quick-input-box input");
      await input.fill(`:${line}:${column}`, { timeout });
      await this.page
        .locator(".quick-input-list", { hasText: `Go to line ${line}` })
        .waitFor({ timeout });
      await input.press("Enter", { timeout });
    });
  }

  async closeView(): Promise<void> {
    await this.command("View: Focus First Editor Group");
    await this.command("View: Close Editors in Other Groups");
  }

  async theme(name: string): Promise<void> {
    await this.command("Preferences: Color Theme");
    await this.page.getByPlaceholder("Select Color Theme").waitFor();
    await this.pick(name);
  }

  async offeredAction(title: string): Promise<Locator> {
    const row = this.page.locator(".action-widget .monaco-list-row", { hasText: title });
    await this.retry(async () => {
      await this.page.keyboard.press("Escape");
      await this.page.keyboard.press("Control+.");
      await row.first().waitFor({ timeout: 2000 });
    });
    return row.first();
  }

  async codeAction(title: string): Promise<void> {
    const row = await this.offeredAction(title);
    // The menu ignores the mouse until it has moved.
    await row.hover({ force: true });
    await row.click();
  }

  async retry(attempt: () => Promise<void> | void, times = 30): Promise<void> {
    for (let left = times; left > 0; left--) {
      try {
        return await attempt();
      } catch {
        await this.page.waitForTimeout(500);
      }
    }
    return attempt();
  }

  /** A lens of the query whose verdict has this text. */
  lensOf(verdict: string, text: string): Locator {
    return this.page
      .locator(".codelens-decoration", { hasText: verdict })
      .getByText(text, { exact: true })
      .first();
  }

  /** A lens that is replaced just as it is clicked does nothing. */
  async clickUntil(lens: Locator, effect: Locator): Promise<void> {
    await lens.waitFor();
    await this.retry(async () => {
      if (!(await effect.count())) {
        await lens.click({ timeout: 2000 });
      }
      await effect.first().waitFor({ timeout: 8000 });
    }, 5);
  }

  /** For when no run view is open. */
  showRun(verdict = ""): Promise<void> {
    return this.clickUntil(
      this.lensOf(verdict, "Show run"),
      this.page.locator(".tab", { hasText: "Run: " }),
    );
  }

  /** Answers a question, once the one with this title has come up. */
  async answer(title: string, text: string): Promise<void> {
    await this.page.locator(".quick-input-title", { hasText: title }).waitFor();
    await this.page
      .locator(".quick-input-list .monaco-list-row", { hasText: text })
      .first()
      .click();
  }

  async enter(title: string, text: string): Promise<void> {
    const question = this.page.locator(".quick-input-widget:visible", { hasText: title });
    await question.locator(".quick-input-box input").fill(text);
    await question.locator(".quick-input-box input").press("Enter");
  }

  cursorAt(line: number): Promise<void> {
    return this.page.locator(".statusbar-item", { hasText: `Ln ${line},` }).waitFor();
  }

  /** Runs a subtest, and then takes its picture. */
  step(t: TestContext, name: string, body: () => Promise<void>): Promise<void> {
    return t.test(name, () => body().finally(() => this.screenshot(name.replace(/\W+/g, "-"))));
  }

  lens(text: string): Locator {
    return this.page.locator(".codelens-decoration a", { hasText: text }).first();
  }

  get view(): FrameLocator {
    return this.page
      .locator("iframe.webview")
      .last()
      .contentFrame()
      .locator("#active-frame")
      .contentFrame();
  }

  /** Pictures are taken only if SCREENSHOTS names a folder for them. */
  async screenshot(name: string): Promise<void> {
    if (process.env.SCREENSHOTS) {
      await this.page.waitForTimeout(800);
      await this.page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
    }
  }
}

export function barePython(folder: string): void {
  execFileSync(process.env.PYTHON ?? "python3", ["-m", "venv", "--without-pip", folder]);
  assert.throws(() =>
    execFileSync(join(folder, "bin/python3"), ["-c", "import rprs"], { stdio: "ignore" }),
  );
}

export async function started(
  t: TestContext,
  setup: Setup,
  prepare?: (bench: Workbench) => void,
): Promise<Workbench> {
  const bench = new Workbench();
  t.after(() => bench.stop());
  prepare?.(bench);
  await bench.start(setup, Object.keys(setup.files)[0] ?? "");
  return bench;
}
