// Installs the package as a user does, which needs the registry. A git URL gives the last commit, and builds it.
import { rmSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { price } from "../../src/index.js";
import { emptyProject, JOB, pack, ROOT, run, typeCheck } from "../support/package.js";

const commit = async () => (await run(ROOT, "git", "rev-parse", "HEAD")).trim();

test.each([
  ["the tarball", pack],
  ["a git URL", async () => `git+${pathToFileURL(ROOT).href.replace(/\/$/, "")}#${await commit()}`],
])("npm installs %s into an empty project", { timeout: 900_000 }, async (_, source) => {
  const project = emptyProject();
  onTestFinished(() => rmSync(project, { recursive: true, force: true }));
  await run(project, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", await source(project));

  const { value } = await price(JOB, { workers: 0 });
  expect(JSON.parse(await run(project, process.execPath, "program.js"))).toEqual([value, value]);
  expect(await run(project, "npx", "--no", "wasmonte", "price", "book.csv", "--paths", "1000")).toContain("index-4");
  expect(await typeCheck(project)).toBe("");
});
