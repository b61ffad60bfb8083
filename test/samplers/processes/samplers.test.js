import { describe, expect, test } from "vitest";
import {
  arma,
  createRng,
  distribution,
  estimate,
  exponential,
  garch,
  markovChain,
  normal,
  poisson,
  poissonProcess,
  sample,
  sampleChunks,
  studentT,
  uniform,
} from "../../../src/index.js";
import { chiSquaredScore, fitScore, meanScore, uniformScore, Z_LIMIT } from "../../support/fit.js";
import { refusal } from "../../support/refusal.js";
import { expectRepeatable } from "../../support/sampler-contract.js";

function pathsOf(process, count) {
  const { dimension } = process;
  const values = process.sample(createRng({ seed: 1 }), count);
  return Array.from({ length: count }, (_, k) => values.subarray(k * dimension, (k + 1) * dimension));
}

function expectMean(paths, of, exact) {
  expect(meanScore(paths.map(of), exact), String(of)).toBeLessThan(Z_LIMIT);
}

function poissonScore(counts, mean, edges) {
  let mass = Math.exp(-mean);
  const cdf = [mass];
  for (let k = 1; k <= edges.at(-1); k++) cdf.push(cdf[k - 1] + (mass *= mean / k));
  return fitScore(
    counts,
    edges,
    edges.map((k) => cdf[k]),
  );
}

const WEATHER = [
  [0.5, 0.5, 0],
  [0.25, 0.5, 0.25],
  [0, 0.5, 0.5],
];
const WAVE = { rate: "a * (1 + sin(t))", parameters: { a: 2 }, maxRate: 4 };
const waveMean = (t) => 2 * (t + 1 - Math.cos(t));

describe("poissonProcess", () => {
  test.each([
    ["a constant rate", { rate: 2.5 }, (t) => 2.5 * t],
    ["thinning", WAVE, waveMean],
    ["thinning from a loose bound", { ...WAVE, maxRate: 15 }, waveMean],
  ])("%s gives independent Poisson increments", (_, options, meanBy) => {
    const paths = pathsOf(poissonProcess({ ...options, times: [1, 4] }), 20_000);
    const [early, late] = [meanBy(1), meanBy(4) - meanBy(1)];
    expect(
      poissonScore(
        paths.map(([n]) => n),
        early,
        [0, 1, 2, 3, 4, 6],
      ),
    ).toBeLessThan(Z_LIMIT);
    expect(
      poissonScore(
        paths.map(([m, n]) => n - m),
        late,
        [3, 5, 7, 9, 12],
      ),
    ).toBeLessThan(Z_LIMIT);
    expectMean(paths, ([m, n]) => m * (n - m), early * late);
  });

  test.each([
    ["a constant rate", { rate: 2 }, (t) => 2 * t],
    ["thinning", WAVE, waveMean],
  ])("with %s, the gaps between events are exponential on the rate's own clock", (_, options, meanBy) => {
    const times = poissonProcess({ ...options, times: 20_000 }).events(createRng({ seed: 1 }));
    expect(Math.abs(times.length - meanBy(20_000))).toBeLessThan(Z_LIMIT * 200);
    expect(times.at(-1)).toBeLessThanOrEqual(20_000);
    expect(uniformScore(times.map((t, i) => Math.exp(meanBy(times[i - 1] ?? 0) - meanBy(t))))).toBeLessThan(Z_LIMIT);
  });

  test("no rate gives no events, and a huge one is counted without stepping", () => {
    const rng = createRng({ seed: 1 });
    expect(poissonProcess({ rate: 0, times: 5 }).events(rng)).toHaveLength(0);
    expect([...poissonProcess({ rate: 0, times: [1, 5] }).sample(rng)]).toEqual([0, 0]);
    const huge = poissonProcess({ rate: 1e12, times: 1 });
    expect(Math.abs(huge.sample(rng)[0] - 1e12)).toBeLessThan(Z_LIMIT * 1e6);
    expect(() => huge.events(rng)).toThrow(refusal("limit-exceeded"));
  });

  test("a rate above its bound is refused at set-up, or at the first candidate that finds it", () => {
    expect(() => poissonProcess({ ...WAVE, maxRate: 3.9, times: 10 })).toThrow(refusal("invalid-argument", "maxRate"));
    const spiked = poissonProcess({ rate: "1 + 9*(0.5 < t < 0.501)", maxRate: 2, times: 1 });
    expect(() => pathsOf(spiked, 10_000)).toThrow(refusal("invalid-argument", /at t = 0\.500.*got 10/));
  });
});

describe("markovChain", () => {
  test("whole paths have their exact chances, and impossible ones never come", () => {
    const initial = [0.2, 0, 0.8];
    const counts = new Array(27).fill(0);
    for (const [a, b, c] of pathsOf(markovChain({ transition: WEATHER, initial, length: 3 }), 30_000))
      counts[9 * a + 3 * b + c]++;
    const chances = initial.flatMap((p, a) => WEATHER[a].flatMap((q, b) => WEATHER[b].map((r) => p * q * r)));
    expect(counts.filter((count, i) => count > 0 && chances[i] === 0)).toEqual([]);
    expect(
      chiSquaredScore(
        counts.filter((_, i) => chances[i]),
        chances.filter(Boolean),
      ),
    ).toBeLessThan(Z_LIMIT);
  });

  test("the gambler's ruin", () => {
    const transition = Array.from({ length: 7 }, (_, i) =>
      Array.from({ length: 7 }, (_, j) => (i % 6 === 0 ? Number(i === j) : j === i + 1 ? 0.4 : j === i - 1 ? 0.6 : 0)),
    );
    const paths = pathsOf(markovChain({ transition, initial: 2, length: 150 }), 5000);
    expectMean(paths, (path) => path[149] / 6, (1.5 ** 2 - 1) / (1.5 ** 6 - 1));
  });

  test.each([1, 2, 5, 1000])("a cycle of %i states is followed exactly", (states) => {
    const transition = Array.from({ length: states }, (_, i) => new Array(states).fill(0).with((i + 1) % states, 1));
    const [path] = pathsOf(markovChain({ transition, length: 2500 }), 1);
    expect(path.every((state, t) => state === t % states)).toBe(true);
  });
});

describe("arma", () => {
  test.each([
    ["normal", { sd: 2 }, 4, 0],
    ["exponential", { innovations: exponential() }, 1, 1.4 / 0.3],
  ])("ARMA(1, 1) with %s innovations is stationary from its first value", (_, options, variance, shift) => {
    const paths = pathsOf(arma({ ar: 0.7, ma: 0.4, mean: 5, length: 3, ...options }), 20_000);
    const centred = paths.map((path) => path.map((x) => x - 5 - shift));
    const lagOne = (variance * 1.28 * 1.1) / 0.51;
    expectMean(centred, (x) => x[0], 0);
    for (const t of [0, 2]) expectMean(centred, (x) => x[t] ** 2, (variance * 1.72) / 0.51);
    expectMean(centred, (x) => x[0] * x[1], lagOne);
    expectMean(centred, (x) => x[0] * x[2], 0.7 * lagOne);
  });

  test.each([
    [0.5, -0.8],
    [1.98, -0.9801],
    [0.6, 0.39999],
  ])("AR(2) with %f and %f has the Yule–Walker covariances", (a, b) => {
    const paths = pathsOf(arma({ ar: [a, b], length: 2 }), 20_000);
    const variance = (1 - b) / ((1 + b) * ((1 - b) ** 2 - a * a));
    expectMean(paths, (x) => x[0] ** 2, variance);
    expectMean(paths, (x) => (x[1] - x[0]) ** 2, 2 * variance * (1 - a / (1 - b)));
  });

  test("a triple root near 1 has its exact variance", () => {
    const r = 0.99;
    const paths = pathsOf(arma({ ar: [3 * r, -3 * r * r, r ** 3], length: 200 }), 4000);
    const variance = (1 + 4 * r ** 2 + r ** 4) / (1 - r * r) ** 5;
    for (const t of [0, 199]) expectMean(paths, (x) => x[t] ** 2, variance);
  });

  test.each([{}, { innovations: normal() }])("a seasonal moving average of order 50: %#", (options) => {
    const paths = pathsOf(arma({ ma: new Array(50).fill(0).with(49, -0.5), ...options, length: 51 }), 4000);
    expectMean(paths, (x) => x[0] ** 2, 1.25);
    expectMean(paths, (x) => x[0] * x[50], -0.5);
    expectMean(paths, (x) => x[0] * x[49], 0);
  });

  test("from a zero start it is the recurrence itself, unit root and all", () => {
    const [path] = pathsOf(arma({ ar: [0.5, 0.5], ma: [0.3, 0, -0.2], start: "zero", length: 5000 }), 1);
    const e = normal().sample(createRng({ seed: 1 }), 5000);
    const past = (list, t) => list[t] ?? 0;
    const misses = path.map(
      (x, t) => x - (past(path, t - 1) + past(path, t - 2)) / 2 - e[t] - 0.3 * past(e, t - 1) + 0.2 * past(e, t - 3),
    );
    expect(Math.max(...misses.map(Math.abs))).toBeLessThan(1e-12);
  });

  test("a path that overflows is refused", () => {
    expect(() => pathsOf(arma({ ar: 2, start: "zero", length: 1100 }), 1)).toThrow(refusal("not-finite", "arma"));
  });
});

describe("garch", () => {
  test("GARCH(1, 1) has the moments of Bollerslev (1986) from its first value", () => {
    const [alpha, beta] = [0.2, 0.5];
    const paths = pathsOf(garch({ omega: 0.3, alpha, beta, length: 2 }), 100_000);
    const fourth = (3 * (1 - 0.49)) / (1 - 0.49 - 2 * alpha ** 2);
    const correlation = (alpha * (1 - alpha * beta - beta ** 2)) / (1 - 2 * alpha * beta - beta ** 2);
    expectMean(paths, (x) => x[0] ** 2, 1);
    expectMean(paths, (x) => x[0] ** 4, fourth);
    expectMean(paths, (x) => x[0] * x[1], 0);
    expectMean(paths, (x) => (x[0] * x[1]) ** 2, 1 + correlation * (fourth - 1));
  });

  test("GARCH(2, 3) is the recurrence itself, on standardised innovations", () => {
    const innovations = uniform({ min: 2, max: 8 });
    const options = {
      omega: 0.4,
      alpha: [0.1, 0.2],
      beta: [0.3, 0, 0.2],
      mean: 1,
      innovations,
      burnIn: 0,
      length: 3000,
    };
    const [path] = pathsOf(garch(options), 1);
    const [squares, variances] = [
      [2, 2],
      [2, 2, 2],
    ];
    const misses = innovations.sample(createRng({ seed: 1 }), 3000).map((u, t) => {
      variances.push(
        0.4 + 0.1 * squares.at(-1) + 0.2 * squares.at(-2) + 0.3 * variances.at(-1) + 0.2 * variances.at(-3),
      );
      const shock = Math.sqrt(variances.at(-1) / 3) * (u - 5);
      squares.push(shock ** 2);
      return Math.abs(path[t] - 1 - shock);
    });
    expect(Math.max(...misses)).toBeLessThan(1e-12);
  });

  test("with no memory it is noise of variance omega", () => {
    expectMean(pathsOf(garch({ omega: 3, alpha: 0, length: 1 }), 10_000), (x) => x[0] ** 2, 3);
  });
});

describe.each(
  [
    poissonProcess({ rate: 3, times: [1, 2, 5] }),
    poissonProcess({ ...WAVE, times: [1, 2, 5] }),
    markovChain({ transition: WEATHER, initial: [0.25, 0.5, 0.25], length: 9 }),
    arma({ ar: [0.5, 0.2], ma: 0.3, length: 7 }),
    arma({ ar: 0.3, innovations: poisson({ mean: 2 }), length: 5 }),
    garch({ omega: 0.1, alpha: 0.1, beta: 0.3, innovations: studentT({ df: 6 }), length: 5 }),
  ].map((process) => [process.toJSON().type, process]),
)("%s as a sampler: %#", (_, process) => {
  test("split calls and a copy from JSON give the same draws", () => expectRepeatable(process, [1, 2, 7, 700]));

  test("sample gives the same bits on workers", async () => {
    const job = { from: process, size: 22_000, seed: 1 };
    const [here, there] = [await sample(job, { workers: 0 }), await sample(job, { workers: 2 })];
    expect(Buffer.from(there.values.buffer).equals(Buffer.from(here.values.buffer))).toBe(true);
    expect(here.values.slice(0, process.dimension)).toEqual(process.sample(createRng({ seed: 1 }).substream(0)));
  });
});

test.each([
  garch({ omega: 1, alpha: 0.1, beta: 0.8999, length: 1 }),
  poissonProcess({ rate: "t", maxRate: 1000, times: 1000 }),
])("a chunk holds few paths if each drops many values, so that the job can be shared and stopped: %#", async (from) => {
  const { value } = await sampleChunks({ from, size: 2, seed: 1 }, { workers: 0 })[Symbol.asyncIterator]().next();
  expect(value).toHaveLength(1);
});

test("a process is an input of estimate", async () => {
  const inputs = { x: arma({ ar: 1, start: "zero", length: 3 }) };
  const { value, stdError } = await estimate({ inputs, value: "min(x1, x2, x3) > 0", samples: 20_000, seed: 1 });
  // Sparre Andersen (1953).
  expect(Math.abs(value - 5 / 16)).toBeLessThan(Z_LIMIT * stdError);
  expect(stdError).toBeLessThan(0.004);
});

test.each([
  ["poissonProcess", { rate: -1, times: 1 }, "invalid-argument", "rate"],
  ["poissonProcess", { rate: "t", times: 1 }, "invalid-argument", "maxRate"],
  ["poissonProcess", { rate: 1, maxRate: 2, times: 1 }, "invalid-argument", "maxRate"],
  ["poissonProcess", { rate: "sin(t)", maxRate: 1, times: 5 }, "invalid-argument", "from 0 to maxRate"],
  ["poissonProcess", { rate: "sqrt(1 - t)", maxRate: 1, times: 5 }, "invalid-argument", "NaN"],
  ["poissonProcess", { rate: "x", maxRate: 1, times: 1 }, "invalid-expression", "rate"],
  ["poissonProcess", { rate: "t", maxRate: 1e9, times: 1 }, "limit-exceeded", "events"],
  ["poissonProcess", { rate: 1, times: [1, 1] }, "invalid-argument", "times[1]"],
  [
    "markovChain",
    {
      transition: [
        [0.5, 0.4],
        [0, 1],
      ],
      length: 2,
    },
    "invalid-argument",
    "transition[0]",
  ],
  ["markovChain", { transition: [[1], [1]], length: 2 }, "invalid-argument", "transition[0].length"],
  ["markovChain", { transition: WEATHER, initial: 3, length: 2 }, "invalid-argument", "initial"],
  ["markovChain", { transition: WEATHER, initial: [1, 1, 1], length: 2 }, "invalid-argument", "initial"],
  ...[1, -1, 1.01, [0.7, 0.3], [2, -1], [3, -3, 1], [2.3, -1.6, 0.3], [0, 0, 1], [1.2, -1]].map((ar) => [
    "arma",
    { ar, length: 2 },
    "invalid-argument",
    "stationary",
  ]),
  ["arma", { ar: 0.999999, innovations: { type: "uniform" }, length: 2 }, "limit-exceeded", "unit root"],
  ["arma", { sd: 2, innovations: { type: "uniform" }, length: 2 }, "invalid-argument", "sd"],
  ["arma", { ar: 0.5, length: 0 }, "invalid-argument", "length"],
  ["garch", { omega: 1, alpha: 0.5, beta: 0.5, length: 2 }, "invalid-argument", "less than 1"],
  ["garch", { omega: 1, alpha: 0.5, beta: 0.4999999, length: 2 }, "limit-exceeded", "burnIn"],
  ["garch", { omega: 0, alpha: 0.5, length: 2 }, "invalid-argument", "omega"],
  ["garch", { omega: 1, alpha: 0.5, innovations: { type: "cauchy" }, length: 2 }, "invalid-argument", "variance"],
])("bad input is refused: %s %j", (type, fields, code, message) => {
  expect(() => distribution({ type, ...fields })).toThrow(refusal(code, message));
});
