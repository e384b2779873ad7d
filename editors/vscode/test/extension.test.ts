// One session in real VS Code, from a machine without polyan to a bug that is fixed.

import assert from "node:assert/strict";
import { renameSync, rmSync, writeFileSync } from "node:fs";
import * as path from "node:path";
import { test } from "node:test";
import { Bench } from "./editor";

void test("the packaged extension", async (t) => {
  const bench = new Bench();
  t.after(() => bench.close());
  const page = await bench.newPage(1200, 800);
  const installed = path.join(bench.dir, "installed");
  const editor = await bench.openEditor(page, { "polyan.path": installed });
  const warning = page.locator(".squiggly-warning");
  const step = async (name: string, steps: () => Promise<void>) => {
    await steps().catch(async (cause: unknown) => {
      await page.screenshot({ path: "dist/failure.png" });
      throw new Error(`${name}: see dist/failure.png`, { cause });
    });
    t.diagnostic(name);
  };

  await step("says that polyan is not installed", async () => {
    await page.locator(".notification-toast", { hasText: "polyan is not installed" }).waitFor();
    await editor.status("not running").waitFor();
  });

  await step("underlines the bug once it is", async () => {
    renameSync(bench.program, installed);
    await page.getByRole("button", { name: "Try Again" }).click();
    await editor.status("4 of 5 proved").waitFor();
    await warning.waitFor();
    assert.equal(await warning.count(), 1);
  });

  await step("explains checks on hover", async () => {
    assert.match(await (await editor.hover(7, 4, "index: proved")).innerText(), /i\+j\s==\slen\(s\)-1/);
    assert.match(await (await editor.hover(14, 11, "index: fails")).innerText(), /s\[i\] is out of range/);
  });

  await step("toggles the colours of verdicts", async () => {
    await editor.run("polyan: Toggle Verdict Colours");
    await editor.expectColoured("proved", 4);
    await editor.expectColoured("fails", 1);
    await editor.status("4 of 5 proved").click();
    await editor.expectColoured("proved", 0);
  });

  await step("shows faulty settings", async () => {
    const settings = path.join(bench.project, "polyan.toml");
    writeFileSync(settings, "chekcs = []\n");
    await editor.goTo(1, 1);
    await page.keyboard.type(" ");
    await page.locator(".notification-toast", { hasText: 'unknown key "chekcs"' }).waitFor();
    await editor.status("not analysed").waitFor();
    rmSync(settings);
    await page.keyboard.press("Backspace");
    await editor.status("4 of 5 proved").waitFor();
  });

  await step("applies the fix", async () => {
    await editor.goTo(14, 11);
    await editor.run("Auto Fix");
    await editor.status("5 of 5 proved").waitFor();
    await warning.waitFor({ state: "detached" });
    assert.match(await page.locator(".view-lines").first().innerText(), /i\s<\slen\(s\)/);
  });
});
