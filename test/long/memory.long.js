import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { CALL, MARKET } from "../support/prices.js";

/** The peak memory, in megabytes, of a process that runs `code` with the library as `w`. */
function peakOf(code) {
  const program = `import * as w from "wasmonte"; ${code}; console.log(process.resourceUsage().maxRSS / 1024)`;
  const peak = Number(execFileSync(process.execPath, ["--input-type=module", "-e", program]));
  console.log(`${peak.toFixed(0)} MB: ${code.slice(-70)}`);
  return peak;
}

test.each([0, 2])("a thousand times the paths take about the same memory on %i workers", (workers) => {
  const job = (paths) => JSON.stringify({ model: MARKET, product: CALL, paths });
  const [small, large] = [1e6, 1e9].map((paths) => peakOf(`await w.price(${job(paths)}, { workers: ${workers} })`));
  // Garbage waits longer in a long run: V8 lets each thread's young generation grow to 32 MB.
  expect(large - small).toBeLessThan(32 * (workers + 1));
});

test("live memory stays level through 10^9 paths", () => {
  const program = `
    import { price } from "wasmonte";
    import liveMemory from "${new URL("../support/live-memory.js", import.meta.url)}";
    const onProgress = () => console.log(liveMemory() / 2 ** 20);
    await price(${JSON.stringify({ model: MARKET, product: CALL, paths: 1e9 })}, { workers: 0, onProgress });`;
  const output = execFileSync(process.execPath, ["--input-type=module", "-e", program]);
  const live = String(output).trim().split("\n").map(Number);
  // By a tenth of the way, the code is compiled and the scratch memory reserved.
  const early = live[Math.ceil(live.length / 10)];
  console.log(`${early.toFixed(1)} MB live early in the job, ${live.at(-1).toFixed(1)} MB at its end`);
  expect(Math.max(...live) - early).toBeLessThan(1);
});

test("a book of 100,000 rows stays under 1 GB", () => {
  const trade = `{ model: { ...${JSON.stringify(MARKET)}, spot: 90 + i / 1e4 }, product: { ...${JSON.stringify(CALL)}, type: "asian", fixings: 1 + (i % 12) } }`;
  expect(
    peakOf(
      `await w.priceBook({ trades: Array.from({ length: 1e5 }, (_, i) => (${trade})), paths: 2048 }, { workers: 2 })`,
    ),
  ).toBeLessThan(1024);
});
