import { mkdtempSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import * as wasmonte from "../../../src/index.js";
import { DISTRIBUTIONS } from "../../../src/samplers/distributions/table.js";
import { fixture } from "../../support/fixtures.js";

const { distribution, estimate } = wasmonte;
const REFERENCES = fixture("scripts");
const [RETIREMENT, LOSS, EPIDEMIC] = REFERENCES;
const SAMPLINGS = ["pseudo", "antithetic", "stratified", "latin-hypercube", "moment-matched", "sobol", "halton"];
const run = (job, options) => estimate({ seed: 1, samples: 1 << 14, ...job }, { workers: 0, ...options });

function expectNear({ value, stdError }, truth, largestError, slack = 0) {
  expect(stdError).toBeLessThan(largestError);
  expect(Math.abs(value - truth)).toBeLessThanOrEqual(4 * stdError + slack);
}

describe("the reference scripts", () => {
  test.each(REFERENCES.flatMap((row) => SAMPLINGS.map((sampling) => [row.name, sampling, row])))(
    "%s, %s",
    async (_, sampling, { job, outputs, slack }) => {
      const result = await run({ ...job, sampling, samples: 1 << 15 });
      for (const [name, truth] of Object.entries(outputs))
        expectNear(result.outputs[name], truth, 0.008 * truth, slack);
    },
  );

  test("have the reference quantiles", async () => {
    const { series } = await run({ ...RETIREMENT.job, quantiles: [0.05, 0.5], samples: 1e5 });
    expect(series.path).toHaveLength(40);
    expectNear(series.path[9].quantiles[1], RETIREMENT.medianAtYear10, 0.4, 0.1);
    expectNear((await run({ ...LOSS.job, quantiles: [0.995], samples: 2e5 })).quantiles[0], LOSS.quantile995, 10, 0.1);
  });

  test.each([
    ["retirement", RETIREMENT],
    ["aggregate-loss", LOSS],
    ["epidemic", EPIDEMIC],
  ])("are shipped as examples/%s.wm", async (name, { job }) => {
    expect((await run({ script: readFileSync(`examples/${name}.wm`, "utf8") })).value).toBe((await run(job)).value);
  });

  test("give the same bits on workers, and after a checkpoint", async () => {
    const script = `${EPIDEMIC.job.script}\nfor x in sizes { y ~ gamma(x + s); record sums = y }`;
    const job = { script, data: { sizes: Float64Array.of(1, 2) }, quantiles: [0.5], samples: 3e5 };
    const inline = await run(job);
    expect(await run(job, { workers: 2 })).toEqual(inline);
    const checkpoint = join(mkdtempSync(join(tmpdir(), "wasmonte-")), "run.json");
    const controller = new AbortController();
    const onProgress = ({ fraction }) => fraction > 0.3 && controller.abort();
    await expect(run(job, { checkpoint, onProgress, signal: controller.signal })).rejects.toMatchObject({
      code: "aborted",
    });
    await expect(run({ ...job, data: { sizes: [1, 3] } }, { checkpoint })).rejects.toMatchObject({
      code: "invalid-checkpoint",
    });
    expect(await run(job, { checkpoint })).toEqual(inline);
  });
});

describe("a draw", () => {
  const LEVELS = [0.1, 0.5, 0.9];
  const cases = Object.entries(DISTRIBUTIONS).flatMap(([type, { example }]) => [
    [type, "constant", example, ""],
    [type, "varying", example, " + zero"],
  ]);
  test.each(cases)("of %s with %s arguments has its distribution", async (type, _, example, suffix) => {
    const exact = distribution({ type, ...example });
    const points = [...exact.sample(wasmonte.createRng({ seed: 2 }), 4000).sort()];
    const cuts = LEVELS.map((level) => points[4000 * level]);
    const given = Object.entries(example).map(([name, value]) => `${name} = ${value}${suffix}`);
    const script = `u ~ uniform(); zero = 0 * u; x ~ ${type}(${given}); for cut in cuts { record below = x <= cut }`;
    const { series } = await run({ script, data: { cuts }, samples: 2048 });
    cuts.forEach((cut, i) => expectNear(series.below[i], exact.cdf?.(cut) ?? LEVELS[i], 0.012, exact.cdf ? 0 : 0.02));
  });

  test.each(
    Object.entries(DISTRIBUTIONS).filter(([, { schema }]) => "scale" in schema.entries || "location" in schema.entries),
  )("of %s has its location and scale where only they vary", async (type, { schema, example }) => {
    const moved = Object.entries({ location: 3, scale: 2.5 }).filter(([name]) => name in schema.entries);
    const fields = { ...example, ...Object.fromEntries(moved) };
    const given = Object.entries(fields).map(
      ([name, value]) => `${name}: ${value}${moved.some(([each]) => each === name) ? " + 0 * u" : ""}`,
    );
    const cut = distribution({ type, ...fields })
      .sample(wasmonte.createRng({ seed: 2 }), 20_000)
      .sort()[16_000];
    expectNear(
      await run({ script: `u ~ uniform(); x ~ ${type}(${given}); output p = x <= cut`, parameters: { cut } }),
      0.8,
      0.004,
      0.01,
    );
  });

  test("takes each lane's own arguments", async () => {
    const script = `k ~ integer(1, 4); n ~ poisson(10 * k); b ~ binomial(n, 1 / k); g ~ gamma(k, 2); p ~ beta(k, 1); t ~ geometric(1 / (k + 1))
      output n = n * k; output b = b * k; output g = g * k; output p = p * (k + 1); output t = t * k`;
    const { outputs } = await run({ script, samples: 1 << 13 });
    const t = [1, 2, 3, 4].reduce((sum, k) => sum + (k * wasmonte.geometric({ p: 1 / (k + 1) }).mean) / 4, 0);
    for (const [name, truth] of Object.entries({ n: 75, b: 25, g: 15, p: 2.5, t }))
      expectNear(outputs[name], truth, 0.02 * truth);
  });

  test("comes from any sampler among the inputs, of numbers or of vectors", async () => {
    const inputs = {
      bell: wasmonte.tdr({ pdf: "exp(-(x - 1)^2 / 2)" }),
      pair: wasmonte.multivariateNormal({
        mean: [1, 2],
        covariance: [
          [1, 0.5],
          [0.5, 1],
        ],
      }),
      shares: wasmonte.dirichlet({ alpha: [1, 3] }),
      once: wasmonte.uniform(),
    };
    const script =
      "sum = 0; for i in 1..3 { a ~ bell; v ~ pair; w ~ shares; sum = sum + a^2 + v1 * v2 + w2 + once }; output sum = sum";
    for (const sampling of ["pseudo", "sobol"])
      expectNear(await run({ script, inputs, sampling }), 3 * (2 + 2.5 + 0.75 + 0.5), 0.08);
  });

  test("is independent of every other, past the design's coordinates and in loops of random length", async () => {
    const script = `sum = 0; n ~ integer(2, 2)
      for i in 1..3 { for j in 1..700 { x ~ normal(); sum = sum + x }; k = 0; while k < n { k = k + 1; for j in 1..150 { x ~ normal(); y ~ normal(); sum = sum + x + y } } }
      output square = sum^2 / 3900`;
    expectNear(await run({ script, samples: 4096 }), 1, 0.03);
  });

  test("has quasi-random coordinates in loops of fixed length, in any branch", async () => {
    const script =
      "sum = 0; for i in 1..4 { for j in 1..2 { if j == 1 { x ~ normal() } else { x ~ gamma(3) }; sum = sum + x } }; output sum = sum";
    expectNear(await run({ script, sampling: "sobol" }), 12, (await run({ script })).stdError / 15);
  });

  test("keeps its place whatever other draws take", async () => {
    const script = `n ~ poisson(mean); last = 0
      for i in 1..n + 1 { if mean > 2 { other ~ gamma(i) }; x ~ normal(); if i == 1 { last = x } }
      z ~ uniform(); output kept = last + z; output n = n`;
    const { scenarios, outputs } = await run({ script, scenarios: [{ mean: 2 }, { mean: 2.1 }] });
    expect(scenarios[1].changes.kept).toMatchObject({ value: 0, stdError: 0 });
    expectNear(scenarios[1].changes.n, 0.1, outputs.n.stdError / 3);
  });

  test("with a bad argument is an error only in a lane that makes it", async () => {
    const script = (condition) =>
      `u ~ uniform(-1, 1); x = 0\nif ${condition} { x ~ poisson(u) }\nif u > 2 { x ~ zipf(0) }\noutput x = x`;
    expectNear(await run({ script: script("u > 0") }), 0.25, 0.006);
    await expect(run({ script: script("u > -0.001") })).rejects.toThrow(
      /poisson's mean is -0\.000\d+ at line 2, column 21.*from 0 to 1e15/,
    );
  });
});

describe("estimate with a script", () => {
  test("gives a mean under a condition", async () => {
    for (const sampling of ["pseudo", "sobol"]) {
      expectNear(await run({ script: "x ~ exponential(); output tail = x if x > 2", sampling }), 3, 0.03);
    }
  });

  test("takes control variates in the script's variables", async () => {
    const [plain, controlled] = [
      await run(LOSS.job),
      await run({ ...LOSS.job, controlVariate: [{ value: "n", mean: 30 }] }),
    ];
    expectNear(controlled, LOSS.outputs.total, 0.97 * plain.stdError);
    const natural = await run({
      script: "z ~ normal(0, 0.1); output y = x + z",
      inputs: { x: wasmonte.normal() },
      controlVariate: true,
    });
    expectNear(natural, 0, 0.001);
  });

  test("runs to a tolerance, with a histogram", async () => {
    const result = await run({
      ...EPIDEMIC.job,
      samples: undefined,
      tolerance: 0.1,
      histogram: { bins: 2, range: [-1, 1] },
    });
    expectNear(result, EPIDEMIC.outputs.infected, 0.1);
    expect(result.samples).toBeLessThan(1e5);
    expect(result.histogram.probabilities[0]).toBeCloseTo(0.96 ** 50, 2);
  });

  test("weights a proposal for an input that it reads", async () => {
    const job = { inputs: { x: wasmonte.normal() }, proposals: { x: wasmonte.normal({ mean: 4 }) } };
    expectNear(
      await run({ ...job, script: "b ~ bernoulli(0.5); output p = x > 4 and b" }),
      wasmonte.normal().sf(4) / 2,
      1e-6,
    );
    await expect(run({ ...job, script: "y ~ x; output y = y" })).rejects.toThrow(/cannot be drawn afresh/);
  });

  test("is stopped by an abort, in a loop that would take hours", async () => {
    const script = "x = 0; for i in 1..900000 { z ~ normal(); x = x + z }; output x = x";
    const running = run({ script, samples: 1e7 }, { workers: 1, signal: AbortSignal.timeout(300) });
    await expect(running).rejects.toMatchObject({ code: "aborted" });
  });

  test("has a scenario whose loop is longer", async () => {
    const script = "x = 0; for i in 1..years { z ~ normal(1, 1); x = x + z }; output x = x";
    const { scenarios } = await run({ script, scenarios: [{ years: 30 }, { years: 31 }] });
    expectNear(scenarios[1].changes.x, 1, 0.01);
  });

  test("keeps its values", async () => {
    const { outputs, series } = await run({
      script: "x ~ normal(); record twice = 2 * x; output x = x",
      keepValues: true,
    });
    expect(series.twice[0].values).toEqual(outputs.x.values.map((x) => 2 * x));
    expect(outputs.x.values.reduce((a, b) => a + b) / 2 ** 14).toBeCloseTo(outputs.x.value, 10);
  });

  test("gives a fan chart of 1,000 entries", async () => {
    const script = "x = 0; for t in 1..1000 { z ~ normal(); x = x + z; record walk = x }";
    const { series } = await run({ script, quantiles: [0.05, 0.25, 0.5, 0.75, 0.95], samples: 8192 });
    for (const t of [1, 400, 1000])
      expectNear(series.walk[t - 1].quantiles[4], 1.6448536 * Math.sqrt(t), 0.04 * Math.sqrt(t));
  });

  test.each([
    [{ script: "x = 1" }, /gives no result/],
    [{ script: "u ~ uniform()\nif u < 0.5 { output x = u }" }, /may not reach the output "x" at line 2/],
    [
      { script: "u ~ uniform()\nif u < 0.9999 { record x = u }" },
      /"x" gets 1 entries in one sample and 0 in another at line 2/,
    ],
    [{ script: "for i in 1..20000 { record x = i }" }, /20000 entries in all/],
    [{ script: "output x = 1; record x = 1" }, /both an output and a series/],
    [{ script: "x = 1\nwhile x > 0 { x ~ uniform() }; output x = x" }, /limit of 1000000 turns or .* at line 2/],
    [{ script: "output x = 3 % 2" }, /remainder/],
    [{ script: "x = 1\nwhile x > 0 { x ~ geometric(x); x = 1 + 0 * x }; output x = x" }, /operations at line 2/],
    [{ script: "x ~ norml(); output x = x" }, /Did you mean "normal"/],
    [{ script: "x ~ normal; output x = x" }, /Write normal\(\.\.\.\)/],
    [{ script: "x ~ binomial(3); output x = x" }, /lacks its p.*binomial\(n, p\)/],
    [{ script: "x ~ normal(0, 1, 2); output x = x" }, /too many arguments/],
    [{ script: "x ~ normal(men = 1); output x = x" }, /Did you mean "mean"/],
    [{ script: "x ~ zipf(0); output x = x" }, /line 1, column 5.*exponent must be/],
    [{ script: "output x = a[1]", data: { a: [1, NaN] } }, /data\.a\[1\] must be/],
    [{ script: "output x = a", data: { a: [1] }, parameters: { a: 1 } }, /"a" in data/],
    [{ script: "output x = 1", value: "1" }, /value must be left out/],
    [{ script: "x ~ normal(); output x = x", controlVariate: true }, /controlVariate must be a list/],
    [{ inputs: { x: wasmonte.normal() } }, /value must be given/],
  ])("refuses %j", (job, message) => expect(run({ samples: 1e5, ...job })).rejects.toThrow(message));
});
