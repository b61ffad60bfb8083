import { spawnSync } from "node:child_process";

/** Skips the test, with a line that says what to install. With CI=true it fails instead. */
export function skipWithout(context, reason) {
  if (process.env.CI === "true") throw new Error(`This test ${reason}`);
  process.stderr.write(`Skipped "${context.task.name}", which ${reason}\n`);
  return context.skip(reason);
}

/** The path of the first of these outside programs that is installed, if any is. */
export function findProgram(names) {
  for (const name of [names].flat()) {
    const { status, stdout } = spawnSync(process.platform === "win32" ? "where" : "which", [name], {
      encoding: "utf8",
    });
    if (status === 0) return stdout.trim().split(/\r?\n/)[0];
  }
  return undefined;
}

/** `findProgram`, for a test that is skipped without one. */
export function requireProgram(context, names, install) {
  return findProgram(names) ?? skipWithout(context, `needs ${[names].flat()[0]}: install ${install}`);
}
