import { expect, test } from "vitest";
import * as wasmonte from "wasmonte";
import { RESULTS_VERSION } from "../../src/executors/job.js";
import { fixture } from "../support/fixtures.js";
import { refusal } from "../support/refusal.js";
import { pinnedResults } from "./results.js";

let converted = 0;

/** The same options, with a typed array for each list of numbers. */
function typed(value) {
  if (Array.isArray(value)) {
    if (!value.every((x) => typeof x === "number")) return value.map(typed);
    converted++;
    return Float64Array.from(value);
  }
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, typed(part)]));
}

test("the pinned results are the same with typed arrays for lists", async () => {
  const library = Object.entries(wasmonte).map(([name, call]) => [
    name,
    Object.assign((...args) => call(...args.map(typed)), call),
  ]);
  expect(await pinnedResults(Object.fromEntries(library))).toEqual(fixture(`results-${RESULTS_VERSION}`));
  expect(converted).toBeGreaterThan(20);
});

const curve = { times: [0.5, 1], values: [0.1, 0.3] };
const product = { type: "asian", right: "call", strike: 100, maturity: 1, fixings: [0.3, 1], pastFixings: [90, 99] };

test.each([
  ["curves", { type: "black-scholes", spot: [100], rate: curve, volatility: [curve] }],
  [
    "a surface",
    {
      type: "local-volatility",
      spot: 100,
      rate: 0,
      volatility: { times: [0], spots: [80, 120], values: [[0.3, 0.2]] },
    },
  ],
])("%s may hold typed arrays, on a worker too", async (_, model) => {
  const job = { model, product, paths: 2000, seed: 1 };
  expect(await wasmonte.price(typed(job), { workers: 1 })).toEqual(await wasmonte.price(job, { workers: 0 }));
});

test("a sampler saves a typed array as a list", () => {
  const saved = JSON.stringify(wasmonte.multivariateNormal({ covariance: [Int32Array.of(2)] }));
  expect(JSON.parse(saved).covariance).toEqual([[2]]);
});

test.each([Float64Array.of(NaN), new Float64Array(0), new Float64Array(1e7), BigInt64Array.of(1n)])(
  "a typed array is checked like a list: %#",
  (alpha) => expect(() => wasmonte.dirichlet({ alpha })).toThrow(refusal("invalid-argument", "dirichlet.alpha")),
);
