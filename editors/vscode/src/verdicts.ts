// Shows what the server knows of each file: in the status bar, and as colours on its checks.

import * as vscode from "vscode";
import type { Range } from "vscode-languageclient/node";

const verdicts = ["proved", "conditional", "unknown", "fails", "suppressed"] as const;
type Verdict = (typeof verdicts)[number];

/** The parameters of the notification polyan/analysis. */
export interface Analysis {
  uri: string;
  version: number;
  state: "analysed" | "skipped" | "uncompiled" | "broken";
  cause?: string;
  checks: { range: Range; verdict: Verdict }[];
}

// The underlines tell verdicts apart without colour.
const underlines: Partial<Record<Verdict, string>> = { conditional: "underline dashed", unknown: "underline dotted" };

export class Verdicts implements vscode.Disposable {
  private readonly analyses = new Map<string, Analysis>();
  private readonly status = vscode.window.createStatusBarItem("polyan", vscode.StatusBarAlignment.Left);
  private readonly styles = verdicts.map((verdict) => ({
    verdict,
    style: vscode.window.createTextEditorDecorationType({
      backgroundColor: new vscode.ThemeColor(`polyan.${verdict}`),
      textDecoration: underlines[verdict],
      borderRadius: "2px",
      rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
    }),
  }));
  private readonly listeners = [
    vscode.window.onDidChangeActiveTextEditor(() => this.draw()),
    vscode.window.onDidChangeVisibleTextEditors(() => this.draw()),
    vscode.workspace.onDidCloseTextDocument((document) => this.analyses.delete(document.uri.toString())),
  ];
  private coloured = false;
  private outage?: string;

  constructor() {
    this.status.name = "polyan";
  }

  colour(on = !this.coloured): void {
    this.coloured = on;
    this.draw();
  }

  update(analysis: Analysis): void {
    this.analyses.set(vscode.Uri.parse(analysis.uri).toString(), analysis);
    this.draw();
  }

  /** Forgets all, for a server that starts anew or, with a cause, for one that does not run. */
  reset(outage?: string): void {
    this.outage = outage;
    this.analyses.clear();
    this.draw();
  }

  private draw(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const analysis = this.coloured ? this.analyses.get(editor.document.uri.toString()) : undefined;
      if (analysis && analysis.version !== editor.document.version) {
        continue; // the colours move with the text until the next analysis comes
      }
      for (const { verdict, style } of this.styles) {
        const checks = analysis?.checks.filter((check) => check.verdict === verdict) ?? [];
        editor.setDecorations(style, checks.map(({ range: { start, end } }) => new vscode.Range(start.line, start.character, end.line, end.character)));
      }
    }
    const document = vscode.window.activeTextEditor?.document;
    if (document?.languageId === "go" && document.uri.scheme === "file") {
      this.describe(this.analyses.get(document.uri.toString()));
      this.status.show();
    } else {
      this.status.hide();
    }
  }

  private describe(analysis?: Analysis): void {
    const isBroken = this.outage !== undefined || analysis?.state === "broken";
    this.status.backgroundColor = isBroken ? new vscode.ThemeColor("statusBarItem.errorBackground") : undefined;
    const show = (text: string, tooltip: string | undefined, command: string) => Object.assign(this.status, { text, tooltip, command });
    if (this.outage !== undefined) {
      show("$(error) polyan: not running", this.outage, "polyan.restart");
    } else if (!analysis) {
      show("polyan", "This file has no result yet.", "polyan.showLog");
    } else if (analysis.state !== "analysed") {
      show(`$(${isBroken ? "error" : "circle-slash"}) polyan: not analysed`, analysis.cause, "polyan.showLog");
    } else {
      const proved = analysis.checks.filter((check) => check.verdict === "proved").length;
      const text = analysis.checks.length > 0 ? `${proved} of ${analysis.checks.length} proved` : "no checks";
      show(`$(${this.coloured ? "eye" : "eye-closed"}) polyan: ${text}`, "Toggle verdict colours", "polyan.toggleVerdicts");
    }
  }

  dispose(): void {
    vscode.Disposable.from(this.status, ...this.listeners, ...this.styles.map(({ style }) => style)).dispose();
  }
}
