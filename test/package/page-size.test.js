// What a page gets from a bundler: only the kernels and the workers that its imports can reach.
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { expect, test } from "vitest";
import * as wasmonte from "../../src/index.js";
import { scratchFolder } from "../support/cli.js";

function bundle(contents, options) {
  // A user has none of this repository's path aliases.
  const stdin = { contents, resolveDir: ".", sourcefile: "page.js" };
  return build({
    stdin,
    bundle: true,
    format: "esm",
    minify: true,
    splitting: true,
    tsconfigRaw: {},
    logLevel: "silent",
    ...options,
  });
}

test.each([
  ["createRng, normal", 60, 60],
  ["createRng, normal, sampleChunks", 180, 290],
  ["estimate", 240, 400],
  ["price", 240, 400],
])(
  "a page that imports %s loads under %i kB gzipped, and under %i once it starts workers",
  async (names, atFirst, inAll) => {
    const { outputFiles, warnings } = await bundle(`export { ${names} } from "wasmonte";`, {
      outdir: "page",
      write: false,
    });
    const sizes = new Map(
      outputFiles.map(({ path, contents }) => [path.split(/[\\/]/).pop(), gzipSync(contents).length / 1000]),
    );
    const loadedLater = [...sizes].filter(([name]) =>
      outputFiles.some(({ text }) => text.includes(`import("./${name}")`)),
    );
    const first = [...sizes]
      .filter(([name]) => !name.includes("worker-source"))
      .reduce((sum, [, size]) => sum + size, 0);
    expect(first).toBeLessThan(atFirst);
    expect(loadedLater.reduce((sum, [, size]) => sum + size, first)).toBeLessThan(inAll);
    expect(warnings).toEqual([]);
  },
);

const OPTION = { right: "put", strike: 100, maturity: 1 };
const MODEL = { type: "heston", spot: 100, rate: 0.05, v0: 0.04, kappa: 1.5, theta: 0.04, xi: 0.5, rho: -0.7 };
const CALLS = {
  tdr: (w, rng) => [...w.tdr({ pdf: "exp(-x^4)" }).sample(rng, 3)],
  gamma: (w, rng) => [...w.gamma({ shape: 0.5 }).sample(rng, 3), w.gamma.draw(rng, 2, 1)],
  sobol: (w) => [...w.sobol({ dimension: 2, seed: 1 }).points(3)],
  estimate: (w) =>
    w.estimate(
      { script: "x ~ poisson(3); output y = sin(x)", quantiles: [0.5], samples: 2048, seed: 1 },
      { workers: 0 },
    ),
  price: (w, _, model, option) =>
    w.price(
      { model, product: { type: "bermudan", exercises: 2, ...option }, greeks: ["delta"], paths: 512, seed: 1 },
      { workers: 0 },
    ),
};

test("code that is loaded later brings its kernels, and a generator goes on across that", async () => {
  const folder = scratchFolder();
  mkdirSync("build/routes", { recursive: true });
  for (const name of Object.keys(CALLS))
    writeFileSync(`build/routes/${name}.js`, `export { ${name} } from "wasmonte";`);
  const steps = Object.entries(CALLS).map(
    ([name, call]) =>
      `results.push(await (${call})(await import("./build/routes/${name}.js"), rng, ...${JSON.stringify([MODEL, OPTION])}));`,
  );
  const program = `import { createRng } from "wasmonte"; const [rng, results] = [createRng({ seed: 1 }), []]; rng.next();
    ${steps.join("\n")} console.log(JSON.stringify(results));`;
  await bundle(program, { outdir: folder, outExtension: { ".js": ".mjs" } });

  const [rng, expected] = [wasmonte.createRng({ seed: 1 }), []];
  rng.next();
  for (const call of Object.values(CALLS)) expected.push(await call(wasmonte, rng, MODEL, OPTION));
  expect(String(execFileSync(process.execPath, [join(folder, "stdin.mjs")])).trim()).toBe(JSON.stringify(expected));
});
