// Finds the polyan program.

import { execFile } from "node:child_process";
import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";

export type Environment = Record<string, string | undefined>;

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

const split = (list = "") => list.split(path.delimiter).filter((dir) => path.isAbsolute(dir));

/** Returns where `go install` puts programs, which an editor's PATH often lacks. */
async function installDirectories(env: Environment): Promise<string[]> {
  let [gobin, gopath] = [env.GOBIN, env.GOPATH ?? path.join(homedir(), "go")];
  try {
    const { stdout } = await promisify(execFile)("go", ["env", "GOBIN", "GOPATH"], { env, cwd: homedir() });
    [gobin, gopath = gopath] = stdout.split(/\r?\n/);
  } catch {
    // The server itself says that the go command is missing.
  }
  return [...split(gobin), ...split(gopath).map((dir) => path.join(dir, "bin"))];
}

/** Returns the program that the setting names, if it is there. A relative path is from the folder. */
export async function findProgram(setting: string, env: Environment, folder?: string): Promise<string | undefined> {
  const name = (setting || "polyan").replace(/^~(?=[/\\])/, homedir());
  const suffixes = process.platform === "win32" ? [".exe", ""] : [""];
  const findIn = (dirs: string[]) => dirs.flatMap((dir) => suffixes.map((suffix) => path.resolve(dir, name + suffix))).find(isProgram);
  if (name !== path.basename(name)) {
    return findIn([folder ?? homedir()]);
  }
  return findIn(split(env.PATH ?? env.Path)) ?? findIn(await installDirectories(env));
}
