import { expect, test } from "vitest";
import { ASIAN, site } from "../executors/support.js";
import { openPage, serve } from "../support/browser.js";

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

async function heavyWork(asian) {
  const { normal, price, sampleChunks } = globalThis.wasmonte;
  let count = 0;
  for await (const values of sampleChunks({ from: normal(), size: 1e8 })) count += values.length;
  const paths = Math.ceil(count / asian.product.fixings);
  for (const options of [{}, { workers: 0 }]) await price({ ...asian, paths }, options);
}

async function blockingWork() {
  await new Promise((resolve) => setTimeout(resolve));
  const rng = globalThis.wasmonte.createRng();
  for (let i = 0, out = new Float64Array(1e6); i < 300; i++) rng.fill(out);
}

test("10^8 draws in chunks, and 10^8 path steps, give a page no task over 50 ms", async (context) => {
  const { page } = await openPage(context);
  await page.goto(await serve(site()));
  // The measure can see a long task.
  expect(await longestTask(page, () => page.evaluate(blockingWork))).toBeGreaterThan(50);
  expect(await longestTask(page, () => page.evaluate(heavyWork, ASIAN))).toBeLessThan(50);
});
