// Takes the pictures of the README: the demo in the editor, and the report on some of polyan's own packages.

import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import * as path from "node:path";
import { pathToFileURL } from "node:url";
import { Bench, checkout } from "./editor";

const pictures = path.join(checkout, "docs/pictures");
const [width, height] = [1000, 620];

async function pictureEditor(bench: Bench): Promise<void> {
  const page = await bench.newPage(width, height);
  const editor = await bench.openEditor(page, {
    "polyan.path": bench.program,
    "polyan.colourVerdicts": true,
    "editor.fontSize": 14,
    "editor.minimap.enabled": false,
    "editor.stickyScroll.enabled": false,
    "editor.occurrencesHighlight": "off",
    "editor.hover.above": false,
    "breadcrumbs.enabled": false,
    "workbench.activityBar.location": "hidden",
  });
  await editor.status("4 of 5 proved").waitFor();
  await editor.run("View: Close Primary Side Bar");
  await editor.hover(14, 11, "index: fails");
  await page.screenshot({ path: path.join(pictures, "editor.png") });
}

async function pictureReport(bench: Bench): Promise<void> {
  const run = spawnSync(bench.program, ["-format=html", "-test=false", "./exact/...", "./internal/lp/..."], { cwd: checkout, maxBuffer: 1 << 28 });
  if (run.status !== 0 && run.status !== 1) throw new Error(run.stderr.toString());
  const report = path.join(bench.dir, "report.html");
  writeFileSync(report, run.stdout);
  const page = await bench.newPage(width * 1.2, height * 1.2);
  await page.goto(pathToFileURL(report).href);
  await page.locator("[name=text]").fill("bitset");
  await page.locator(".item > a").nth(1).click();
  await page.locator("#source .current mark.unknown").first().hover();
  await page.screenshot({ path: path.join(pictures, "report.png") });
}

async function main(): Promise<void> {
  mkdirSync(pictures, { recursive: true });
  const bench = new Bench();
  try {
    await pictureReport(bench);
    await pictureEditor(bench);
  } finally {
    await bench.close();
  }
}

void main();
