import { readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { price, replicate } from "../../src/index.js";
import { openPage, serve } from "../support/browser.js";
import { ASIAN, BEHAVE, ROOT } from "./support.js";

const job = { ...ASIAN, paths: 200_000, seed: 1 };

function site() {
  const stdin = { contents: 'import * as all from "wasmonte"; globalThis.wasmonte = all;', resolveDir: ROOT };
  return {
    "/index.html": '<!doctype html><script type="module" src="app.js"></script>',
    "/app.js": buildSync({ stdin, bundle: true, format: "esm", write: false }).outputFiles[0].text,
    "/worker.js": readFileSync(join(ROOT, "dist/worker.js")),
    "/uniform.js": "export default (rng) => rng.next();",
    "/endless.js": "export default () => { for (;;); };",
  };
}

/** The most processor time, in milliseconds, that one task of the page took. Unlike the clock's, it ignores other programs. */
async function longestTask(page, work) {
  const browser = page.context().browser();
  await browser.startTracing(page, { categories: ["devtools.timeline", "disabled-by-default-devtools.timeline"] });
  await page.evaluate(() => console.timeStamp("page"));
  await work();
  const { traceEvents } = JSON.parse(await browser.stopTracing());
  const { pid, tid } = traceEvents.find(({ name }) => name === "TimeStamp");
  const tasks = traceEvents.filter((event) => event.name === "RunTask" && event.pid === pid && event.tid === tid);
  return Math.max(...tasks.map(({ tdur = 0 }) => tdur / 1000));
}

test("Web Workers give Node's bits, report progress, can be cancelled and leave the page responsive", async (context) => {
  const { page, errors } = await openPage(context);
  await page.goto(await serve(site()));

  const outcome = await page.evaluate(async (job) => {
    const { createPool, price, replicate } = globalThis.wasmonte;
    const executor = createPool({ workers: 2 });
    const fractions = [];
    const priced = await price(job, { executor, onProgress: ({ fraction }) => fractions.push(fraction) });
    const endless = replicate(
      { module: "endless.js", replications: 9 },
      { executor, signal: AbortSignal.timeout(200) },
    );
    const cancelled = await endless.catch(({ code }) => code);
    const replicated = await replicate({ module: "uniform.js", replications: 100, seed: 1 }, { executor });

    const checkpoint = { load: () => localStorage.getItem("job"), save: (text) => localStorage.setItem("job", text) };
    const controller = new AbortController();
    await price(job, { executor, checkpoint, signal: controller.signal, onProgress: () => controller.abort() }).catch(
      () => {},
    );
    return {
      priced,
      fractions,
      cancelled,
      replicated,
      saved: checkpoint.load(),
      resumed: await price(job, { checkpoint }),
    };
  }, job);
  const priced = await price(job);
  const replicated = await replicate({ module: BEHAVE, replications: 100, seed: 1 });
  expect(outcome).toMatchObject({ priced, resumed: priced, replicated, cancelled: "aborted" });
  expect(outcome.fractions[0]).toBeLessThan(1);
  expect(outcome.fractions.at(-1)).toBe(1);
  expect(await price(job, { checkpoint: { load: () => outcome.saved, save() {} } })).toEqual(priced);

  const heavyWork = async (job) => {
    const { normal, price, sampleChunks } = globalThis.wasmonte;
    let count = 0;
    for await (const values of sampleChunks({ from: normal(), size: 1e8 })) count += values.length;
    for (const options of [{}, { workers: 0 }])
      await price({ ...job, paths: Math.ceil(count / job.product.fixings) }, options);
  };
  const block = () => {
    for (let i = 0, rng = globalThis.wasmonte.createRng(), out = new Float64Array(1e6); i < 200; i++) rng.fill(out);
  };
  expect(await longestTask(page, () => page.evaluate(heavyWork, job))).toBeLessThan(50);
  expect(
    await longestTask(page, () => page.evaluate(`new Promise((done) => setTimeout(() => done((${block})())))`)),
  ).toBeGreaterThan(50);
  expect(errors).toEqual([]);
});

test("under a strict Content Security Policy the error names the directive, and the worker's file works", async (context) => {
  const { page, errors } = await openPage(context);
  const files = site();
  const attempt = ([job, workerUrl]) => {
    const { createPool, price } = globalThis.wasmonte;
    return price(job, { executor: createPool({ workers: 1, workerUrl }) }).catch(
      ({ code, message }) => `${code}: ${message}`,
    );
  };

  await page.goto(
    await serve(files, { "content-security-policy": "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'" }),
  );
  expect(await page.evaluate(attempt, [job])).toMatch(/^worker-failed: .*worker-src.*workerUrl/);
  expect(await page.evaluate(attempt, [job, "absent.js"])).toMatch(/^worker-failed: .*absent\.js did not load/);
  expect(await page.evaluate(attempt, [job, "worker.js"])).toEqual(await price(job));
  expect(errors).toEqual([]);
});
