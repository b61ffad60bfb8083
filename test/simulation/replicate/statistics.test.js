import { expect, test } from "vitest";
import { binomial, createRng, exponential, normal, replicate } from "../../../src/index.js";
import { kernel } from "../../../src/kernel/kernel.js";
import { Z_LIMIT } from "../../support/fit.js";
import { refusal } from "../../support/refusal.js";

const run = (simulate, options, runOptions) =>
  replicate({ simulate, replications: 20_000, seed: 1, ...options }, runOptions);

function expectNear({ value, stdError }, exact, largestError) {
  expect(Math.abs(value - exact)).toBeLessThan(Z_LIMIT * stdError);
  expect(stdError).toBeLessThan(largestError);
}

test("quantiles, expected shortfall and a histogram, also while it runs", async () => {
  const reports = [];
  const options = { quantiles: [0.95], histogram: { bins: 2, range: [0, 2] } };
  const { quantiles, histogram } = await run((rng) => exponential.draw(rng), options, {
    onProgress: ({ outputs }) => outputs && reports.push(outputs.value.histogram),
  });
  expectNear(quantiles[0], Math.log(20), 0.04);
  expectNear(quantiles[0].expectedShortfall, Math.log(20) + 1, 0.06);
  expectNear(
    { value: histogram.probabilities[1], stdError: histogram.stdErrors[1] },
    Math.exp(-1) - Math.exp(-2),
    0.004,
  );
  expect(reports.at(-1)).toEqual(histogram);
});

test("a Reed–Frost epidemic stops at its tolerance, near the size that an exact recursion gives", async () => {
  function epidemic(rng) {
    let susceptible = 50;
    for (let ill = 1; ill > 0; susceptible -= ill) ill = binomial.draw(rng, susceptible, 1 - 0.96 ** ill);
    return 50 - susceptible;
  }
  const result = await run(epidemic, { replications: 1e9, tolerance: 0.3, trace: true });
  expectNear(result, 31.822806218978258, 0.3);
  expect(result.converged).toBe(true);
  expect(result.replications).toBeLessThan(30_000);
  expect(result.trace.at(-1)).toEqual({ samples: result.replications, value: result.value, stdError: result.stdError });
});

test("a control variate is fitted on other streams, and is no output", async () => {
  const seen = [];
  function simulate(rng, { index }) {
    const u = rng.next();
    seen.push([index, u]);
    return { u, power: Math.exp(u) };
  }
  const result = await run(simulate, { replications: 2000, controlVariate: [{ value: "u", mean: 0.5 }] });
  // Without the control, the standard error is 0.011.
  expectNear(result, Math.E - 1, 0.0016);
  expect(Object.keys(result.outputs)).toEqual(["power"]);
  expect(new Set(seen.map(([, u]) => u)).size).toBe(2250);
  expect(seen.every(([index]) => index < 2000)).toBe(true);
});

test("scenarios share their streams, so a small change has a small error", async () => {
  const simulate = (rng, { parameters: { rate, shift } }) => ({ wait: exponential.draw(rng, rate) + shift });
  const parameters = { rate: 1, shift: 5 };
  const { scenarios, outputs } = await run(simulate, { parameters, scenarios: [{}, { rate: 1.01 }] });
  expectNear(scenarios[1].changes.wait, 1 / 1.01 - 1, 1e-4);
  expect(outputs).toEqual((await run(simulate, { parameters })).outputs);
  expect(scenarios[1].outputs).toEqual((await run(simulate, { parameters: { rate: 1.01, shift: 5 } })).outputs);
});

test("365 days of three compartments are series, in arrays that may be used again", async () => {
  const [level, twice, positive] = [new Float64Array(365), new Float32Array(365), []];
  function walk(rng) {
    for (let day = 0, x = 0; day < 365; day++) {
      level[day] = x += normal.draw(rng, 0.1);
      [twice[day], positive[day]] = [2 * x, x > 0];
    }
    return { level, twice, positive };
  }
  const { series, outputs } = await run(walk, { replications: 600, quantiles: [0.5] });
  expect([outputs, ...Object.values(series).map(({ length }) => length)]).toEqual([{}, 365, 365, 365]);
  expectNear(series.level[99], 10, 0.45);
  expectNear(series.twice[364].quantiles[0], 73, 2.6);
  expectNear(series.positive[99], 0.8413447460685429, 0.017);
});

test.each([1000, 30_000])(
  "a field that some of %i replications lack is a mean over the others",
  async (replications) => {
    function simulate(rng) {
      const wait = exponential.draw(rng);
      if (wait > 1) return { isLong: true, long: wait };
      return wait > 0.5 ? { isLong: false, long: null } : { isLong: false };
    }
    const { isLong, long } = (await run(simulate, { replications, keepValues: true })).outputs;
    expectNear(long, 2, 2 / Math.sqrt(replications));
    expect(long.count).toBe(Math.round(isLong.value * replications));
    expect(long.values.map((x) => Number(x > 1))).toEqual(isLong.values);
  },
);

test("the headline is the first field as written, although JavaScript lists whole numbers first", async () => {
  expect((await run(() => ({ ruin: 0, 2030: 100 }), { replications: 2 })).value).toBe(0);
  expect((await run(() => true, { replications: 2 })).value).toBe(1);
});

test("the generators that a simulation makes do not pile up in the kernel's memory", async () => {
  const agents = (rng) => Array.from({ length: 3000 }, (_, i) => normal.draw(rng.substream(i))).at(-1);
  for (let seed = 0; seed < 64; seed++) createRng({ seed }).next();
  const before = kernel().u8.length;
  await run(agents, { replications: 2 });
  expect(kernel().u8.length - before).toBeLessThan(4 << 20);
});

test.each([
  [() => Object.fromEntries(Array.from({ length: 1095 }, (_, i) => [`d${i}`, 0])), "module-failed", "1095 fields"],
  [(_, { index }) => ({ path: Array(index + 1).fill(0) }), "module-failed", '1 gave 2 entries for "path"'],
  [() => ({ path: [1, Infinity] }), "not-finite", 'for "path" at [1], but gave Infinity'],
  [() => ({ path: [] }), "module-failed", "an empty list"],
  [() => ({ path: new Float64Array(100_001) }), "limit-exceeded", "100001 numbers"],
  [() => ({ inner: { a: 1 } }), "module-failed", 'for "inner", but gave an object'],
  [() => new Map([["a", 1]]), "module-failed", "returned a Map"],
  [() => undefined, "module-failed", "returned undefined"],
  [(_, { index }) => (index === 3 ? 0 : { a: 1 }), "module-failed", "3 returned 0, but another returned a record"],
  [() => ({}), "invalid-argument", "nothing to estimate"],
])("what cannot be averaged is refused: case %#", async (simulate, code, words) => {
  await expect(run(simulate, { replications: 5 })).rejects.toThrow(refusal(code, words));
});
