// Starts and stops `polyan lsp`.

import * as vscode from "vscode";
import { LanguageClient, State, type StaticFeature } from "vscode-languageclient/node";
import { findProgram } from "./program";
import type { Analysis, Verdicts } from "./verdicts";

const installPage = "https://github.com/polyan/polyan#readme";

/** Asks the server for the notification polyan/analysis. */
const analysisFeature: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { polyanAnalysis: true };
  },
  initialize() {},
  getState: () => ({ kind: "static" }),
  clear() {},
};

export class Server {
  private client?: LanguageClient;
  private pending = Promise.resolve();

  constructor(
    private readonly verdicts: Verdicts,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  /** Waits for an earlier restart, so that there is never more than one process. */
  restart(): Promise<void> {
    return (this.pending = this.pending.then(() => this.stop()).then(() => this.start()));
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch((cause: unknown) => this.log.warn(String(cause)));
  }

  private async start(): Promise<void> {
    const settings = vscode.workspace.getConfiguration("polyan");
    const env = { ...process.env, ...settings.get<Record<string, string>>("env") };
    const [setting, cwd] = [settings.get("path", ""), vscode.workspace.workspaceFolders?.[0]?.uri.fsPath];
    const command = await findProgram(setting, env, cwd);
    if (command === undefined) {
      const where = setting ? `there is no program ${setting}, which polyan.path names` : "it is neither on PATH nor where go install puts it";
      return this.fail(`polyan is not installed: ${where}. Go files are not checked.`);
    }
    const args = ["lsp", ...settings.get<string[]>("flags", [])];
    const client = new LanguageClient("polyan", "polyan", { command, args, options: { env, cwd } }, {
      documentSelector: [{ scheme: "file", language: "go" }],
      outputChannel: this.log,
    });
    client.registerFeature(analysisFeature);
    client.onNotification("polyan/analysis", (analysis: Analysis) => this.verdicts.update(analysis));
    client.onDidChangeState(({ newState }) => {
      const isDown = newState !== State.Starting && newState !== State.Running;
      this.verdicts.reset(isDown ? "The server has stopped. Click to start it again." : undefined);
    });
    this.client = client;
    await client.start().catch(() => this.fail(`"${command} ${args.join(" ")}" does not start; the log has its output.`));
  }

  private fail(cause: string): void {
    this.log.error(cause);
    this.verdicts.reset(cause);
    const choices: Record<string, () => unknown> = {
      "How to Install": () => vscode.env.openExternal(vscode.Uri.parse(installPage)),
      "Open Settings": () => vscode.commands.executeCommand("workbench.action.openSettings", "polyan."),
      "Try Again": () => this.restart(),
    };
    // A notification would make a link of [text](target) in a setting.
    void vscode.window.showErrorMessage(cause.replaceAll("](", "] ("), ...Object.keys(choices)).then((choice) => choice && choices[choice]?.());
  }
}
