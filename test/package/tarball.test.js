// The packed package in a user's project. test/long/install.long.js installs it with npm itself.
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { promisify } from "node:util";
import * as esbuild from "esbuild";
import { publint } from "publint";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { price, replicate } from "../../src/index.js";
import { openPage, serve } from "../support/browser.js";
import { scratchFolder } from "../support/cli.js";
import { emptyProject, JOB, pack, ROOT, run, typeCheck, unpack } from "../support/package.js";
import { job } from "./project/job.ts";
import simulate from "./project/model.ts";

let project;
let tarball;
let expected;
let replicated;

beforeAll(async () => {
  project = emptyProject();
  tarball = await pack(project);
  await unpack(tarball, project);
  const { value } = await price(JOB, { workers: 0 });
  expected = JSON.stringify([value, value]);
  replicated = JSON.stringify(await replicate({ simulate, ...job }));
});
afterAll(() => rmSync(project, { recursive: true, force: true }));

const { resolve } = createRequire(import.meta.url);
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

  test("the types keep a simulation's names, and compile without the DOM library", async () => {
    const typeRoots = join(ROOT, "node_modules/@types");
    expect(await typeCheck(project, "-p", "tsconfig.node.json", "--typeRoots", typeRoots)).toBe("");
  });

  test("require works where Node cannot require an ES module, as under Jest", async () => {
    const flags = process.features.require_module ? ["--no-experimental-require-module"] : [];
    const printed = await node(project, ...flags, "required.cjs", JSON.stringify(JOB));
    expect(JSON.parse(printed)).toEqual([JSON.parse(expected)[0], true, 2]);
  });

  test.each(["module", "commonjs"])("tsx runs a TypeScript model on workers, in a %s project", async (type) => {
    mkdirSync(join(project, type));
    writeFileSync(join(project, type, "package.json"), JSON.stringify({ type }));
    for (const file of ["model-program.ts", "model.ts", "job.ts"])
      copyFileSync(join(project, file), join(project, type, file));
    expect(await node(project, resolve("tsx/cli"), join(type, "model-program.ts"))).toBe(replicated);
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

describe("a TypeScript model on a page's workers, in a production build", () => {
  const BUILDS = {
    async Vite(outDir) {
      const { build } = await import("vite");
      const rollupOptions = { input: join(project, "model.html") };
      await build({ root: project, configFile: false, logLevel: "error", build: { outDir, rollupOptions } });
    },

    async webpack(path) {
      const { default: webpack } = await import("webpack");
      const rule = { test: /\.ts$/, loader: "./strip-types.cjs", options: { esbuild: resolve("esbuild") } };
      const stats = await promisify(webpack)({
        mode: "production",
        context: project,
        entry: "./model-page.js",
        output: { path, filename: "model-page.js", chunkFilename: "[id].js" },
        module: { rules: [rule] },
        // Minifying would take most of this file's time.
        optimization: { minimize: false },
        performance: false,
      });
      expect(stats.toString("errors-warnings")).toBe("webpack compiled successfully");
    },

    // It does not follow `new Worker`, so the model is an entry of its own.
    async esbuild(outdir) {
      const contents = readFileSync(join(project, "model-page.js"), "utf8").replace("model.ts", "model.js");
      const options = { format: "esm", minify: true };
      await bundle({ ...options, stdin: { contents, resolveDir: project }, outfile: join(outdir, "model-page.js") });
      await bundle({ ...options, entryPoints: ["model.ts"], outdir });
    },
  };

  test.for(Object.keys(BUILDS))("%s", async (name, context) => {
    const { page, errors } = await openPage(context);
    const folder = scratchFolder();
    copyFileSync(join(project, "model.html"), join(folder, "model.html"));
    await BUILDS[name](folder);
    await page.goto(`${await serve(folder)}/model.html`);
    expect(await page.textContent("output")).toBe(replicated);
    expect(errors).toEqual([]);
  });
});
