import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { onTestFinished, vi } from "vitest";
import { createPool } from "../../src/index.js";
import { scratchFolder } from "../support/cli.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BEHAVE = new URL("modules/behave.js", import.meta.url);

export const ASIAN = {
  model: { type: "black-scholes", spot: 100, rate: 0.05, volatility: 0.2 },
  product: { type: "asian", right: "call", strike: 100, maturity: 1, fixings: 12 },
};

/** A pool that closes with the test. */
export function poolOf(workers, options) {
  const pool = createPool({ workers, ...options });
  onTestFinished(() => pool.close());
  return pool;
}

/** Runs an ES module that can import the built package, and resolves to its `{ status, stdout, stderr }`. */
export function runScript(source, flags = []) {
  return new Promise((resolve) => {
    const args = [...flags, "--input-type=module", "-e", source];
    const child = execFile(process.execPath, args, { cwd: ROOT }, (_, stdout, stderr) =>
      resolve({ status: child.exitCode, stdout, stderr }),
    );
    onTestFinished(() => void child.kill("SIGKILL"));
  });
}

export function until(condition) {
  return vi.waitUntil(condition, { timeout: 120_000, interval: 20 });
}

/** A book of two Asians, in a file that goes with the test. */
export function bookFile() {
  const path = join(scratchFolder(), "book.json");
  const trades = [12, 64].map((fixings) => ({
    id: `asian-${fixings}`,
    ...ASIAN,
    product: { ...ASIAN.product, fixings },
  }));
  writeFileSync(path, JSON.stringify({ trades }));
  return path;
}

/** The files of a page that has the built package as `wasmonte`. */
export function site() {
  const stdin = { contents: 'import * as all from "wasmonte"; globalThis.wasmonte = all;', resolveDir: ROOT };
  // Without the type-checker's paths, "wasmonte" is the built package.
  const { outputFiles } = buildSync({ stdin, bundle: true, format: "esm", tsconfigRaw: {}, write: false });
  return {
    "/index.html": '<!doctype html><script type="module" src="app.js"></script>',
    "/app.js": outputFiles[0].text,
    "/worker.js": readFileSync(join(ROOT, "dist/worker.js")),
    "/uniform.js": "export default (rng) => rng.next();",
    "/endless.js": "export default () => { for (;;); };",
  };
}
