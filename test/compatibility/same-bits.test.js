import { execFile } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { promisify } from "node:util";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { RESULTS_VERSION } from "../../src/executors/job.js";
import { openPage, serve } from "../support/browser.js";
import { evaluateInFirefox } from "../support/firefox.js";
import { fixture } from "../support/fixtures.js";
import { skipWithout } from "../support/programs.js";

const PROGRAM = `
  import * as wasmonte from "wasmonte";
  import { pinnedResults } from "./test/compatibility/results.js";
  globalThis.results = pinnedResults(wasmonte);`;

const PINNED = `results-${RESULTS_VERSION}`;

const expectPinned = (results) => expect(results).toEqual(fixture(PINNED));

async function resultsOf(engine, ...flags) {
  const { stdout } = await promisify(execFile)(engine, [
    ...flags,
    "-e",
    `${PROGRAM} console.log(JSON.stringify(await results));`,
  ]);
  return JSON.parse(stdout);
}

function installedEngine(context, name) {
  const path = ["bin", "node_modules/.bin"].map((folder) => `build/engines/${name}/${folder}/${name}`).find(existsSync);
  return path ?? skipWithout(context, `needs another ${name}: run "npm run engines"`);
}

// `vitest -u` adds a new entry. A changed one needs a new RESULTS_VERSION, and so a new file.
test("on this Node", async () => {
  const results = await resultsOf(process.execPath, "--input-type=module");
  await expect(`${JSON.stringify(results, null, 2)}\n`).toMatchFileSnapshot(`../fixtures/${PINNED}.json`);
});

test("on a current Node", async (context) =>
  expectPinned(await resultsOf(installedEngine(context, "node"), "--input-type=module")));

test("on Bun, whose Math differs", async (context) => expectPinned(await resultsOf(installedEngine(context, "bun"))));

async function bundledProgram() {
  const { outputFiles } = await build({
    stdin: { contents: PROGRAM, resolveDir: "." },
    bundle: true,
    // A user has none of this repository's path aliases.
    tsconfigRaw: {},
    format: "esm",
    write: false,
  });
  return { "/app.js": outputFiles[0].text };
}

test("in Chromium", async (context) => {
  const { page } = await openPage(context);
  const html = '<script type="module" src="app.js"></script>';
  await page.goto(await serve({ "/index.html": html, ...(await bundledProgram()) }));
  expectPinned(await page.evaluate(() => globalThis.results));
});

test("in Firefox", async (context) =>
  expectPinned(await evaluateInFirefox(context, await bundledProgram(), "globalThis.results")));

test("only the listed results differ from those of version 1", () => {
  const [then, now] = [fixture("results-1"), fixture(PINNED)];
  const changed = Object.keys(then).filter((name) => JSON.stringify(then[name]) !== JSON.stringify(now[name]));
  const listed = readFileSync("test/compatibility/changed-results.txt", "utf8").split("\n").filter(Boolean);
  expect(changed.sort()).toEqual([...new Set(listed)].sort());
});
