// The packed package in a user's project. test/long/install.long.js installs it with npm itself.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import * as esbuild from "esbuild";
import { publint } from "publint";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { price } from "../../src/index.js";
import { openPage, serve } from "../support/browser.js";
import { scratchFolder } from "../support/cli.js";
import { emptyProject, JOB, pack, ROOT, run, typeCheck, unpack } from "../support/package.js";

let project;
let tarball;
let expected;

beforeAll(async () => {
  project = emptyProject();
  tarball = await pack(project);
  await unpack(tarball, project);
  const { value } = await price(JOB, { workers: 0 });
  expected = JSON.stringify([value, value]);
});
afterAll(() => rmSync(project, { recursive: true, force: true }));

const node = async (cwd, ...args) => (await run(cwd, process.execPath, ...args)).trim();
const bundle = (options) => esbuild.build({ absWorkingDir: project, bundle: true, logLevel: "silent", ...options });

describe("on Node", () => {
  test("publint finds nothing", async () => {
    const { messages } = await publint({ pack: { tarball: new Uint8Array(readFileSync(tarball)).buffer } });
    expect(messages).toEqual([]);
  });

  test("a job runs on workers, and the program ends by itself", async () => {
    expect(await node(project, "program.js")).toBe(expected);
  });

  test("the command prices a book", async () => {
    const home = join(project, "node_modules/wasmonte");
    const { bin } = JSON.parse(readFileSync(join(home, "package.json"), "utf8"));
    expect(await node(project, join(home, bin.wasmonte), "price", "book.csv", "--paths", "1000")).toContain("index-4");
  });

  test("the examples that the manual names run from the package", async () => {
    expect(await node(project, "node_modules/wasmonte/examples/mm1.js")).toMatch(/exact/i);
  });

  test("the types accept a right program and refuse a wrong field", async () => {
    expect(await typeCheck(project)).toBe("");
  });

  test.each([
    ["esm", "one.mjs"],
    ["cjs", "one.cjs"],
  ])("esbuild makes one %s file that runs with nothing beside it", async (format, name) => {
    const elsewhere = scratchFolder();
    const { warnings } = await bundle({
      entryPoints: ["program.js"],
      platform: "node",
      format,
      outfile: join(elsewhere, name),
    });
    expect(warnings).toEqual([]);
    expect(await node(elsewhere, name)).toBe(expected);
  });

  test.each(["node", "web"])("importing the %s build starts nothing, so a server can render a page", async (build) => {
    const script = `
      for (const name of ["WebAssembly", "Worker", "window", "document", "setTimeout", "setInterval"]) delete globalThis[name];
      const { price } = await import("./node_modules/wasmonte/dist/${build}/index.js");
      await import("./node_modules/wasmonte/dist/${build}/book.js");
      console.log(typeof price);`;
    expect(await node(project, "--input-type=module", "-e", script)).toBe("function");
  });
});

describe("in a page, with no configuration", () => {
  async function expectPrice({ page, errors }, url) {
    await page.goto(url);
    expect(await page.textContent("output")).toBe(expected);
    expect(errors).toEqual([]);
  }

  test("esbuild", async (context) => {
    const { outputFiles, warnings } = await bundle({ entryPoints: ["page.js"], minify: true, write: false });
    expect(warnings).toEqual([]);
    const files = { "/index.html": readFileSync(join(project, "index.html")), "/page.js": outputFiles[0].text };
    await expectPrice(await openPage(context), await serve(files));
  });

  test("Vite's development server", async (context) => {
    const browser = await openPage(context);
    const { createServer } = await import("vite");
    const server = await createServer({
      root: project,
      configFile: false,
      logLevel: "error",
      server: { host: "127.0.0.1", port: 0 },
    });
    onTestFinished(() => server.close());
    await server.listen();
    await expectPrice(browser, server.resolvedUrls.local[0]);
  });

  test("Vite's build", async (context) => {
    const browser = await openPage(context);
    await node(project, join(ROOT, "node_modules/vite/bin/vite.js"), "build");
    await expectPrice(browser, await serve(join(project, "dist")));
  });
});

test.each([
  ["createRng, normal", 100_000],
  ["price, createPool", 250_000],
])("a page that imports %s loads under %i bytes, gzipped", async (names, budget) => {
  const stdin = { contents: `export { ${names} } from "wasmonte";`, resolveDir: project };
  const { outputFiles } = await bundle({ stdin, format: "esm", minify: true, write: false });
  expect(gzipSync(outputFiles[0].contents).length).toBeLessThan(budget);
});
