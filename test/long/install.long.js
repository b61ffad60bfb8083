// Installs the package as a user does, which needs the registry. A git URL gives the last commit, and builds it.
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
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

test("Jest, with no configuration, can require the package", { timeout: 900_000 }, async () => {
  const project = emptyProject();
  onTestFinished(() => rmSync(project, { recursive: true, force: true }));
  writeFileSync(join(project, "package.json"), "{}");
  await run(project, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", "jest@30", await pack(project));
  const { value } = await price(JOB, { workers: 0 });
  const source = `
    const { price, replicate } = require("wasmonte");
    const job = ${JSON.stringify(JOB)};
    test("prices", async () => {
      for (const options of [{ workers: 0 }, { workers: 2, checkpoint: "saved.json" }]) {
        expect((await price(job, options)).value).toBe(${value});
      }
    });
    test("replicates", async () => {
      const options = { quantiles: [0.5], keepValues: true, replications: 500, seed: 1 };
      const here = await replicate({ simulate: (rng) => rng.next(), ...options });
      const there = await replicate({ module: "data:text/javascript,export default (rng) => rng.next()", ...options });
      expect(there).toEqual(here);
    });`;
  writeFileSync(join(project, "package.test.js"), source);
  await run(project, "npx", "--no", "jest");
});
