import { describe, expect, test } from "vitest";
import { createRng, exponential, mcmc, normal, pinv, studentT } from "../../src/index.js";
import { refusal } from "../support/refusal.js";
import { expectEstimate, runChains } from "./support.js";

const LINE = { logPdf: "-x^2/2", start: 0, draws: 200, burnIn: 700, seed: 1 };
const PLANE = { ...LINE, logPdf: "-x1^2/2 - (x2 - x1)^2/2", start: [0, 0], chains: 5 };

test.each([
  ...["slice", "random-walk", "hit-and-run", "tempering"].map((method) => ({ ...PLANE, method })),
  { ...PLANE, method: "gibbs", conditionals: ["slice", { type: "normal", mean: "x1" }] },
  { ...LINE, method: "independence", proposal: studentT({ df: 3 }) },
])("$method gives the same bits on any number of workers, and from JSON", async (job) => {
  const expected = await mcmc(job, { workers: 0 });
  for (const workers of [1, 2, 3])
    expect(await mcmc(JSON.parse(JSON.stringify(job)), { workers })).toStrictEqual(expected);
});

test("a checkpoint goes on to the same bits, from any round, with the seed that was drawn", async () => {
  // The long expression makes rounds short, so some end inside a window of the burn-in and some among the kept draws.
  const job = {
    ...PLANE,
    logPdf: PLANE.logPdf.padEnd(19_000),
    chains: 2,
    burnIn: 900,
    draws: 150,
    thin: 3,
    seed: undefined,
  };
  const checkpoint = { load: () => checkpoint.text, save: (text) => void (checkpoint.text = text) };
  let result;
  let stops = 0;
  while (!result) {
    const controller = new AbortController();
    const options = { checkpoint, workers: stops % 2, signal: controller.signal, onProgress: () => controller.abort() };
    result = await mcmc(job, options).catch((error) => {
      expect(error).toEqual(refusal("aborted"));
      expect(++stops).toBeLessThan(100);
    });
  }
  expect(stops).toBeGreaterThan(10);
  expect(result).toStrictEqual(await runChains({ ...job, logPdf: PLANE.logPdf, seed: result.seed }));
  await expect(mcmc({ ...job, thin: 4 }, { checkpoint })).rejects.toThrow(refusal("invalid-checkpoint"));
});

test("chain k draws from substream k", async () => {
  const options = { method: "gibbs", conditionals: [{ type: "normal" }], start: 0, burnIn: 0, draws: 50, chains: 3 };
  const { values, shape } = await runChains(options);
  expect(shape).toEqual([3, 50, 1]);
  expect(values.subarray(100)).toEqual(normal().sample(createRng({ seed: 1 }).substream(2), 50));
});

test("thinning keeps every k-th step of the same chain", async () => {
  const all = await runChains({ ...LINE, chains: 1, draws: 7000 });
  const thinned = await runChains({ ...LINE, chains: 1, draws: 1000, thin: 7 });
  expect(thinned.values).toEqual(all.values.filter((_, i) => i % 7 === 6));
});

test("the result's own estimate is the first coordinate's, and a start may be a typed array", async () => {
  const { value, stdError, interval, outputs, values } = await runChains({ ...PLANE, start: new Float64Array(2) });
  expect(Object.keys(outputs)).toEqual(["x1", "x2"]);
  expect(outputs.x1).toMatchObject({ value, stdError, interval });
  expect(outputs.x2.value).toBeCloseTo(values.reduce((sum, x, i) => sum + (i % 2) * x, 0) / 1000, 12);
});

test("100 dimensions", async () => {
  const squares = Array.from({ length: 100 }, (_, i) => `x${i + 1}^2`).join(" + ");
  const options = { logPdf: `-(${squares})/2`, start: new Float64Array(100), outputs: { squares } };
  expectEstimate(await runChains({ ...options, chains: 2, burnIn: 40, draws: 160 }), 100, 2);
});

describe("a JavaScript function as the target", () => {
  test("gives the draws of the same expression", async () => {
    expect(await mcmc({ ...LINE, logPdf: (x) => -(x * x) / 2 })).toStrictEqual(await runChains(LINE));
    const logPdf = ([a, b]) => -(a * a) / 2 - ((b - a) * (b - a)) / 2;
    expect(await mcmc({ ...PLANE, logPdf })).toStrictEqual(await runChains(PLANE));
  });

  test("may be a pdf", async () => {
    expectEstimate(await runChains({ pdf: (x) => x, domain: [0, 1], start: 0.5, draws: 1000 }), 2 / 3, 0.01);
  });

  test("may call the library", async () => {
    const rngs = Array.from({ length: 200 }, (_, seed) => createRng({ seed }));
    let calls = 0;
    function logPdf(x) {
      normal().sample(rngs[calls++ % rngs.length], 3);
      return -(x * x) / 2;
    }
    const job = { ...LINE, method: "random-walk", chains: 1 };
    expect(await mcmc({ ...job, logPdf })).toStrictEqual(await runChains(job));
  });

  test("stays on the calling thread", async () => {
    await expect(mcmc({ ...LINE, logPdf: () => 0 }, { workers: 2 })).rejects.toThrow(
      refusal("not-serializable", "logPdf"),
    );
  });
});

const gibbs = (...conditionals) => ({ method: "gibbs", logPdf: undefined, start: [0, 0], conditionals });
const independence = (proposal, more) => ({ method: "independence", proposal, ...more });

test.each([
  [{ logPdf: undefined }, "invalid-argument", "neither"],
  [{ pdf: "1" }, "invalid-argument", "both"],
  [{ logPdf: "-y^2" }, "invalid-expression", '"y"'],
  [{ logPdf: "log(x) - x", start: 1 }, "invalid-density", "give a domain"],
  [{ logPdf: undefined, pdf: "1 - x^2" }, "invalid-density", "negative"],
  [{ logPdf: () => NaN }, "invalid-density", "x = 0"],
  [{ logPdf: () => "1" }, "invalid-density", "must be a number"],
  [{ logPdf: "x", scale: 1e100, burnIn: 20_000 }, "invalid-density", "no finite mass"],
  [{ burnin: 5 }, "unknown-field", '"burnIn"'],
  [{ start: undefined }, "invalid-argument", "start"],
  [{ start: NaN }, "invalid-argument", "start"],
  [{ start: new Float64Array(101) }, "limit-exceeded", "start.length"],
  [{ start: [[0], [0, 1]] }, "invalid-argument", "start[1].length"],
  [{ start: [[0], 1] }, "invalid-argument", "start[1]"],
  [{ start: [[0], [1]], chains: 3 }, "invalid-argument", "one for each start"],
  [{ domain: [0, 1] }, "invalid-argument", "strictly inside"],
  [
    {
      domain: [
        [-1, 1],
        [-1, 1],
      ],
    },
    "invalid-argument",
    "domain.length",
  ],
  [{ scale: [1, 2] }, "invalid-argument", "scale.length"],
  [{ draws: 31 }, "invalid-argument", "draws"],
  [{ draws: 1e8 }, "limit-exceeded", "raise thin"],
  [{ outputs: { root: "sqrt(x)" } }, "not-finite", "root"],
  [{ temperatures: [1, 2] }, "invalid-argument", 'left out when method is "slice"'],
  [{ method: "tempering", temperatures: [2, 4] }, "invalid-argument", "rises from 1"],
  [independence(undefined), "invalid-argument", "proposal is missing"],
  [independence(exponential()), "invalid-argument", "must cover the domain"],
  [independence(pinv({ logPdf: "-abs(x)" })), "invalid-argument", "proposalLogPdf is missing"],
  [independence(normal(), { proposalLogPdf: "log(x > 0)" }), "invalid-density", "proposal's density"],
  [independence(normal(), PLANE), "invalid-argument", "proposal.dimension"],
  [gibbs({ type: "normal" }), "invalid-argument", "conditionals.length"],
  [gibbs(normal(), normal()), "invalid-argument", "conditionals[0] must be plain data"],
  [gibbs({ type: "normal", mean: "x1" }, { type: "normal" }), "invalid-expression", "conditionals[0].mean"],
  [gibbs({ type: "normal" }, { type: "normal", sd: "x1" }), "invalid-argument", "conditionals[1].sd"],
  [gibbs({ type: "uniform" }, { type: "binomial", n: "x1", p: 0.5 }), "invalid-argument", "conditionals[1].n"],
  [gibbs({ type: "uniform", min: 2 }, { type: "normal" }), "invalid-argument", "conditionals[0].max"],
  [gibbs({ type: "normal" }, "slice"), "invalid-argument", "neither"],
  [{ ...gibbs({ type: "normal" }, { type: "normal" }), domain: [0, 1] }, "invalid-argument", "domain must be left out"],
  [{ ...gibbs({ type: "normal" }, "slice"), pdf: "1", domain: [-1, 1] }, "invalid-density", "the same distribution"],
])("bad input is refused: %#", async (options, code, message) => {
  await expect(runChains({ ...LINE, ...options })).rejects.toThrow(refusal(code, message));
});

test("a refusal on a worker keeps its code", async () => {
  await expect(mcmc({ ...LINE, logPdf: "sqrt(x)" }, { workers: 2 })).rejects.toThrow(
    refusal("invalid-density", "logPdf"),
  );
});

test.each([{ method: "slice" }, { method: "independence", proposal: studentT({ df: 4 }) }])(
  "$method lets the event loop run between the steps of a slow function, and keeps its draws",
  async (options) => {
    const job = { ...options, start: 0, chains: 1, burnIn: 8, draws: 32 };
    let [calls, mostCalls, isRunning] = [0, 0, true];
    const tick = () => ((calls = 0), isRunning && setImmediate(tick));
    const slowly = (x) => {
      mostCalls = Math.max(mostCalls, ++calls);
      // Sleeps rather than spins, so a busy machine only makes the pauses come sooner.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3);
      return -x * x;
    };
    tick();
    const slow = await runChains({ ...job, logPdf: slowly });
    isRunning = false;
    expect(mostCalls).toBeLessThan(30);
    expect(slow.values).toEqual((await runChains({ ...job, logPdf: "-x*x" })).values);
  },
);
