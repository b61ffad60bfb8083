import { expect, test } from "vitest";
import { estimate, gaussianCopula } from "../../../src/index.js";
import { expectNear, INLINE, warningCodes } from "../../support/prices.js";
import { refusal } from "../../support/refusal.js";

const run = (job) => estimate({ seed: 1, ...job }, INLINE);
const byInput = ({ ranking }) => Object.fromEntries(ranking.map((rank) => [rank.input, rank]));
const covers = ({ interval }, truth) => interval[0] <= truth && truth <= interval[1];
const x = { type: "normal" };

// Ishigami and Homma (1990), with a = 7 and b = 0.1: the variances of a alone, of b alone, and of a with c.
const [V1, V2, V13] = [(1 + (0.1 * Math.PI ** 4) / 5) ** 2 / 2, 49 / 8, (8 * 0.01 * Math.PI ** 8) / 225];
const V = V1 + V2 + V13;
const ISHIGAMI = { a: [V1 / V, (V1 + V13) / V], b: [V2 / V, V2 / V], c: [0, V13 / V] };
const FORMULA = "sin(a) + 7*sin(b)^2 + 0.1*c^4*sin(a)";
const angle = { type: "uniform", min: -Math.PI, max: Math.PI };
const angles = { a: angle, b: angle, c: angle };

test.each([
  ["a formula far from zero", { inputs: angles, value: `1e6 + ${FORMULA}` }],
  [
    "a box",
    {
      box: { a: [-Math.PI, Math.PI], b: [-Math.PI, Math.PI], c: [-Math.PI, Math.PI] },
      value: FORMULA,
      sampling: "sobol",
    },
  ],
  [
    "a script",
    {
      inputs: { a: angle, b: angle },
      script: `c ~ uniform(-pi, pi); drawn ~ b; output y = ${FORMULA.replace("(b)", "(drawn)")}`,
    },
  ],
])("Sobol' indices of Ishigami's function, as %s", async (_, job) => {
  const result = await run({ ...job, rankInputs: "sobol" });
  expect(result.ranking.map(({ input }) => input)).toEqual(["a", "b", "c"]);
  for (const rank of result.ranking) {
    expectNear(rank.firstOrder, ISHIGAMI[rank.input][0], { maxError: 0.005 });
    expectNear(rank, ISHIGAMI[rank.input][1], { maxError: 0.005 });
  }
});

test("all the draws of one input count together, as do a vector's coordinates", async () => {
  const inputs = {
    z: {
      type: "multivariateNormal",
      mean: [0, 0],
      covariance: [
        [1, 0.5],
        [0.5, 1],
      ],
    },
    unused: x,
  };
  const script =
    "s = z1 + z2; for i in 1..5 { e ~ normal(0, 1); g ~ gamma(0.4); s = s + e + g }; output s = s; output high = s if s > 0";
  const { outputs } = await run({ inputs, script, rankInputs: "sobol" });
  const { z, e, g, unused } = byInput(outputs.s);
  for (const [rank, variance] of [
    [z, 3],
    [e, 5],
    [g, 2],
  ])
    expectNear(rank, variance / 10, { maxError: 0.004 });
  expect([unused.value, unused.firstOrder.value, outputs.high.ranking]).toEqual([0, 0, []]);
});

test("Spearman's rho of normals is (6 / π) · asin(r / 2), under a copula and whatever the proposal", async () => {
  const rho = (r) => (6 / Math.PI) * Math.asin(r / 2);
  const job = { inputs: { a: x, b: x }, value: { y: "exp(0.6*a - 0.8*b)", fixed: "1" }, rankInputs: "spearman" };
  const { ranking, outputs } = await run({ ...job, proposals: { a: { ...x, mean: 1 } } });
  expectNear(ranking[0], rho(-0.8), { maxError: 0.002 });
  expectNear(ranking[1], rho(0.6), { maxError: 0.004 });
  expect(warningCodes(outputs.fixed.ranking[0])).toEqual(["replications-agree"]);
  const { a, b } = byInput(await run({ ...job, value: "a", copula: gaussianCopula({ correlation: 0.5 }) }));
  expect(a.value).toBeCloseTo(1, 12);
  expectNear(b, rho(0.5), { maxError: 0.004 });
});

test("Spearman's rho allows for ties, and for an output that only some samples have", async () => {
  const script = "u ~ uniform(0, 1); v ~ uniform(0, 1); output above = u > 0.75; output rare = v if u < 0.02; u = 0";
  const { outputs } = await run({ script, rankInputs: "spearman", samples: 200_000 });
  // The correlation of a uniform with the indicator of its top p is √(3p(1 − p)).
  expectNear(byInput(outputs.above).u, 0.75, { maxError: 0.002 });
  expect(byInput(outputs.rare).v.value).toBeCloseTo(1, 12);
  expectNear(byInput(outputs.rare).u, 0, { maxError: 0.04 });
});

test("the errors of both cover", async () => {
  const covered = [0, 0, 0];
  for (let seed = 0; seed < 150; seed++) {
    const job = { inputs: angles, samples: 4096, seed };
    const { a } = byInput(await run({ ...job, value: FORMULA, rankInputs: "sobol" }));
    covered[0] += covers(a.firstOrder, ISHIGAMI.a[0]);
    covered[1] += covers(a, ISHIGAMI.a[1]);
    // For the sum of two uniforms, 12 · E[F(a) · G(a + b)] − 3 is 0.7.
    covered[2] += covers(byInput(await run({ ...job, value: "a + b", rankInputs: "spearman" })).a, 0.7);
  }
  for (const count of covered) expect(count).toBeGreaterThanOrEqual(134);
  expect(Math.max(...covered)).toBeLessThan(150);
});

test("ranking leaves the estimate as it is, and has the same bits on workers", async () => {
  const job = { inputs: angles, value: FORMULA, quantiles: [0.5], streams: "leapfrog", seed: 1 };
  const ranked = await estimate({ ...job, rankInputs: "sobol" }, { workers: 2 });
  expect(ranked).toMatchObject(await run(job));
  expect(ranked).toEqual(await run({ ...job, rankInputs: "sobol" }));
});

test.each([
  [
    { inputs: { a: x, b: x }, value: "a", copula: gaussianCopula({ correlation: 0.5 }), rankInputs: "sobol" },
    "independent inputs",
  ],
  [
    { script: "s = 0; for i in 1..3 { e ~ normal(0, 1); s = s + e }; output s = s", rankInputs: "spearman" },
    'or use "sobol"',
  ],
  [{ inputs: { x }, value: "x", samples: 100, rankInputs: "spearman" }, "at least 4096"],
])("refuses %j", (job, message) => expect(run(job)).rejects.toThrow(refusal("invalid-argument", message)));
