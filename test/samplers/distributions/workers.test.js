import { afterAll, expect, test } from "vitest";
import { createPool, sample } from "../../../src/index.js";
import { EXAMPLES } from "./cases.js";

const SIZE = 5000;
const executor = createPool({ workers: 1 });
afterAll(() => executor.close());

test("every distribution gives the same bits on a worker", async () => {
  const others = [
    { type: "truncated", of: { type: "gamma", shape: 2 }, min: 1 },
    { type: "orderStatistics", of: { type: "normal" }, size: 9, ranks: [1, 9] },
    { type: "poisson", mean: Array.from({ length: SIZE }, (_, i) => i) },
  ];
  for (const from of [...EXAMPLES, ...others]) {
    const job = { from, size: SIZE, seed: 1 };
    const [inline, remote] = [await sample(job, { workers: 0 }), await sample(job, { executor })];
    expect(
      remote.values.findIndex((x, i) => x !== inline.values[i]),
      from.type,
    ).toBe(-1);
  }
});
