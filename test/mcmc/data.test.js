import { describe, expect, test } from "vitest";
import { createRng, mcmc, normal } from "../../src/index.js";
import { fixture } from "../support/fixtures.js";
import { refusal } from "../support/refusal.js";
import { logisticData } from "./logistic-data.js";
import { codesOf, expectEstimate, runChains } from "./support.js";

const total = (list) => list.reduce((sum, x) => sum + x, 0);
const observations = (count) => normal({ mean: 3, sd: 2 }).sample(createRng({ seed: count }), count);
const SHORT = { burnIn: 100, draws: 100, chains: 2 };

test("a logistic regression of 5,000 rows and 10 coefficients has the posterior that importance sampling gives", async () => {
  const { levels, coefficients } = fixture("logistic-posterior");
  const names = Object.keys(coefficients);
  const { outputs, warnings } = await runChains({
    data: logisticData(),
    logPdf: `
      eta = b0 + b1*x1 + b2*x2 + b3*x3 + b4*x4 + b5*x5 + b6*x6 + b7*x7 + b8*x8 + b9*x9
      sum(y*eta - log1p(exp(eta))) - (${names.map((name) => `${name}^2`).join(" + ")}) / 200`,
    start: Object.fromEntries(names.map((name) => [name, 0])),
    method: "random-walk",
    scale: 0.1,
    chains: 2,
    burnIn: 3000,
    draws: 20_000,
    quantiles: levels,
  });
  for (const [name, { mean, sd, quantiles }] of Object.entries(coefficients)) {
    expectEstimate(outputs[name], mean, 0.06 * sd, name);
    expect(Math.abs(outputs[name].sd / sd - 1), name).toBeLessThan(0.08);
    quantiles.forEach((exact, k) =>
      expectEstimate(outputs[name].quantiles[k], exact, 0.12 * sd, `${name} ${levels[k]}`),
    );
  }
  expect(warnings).toEqual([]);
});

describe("sums over data", () => {
  test.each([1, 2, 3, 7, 255, 256, 257, 1030])("%d rows give the chain that a plain loop gives", async (count) => {
    const y = observations(count);
    const options = { ...SHORT, start: { mu: 1 }, method: "random-walk", adapt: false, scale: 1 / Math.sqrt(count) };
    const summed = await runChains({ ...options, data: { y }, logPdf: "-sum((y - mu)^2)/2" });
    const looped = await runChains({ ...options, logPdf: ({ mu }) => -total(y.map((x) => (x - mu) ** 2)) / 2 });
    expect(summed.values).toEqual(looped.values);
    expect(summed.acceptance).toBeGreaterThan(0.1);
  });

  test("a normal's mean and variance have their conjugate posterior", async () => {
    const y = observations(20);
    const mean = total(y) / 20;
    const squares = total(y.map((x) => (x - mean) ** 2));
    const { outputs, names, warnings } = await runChains({
      data: { y },
      logPdf: `
        z = (y - mu) / sigma  // a list
        sum(log(normalPdf(z) / sigma)) -
          log(sigma)`,
      start: [
        { mu: 0, sigma: 1 },
        { sigma: 5, mu: 9 },
      ],
      domain: { sigma: [0, null] },
      scale: { mu: 0.5 },
      outputs: { mu: "mu", variance: "sigma^2" },
      quantiles: [0.975],
    });
    expectEstimate(outputs.mu, mean, 0.006);
    expectEstimate(outputs.variance, squares / 17, 0.03);
    // Student's t with 19 degrees of freedom, from SciPy.
    expectEstimate(outputs.mu.quantiles[0], mean + 2.093024054 * Math.sqrt(squares / 19 / 20), 0.02);
    expect([names, warnings]).toEqual([["mu", "sigma"], []]);
  });

  test("sums may nest, and read lists of different lengths", async () => {
    const { outputs } = await runChains({
      data: { a: [1, 2, 6], b: new Int32Array([4, 8]) },
      logPdf: "centre = sum(b)/2; -sum((a - centre - x)^2)/2 - sum(b*x)",
      start: 0,
    });
    expectEstimate(outputs.x, 3 - 6 - 12 / 3, 0.005);
  });

  test("a condition on the data draws an edge, which is pointed out unless the domain has it", async () => {
    const options = {
      data: { y: [0.3, 1.234, 0.9] },
      logPdf: "sum(log((y < top)/top)) - 3*log(top)",
      start: { top: 2 },
    };
    const result = await runChains({ ...options, domain: [0, null] });
    expectEstimate(result, 1.234 * 1.25, 0.01);
    expect(result.warnings).toEqual([{ code: "density-cliff", message: expect.stringContaining("If you mean") }]);
    expect(codesOf(await runChains({ ...options, domain: [1.234, null] }))).toEqual([]);
  });

  const job = () => ({
    ...SHORT,
    data: { y: observations(300) },
    logPdf: "-sum((y - m)^2)/8",
    start: { m: 0 },
    quantiles: [0.5],
    seed: 1,
  });

  test("workers give the same bits, whatever the caller does to the data meanwhile", async () => {
    const options = job();
    const running = mcmc(options, { workers: 2 });
    options.data.y.fill(NaN);
    expect(await running).toEqual(await runChains(job()));
  });

  test("a checkpoint resumes, and refuses other data", async () => {
    let text;
    const checkpoint = { load: () => text, save: (saved) => void (text = saved) };
    const stop = new AbortController();
    const onProgress = ({ round }) => round === 2 && stop.abort();
    await expect(mcmc(job(), { workers: 0, checkpoint, onProgress, signal: stop.signal })).rejects.toThrow(
      refusal("aborted"),
    );
    const other = job();
    other.data.y[299]++;
    await expect(mcmc(other, { checkpoint })).rejects.toThrow(refusal("invalid-checkpoint", "another job"));
    expect(await mcmc(job(), { workers: 0, checkpoint })).toEqual(await runChains(job()));
  });
});

test("named coordinates give the chain that numbered ones give, under Gibbs sampling too", async () => {
  const given = (name) => ({ type: "normal", mean: `${name}/2` });
  const options = { ...SHORT, method: "gibbs" };
  const named = await runChains({
    ...options,
    start: { e: 1, beta: 2 },
    conditionals: { beta: given("e"), e: given("beta") },
  });
  const numbered = await runChains({ ...options, start: [1, 2], conditionals: [given("x2"), given("x1")] });
  expect(named.values).toEqual(numbered.values);
  expect(named.outputs.beta.value).toBe(numbered.outputs.x2.value);
});

test.each([
  [{ logPdf: "-(y - a)^2" }, "invalid-expression", 'the list "y" is used outside sum()'],
  [{ logPdf: "-sum(a^2)" }, "invalid-expression", "reads no list"],
  [{ logPdf: "-a^2" }, "invalid-argument", "with a sum(...)"],
  [{ logPdf: "a = 2; sum(y)" }, "invalid-expression", "cannot be set"],
  [{ logPdf: "z = sum(y)" }, "invalid-expression", "after it the density"],
  [{ logPdf: "z = y\n - a\n -sum(z^2)" }, "invalid-expression", "end this one with its operator"],
  [{ logPdf: "" }, "invalid-expression", "expected"],
  [{ logPdf: "-sum((yy - a)^2)" }, "invalid-expression", 'unknown name "yy"'],
  [{ logPdf: "sum(y, a)" }, "invalid-expression", 'expected ")"'],
  [{ logPdf: Array(101).fill("sum(y*a)").join("+") }, "invalid-expression", "100 sums"],
  [{ logPdf: "sum(log(y - 2)) - a^2" }, "invalid-density", "not a number"],
  [{ logPdf: "sum(y*z*a)", data: { y: [1, 2], z: [1] } }, "invalid-argument", "data.z.length"],
  [{ logPdf: ({ a }) => -a * a }, "invalid-argument", "only an expression reads it"],
  [{ data: undefined, logPdf: "-sum(a)" }, "invalid-expression", "sum"],
  [{ data: { y: [1, NaN] } }, "invalid-argument", "data.y[1]"],
  [{ data: { y: [] } }, "invalid-argument", "data.y"],
  [{ data: { y: [1], a: [1] } }, "invalid-argument", "apart from those of the coordinates"],
  [{ data: { y: new Uint8Array(6e6), z: new Uint8Array(6e6) } }, "limit-exceeded", "12000000"],
  [{ start: {} }, "invalid-argument", "start"],
  [{ start: { a: "1" } }, "invalid-argument", "start.a"],
  [{ start: [{ a: 1, b: 2 }, { a: 1 }] }, "invalid-argument", "start[1].b is missing"],
  [{ start: [{ a: 1 }, [1]] }, "invalid-argument", "start[1]"],
  [{ domain: { A: [0, 1] } }, "invalid-argument", 'domain has "A"'],
  [{ quantiles: [1] }, "invalid-argument", "quantiles must be"],
])("bad input is refused: %#", async (options, code, message) => {
  const job = { ...SHORT, data: { y: [1, 2, 3] }, logPdf: "-sum((y - a)^2)", start: { a: 0.5 }, ...options };
  await expect(runChains(job)).rejects.toThrow(refusal(code, message));
});
