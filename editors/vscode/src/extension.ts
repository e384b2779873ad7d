// The extension runs polyan's language server beside gopls.

import * as vscode from "vscode";
import { Server } from "./server";
import { Verdicts } from "./verdicts";

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel("polyan", { log: true });
  const verdicts = new Verdicts();
  const server = new Server(verdicts, log);
  const colourAsConfigured = () => verdicts.colour(vscode.workspace.getConfiguration("polyan").get("colourVerdicts", false));
  context.subscriptions.push(
    { dispose: () => server.stop() },
    log,
    verdicts,
    vscode.commands.registerCommand("polyan.toggleVerdicts", () => verdicts.colour()),
    vscode.commands.registerCommand("polyan.restart", () => server.restart()),
    vscode.commands.registerCommand("polyan.showLog", () => log.show(true)),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("polyan.colourVerdicts")) {
        colourAsConfigured();
      }
      if (["path", "flags", "env"].some((key) => change.affectsConfiguration(`polyan.${key}`))) {
        await server.restart();
      }
    }),
  );
  colourAsConfigured();
  await server.restart();
}
