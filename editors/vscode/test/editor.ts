// Runs the packaged extension in real VS Code, on the loopback address, and shows it in headless Chromium.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { createInterface } from "node:readline";
import { chromium, type Locator, type Page } from "playwright-core";

export const checkout = path.resolve("../..");

/** A scratch directory with a build of polyan, and the demo as a module. */
export class Bench {
  readonly dir = mkdtempSync(path.join(tmpdir(), "polyan-vscode-"));
  readonly program = path.join(this.dir, "bin", "polyan");
  readonly project = path.join(this.dir, "demo");
  private readonly cleanups: (() => unknown)[] = [() => rmSync(this.dir, { recursive: true, force: true, maxRetries: 5 })];

  constructor() {
    execFileSync("go", ["build", "-o", this.program, "./cmd/polyan"], { cwd: checkout, stdio: "inherit" });
    cpSync(path.join(checkout, "testdata/src/demo"), this.project, { recursive: true });
    writeFileSync(path.join(this.project, "go.mod"), "module demo\n\ngo 1.24\n");
  }

  /** Returns a tab that can reach nothing but files and the loopback address. */
  async newPage(width: number, height: number): Promise<Page> {
    const browser = await chromium.launch({
      executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
      args: ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    });
    this.cleanups.push(() => browser.close());
    const page = await browser.newPage({ viewport: { width, height }, serviceWorkers: "block" });
    page.setDefaultTimeout(90_000);
    return page;
  }

  /** Installs polyan.vsix, and opens the demo. polyan is not where the extension looks for it by itself. */
  async openEditor(page: Page, settings: Record<string, string | number | boolean>): Promise<Editor> {
    const data = path.join(this.dir, "data");
    mkdirSync(path.join(data, "User"), { recursive: true });
    writeFileSync(path.join(data, "User/settings.json"), JSON.stringify({
      "workbench.startupEditor": "none",
      "extensions.ignoreRecommendations": true,
      "extensions.autoCheckUpdates": false,
      "files.autoSave": "off",
      "git.enabled": false,
      ...settings,
    }));
    const entry = [
      "dist/editor/out/node/entry.js", "--user-data-dir", data, "--extensions-dir", path.join(data, "extensions"),
      "--config", path.join(data, "config.yaml"),
    ];
    const env = { ...process.env, EXTENSIONS_GALLERY: "{}", GOBIN: data, GOPATH: data, GOPROXY: "off", POLYAN_CACHE: "off", PATH: onlyGo() };
    execFileSync(process.execPath, [...entry, "--install-extension", path.resolve("polyan.vsix")], { env });

    const server = spawn(process.execPath, [
      ...entry, "--bind-addr", "127.0.0.1:0", "--auth", "none", "--session-socket", path.join(data, "socket"),
      "--disable-telemetry", "--disable-update-check", "--disable-proxy", "--disable-workspace-trust",
    ], { env, detached: true, stdio: ["ignore", "pipe", "ignore"] });
    const exited = once(server, "exit");
    this.cleanups.push(async () => {
      if (server.pid !== undefined && server.exitCode === null) process.kill(-server.pid, "SIGKILL"); // with its children
      await exited;
    });
    for await (const line of createInterface(server.stdout)) {
      const address = /listening on (http:\/\/127\.0\.0\.1:\d+)/.exec(line)?.[1];
      if (address === undefined) continue;
      server.stdout.resume();
      await page.goto(`${address}/?folder=${encodeURIComponent(this.project)}`);
      await page.getByRole("treeitem", { name: "demo.go" }).click();
      return new Editor(page);
    }
    throw new Error("code-server ended before it listened");
  }

  async close(): Promise<void> {
    for (const cleanup of this.cleanups.reverse()) await cleanup();
  }
}

/** Returns a PATH that has the go command and the system's programs, but no polyan of the user's. */
function onlyGo(): string {
  const goroot = execFileSync("go", ["env", "GOROOT"], { encoding: "utf8" }).trim();
  return [path.join(goroot, "bin"), "/usr/bin", "/bin"].join(path.delimiter);
}

export class Editor {
  constructor(readonly page: Page) {}

  status(text: string): Locator {
    return this.page.locator(".statusbar-item", { hasText: `polyan: ${text}` });
  }

  async run(command: string): Promise<void> {
    await this.page.keyboard.press("F1");
    await this.page.locator(".quick-input-box input").fill(`>${command}`);
    await this.page.locator(".quick-input-list .monaco-list-row.focused", { hasText: command }).waitFor();
    await this.page.keyboard.press("Enter");
  }

  async goTo(line: number, column: number): Promise<void> {
    await this.page.keyboard.press("Escape");
    await this.page.locator(".tab", { hasText: "demo.go" }).click();
    await this.page.keyboard.press("Control+g");
    await this.page.locator(".quick-input-box input").fill(`:${line}:${column}`);
    await this.page.keyboard.press("Enter");
    await this.page.locator(".statusbar-item", { hasText: `Ln ${line},` }).waitFor();
  }

  /** Returns the hover at a place, once it holds some text. */
  async hover(line: number, column: number, text: string): Promise<Locator> {
    await this.goTo(line, column);
    await this.run("Show or Focus Hover");
    const hover = this.page.locator(".monaco-hover", { hasText: text });
    await hover.waitFor();
    return hover;
  }

  /** Waits until so many stretches of code have the colour of a verdict. */
  async expectColoured(verdict: string, count: number): Promise<void> {
    await this.page.waitForFunction(([verdict, count]) => {
      const probe = document.querySelector(".monaco-editor")?.appendChild(document.createElement("i"));
      if (!probe) return false;
      probe.style.backgroundColor = `var(--vscode-polyan-${verdict}, red)`;
      const colour = getComputedStyle(probe).backgroundColor;
      probe.remove();
      return [...document.querySelectorAll(".view-overlays .cdr")].filter((e) => getComputedStyle(e).backgroundColor === colour).length === count;
    }, [verdict, count] as const);
  }
}
