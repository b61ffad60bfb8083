import { expect, onTestFinished, test } from "vitest";
import { createPool, price, sample } from "../../src/index.js";
import { JOB } from "../support/package.js";

test("a pool whose threads only price takes on other jobs, even in mid-job", async () => {
  const executor = createPool({ workers: 2 });
  onTestFinished(() => executor.close());
  const draws = { from: { type: "normal" }, size: 300_000, seed: 1 };
  const both = (options) =>
    Promise.all([price(JOB, options), sample(draws, options).then(({ values }) => values.at(-1))]);

  await price(JOB, { executor });
  expect(await both({ executor })).toEqual(await both({ workers: 0 }));
});
