import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buffer, text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

/** The built command: `node scripts/build.js bundles` makes it. */
export const CLI = fileURLToPath(new URL("../../dist/node/cli.js", import.meta.url));

/** Starts the command, and ends it with the test if it is still running. */
export function startCli(args, { env, cwd } = {}) {
  const child = spawn(process.execPath, [CLI, ...args.map(String)], { cwd, env: { ...process.env, ...env } });
  onTestFinished(() => void child.kill("SIGKILL"));
  return child;
}

/** Runs the command to its end: `{ status, stdout, stderr }`, and standard output again as `bytes`. */
export async function runCli(args, { input, ...options } = {}) {
  const child = startCli(args, options);
  // A command may finish without reading its input.
  child.stdin.on("error", () => {}).end(input);
  const [bytes, stderr, [status]] = await Promise.all([buffer(child.stdout), text(child.stderr), once(child, "close")]);
  return { status, stdout: bytes.toString(), stderr, bytes };
}

/** An empty folder that is removed after the test. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "wasmonte-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
