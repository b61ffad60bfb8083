import { describe, expect, test } from "vitest";
import { bootstrap, createRng, exponential, jackknife, monteCarloTest, normal, shuffle } from "../../../src/index.js";
import { chiSquaredScore, Z_LIMIT } from "../../support/fit.js";
import { refusal } from "../../support/refusal.js";

const seeded = () => createRng({ seed: 1 });
const sumOf = (xs) => xs.reduce((sum, x) => sum + x, 0);
const meanOf = (xs) => sumOf(xs) / xs.length;
/** Divided by n, so too small by a share of 1/n. */
const plugInVariance = (xs) => meanOf(xs.map((x) => x * x)) - meanOf(xs) ** 2;

/** Hours between failures of an air conditioner (Proschan 1963). */
const HOURS = [3, 5, 7, 18, 43, 85, 91, 98, 100, 130, 230, 487];

function expectNear(value, exact, share) {
  expect(Math.abs(value / exact - 1)).toBeLessThan(share);
}

describe("bootstrap", () => {
  const run = (options) => bootstrap(seeded(), { data: HOURS, statistic: meanOf, replications: 30_000, ...options });

  test("a mean has the ideal bootstrap's error", () => {
    const { value, stdError, values, warnings } = run({ data: Float64Array.from(HOURS) });
    expect([value, values.length, warnings]).toEqual([meanOf(HOURS), 30_000, []]);
    expectNear(stdError, Math.sqrt(plugInVariance(HOURS) / 12), 0.02);
  });

  test.each(["percentile", "basic", "bca"])("several statistics each get what they would alone, by %s", (method) => {
    const each = { mean: meanOf, variance: plugInVariance, constant: () => 1 };
    const statistic = (xs) => ({ mean: meanOf(xs), variance: plugInVariance(xs), constant: 1 });
    const options = { method, level: 0.8, replications: 500 };
    const { outputs, value, warnings } = run({ ...options, statistic });
    for (const name in each) expect(outputs[name]).toEqual(run({ ...options, statistic: each[name] }));
    expect(value).toBe(meanOf(HOURS));
    expect(warnings).toEqual([{ ...outputs.constant.warnings[0], message: expect.stringMatching(/^constant: /) }]);
  });

  test.each([
    [0.5, 0.6744897501960817],
    [0.99, 2.5758293035489004],
  ])("at a level of %d, the interval of a normal mean is %d standard errors each way", (level, z) => {
    const { interval } = run({ data: [0, 0, 0, 0], from: normal({ sd: 2 }), level });
    expectNear((interval[1] - interval[0]) / 2, z, 0.03);
  });

  test("a level that the resamples cannot reach, and a statistic that loses a field, are refused", () => {
    expect(run({ level: 0.999, replications: 1999 }).values.length).toBe(1999);
    expect(() => run({ level: 0.999, replications: 1998 })).toThrow(refusal("invalid-argument", "at least 1999"));
    expect(() => run({ level: 95 })).toThrow(refusal("invalid-argument", "level must be"));
    const statistic = (xs) => (xs[0] === 3 ? { a: 1, b: 2 } : { a: 1 });
    expect(() => run({ statistic })).toThrow(refusal("not-finite", 'in "b"'));
  });

  test("a variance has its exact bias", () => {
    const { value, bias, stdError } = run({ statistic: plugInVariance });
    expect(Math.abs(bias + value / 12)).toBeLessThan((Z_LIMIT * stdError) / Math.sqrt(30_000));
    expect(stdError).toBeLessThan(value);
  });

  // From scipy.stats.bootstrap, with 2,000,000 resamples.
  test.each([
    ["percentile", [46.75, 191]],
    ["basic", [25.17, 169.42]],
    ["bca", [57, 225.92]],
  ])("the %s interval is SciPy's", (method, exact) => {
    run({ method }).interval.forEach((end, i) => expectNear(end - meanOf(HOURS), exact[i] - meanOf(HOURS), 0.05));
  });

  test("a parametric one has the quantiles of the mean of exponentials", () => {
    const { interval, stdError } = run({ from: exponential() });
    expectNear(stdError, Math.sqrt(1 / 12), 0.02);
    [0.516715, 1.64017].forEach((exact, i) => expectNear(interval[i], exact, 0.02));
  });

  test("blocks give the variance of the circular blocks' means", () => {
    const blocks = HOURS.map((_, i) => meanOf([0, 1, 2].map((j) => HOURS[(i + j) % 12])));
    expectNear(run({ blockLength: 3 }).stdError, Math.sqrt(plugInVariance(blocks) / 4), 0.02);
  });

  test("records stay whole, and a statistic may spoil its list", () => {
    const data = HOURS.map((x) => ({ x, y: 2 * x }));
    const { value, warnings } = run({ data, statistic: (rows) => rows.at(-1).y / rows.pop().x, replications: 99 });
    expect([value, data.length, warnings[0].code]).toEqual([2, 12, "replications-agree"]);
  });

  test.each([
    [{ data: [1] }, "invalid-argument", "data"],
    [{ data: [1, NaN] }, "not-finite", "statistic"],
    [{ statistic: "mean" }, "invalid-argument", "statistic"],
    [{ statistic: () => [1] }, "not-finite", "statistic"],
    [{ replications: 38 }, "invalid-argument", "replications"],
    [{ blockLength: 7 }, "limit-exceeded", "blockLength"],
    [{ blockLength: 2, from: normal() }, "invalid-argument", "blockLength"],
    [{ blockLength: 2, method: "bca" }, "invalid-argument", "method"],
  ])("bad input is refused: %#", (options, code, message) => {
    expect(() => run(options)).toThrow(refusal(code, message));
  });
});

describe("jackknife", () => {
  const unbiased = (plugInVariance(HOURS) * 12) / 11;

  test("of a mean is Student's interval", () => {
    const { value, stdError, interval, bias } = jackknife({ data: HOURS, statistic: meanOf });
    expectNear(stdError, Math.sqrt(unbiased / 12), 1e-12);
    expectNear(interval[1] - value, 2.200985160082949 * stdError, 1e-5);
    expect(bias).toBeCloseTo(0, 10);
  });

  test("removes the bias of a variance exactly", () => {
    const { value, bias } = jackknife({ data: Int32Array.from(HOURS), statistic: plugInVariance });
    expectNear(value - bias, unbiased, 1e-12);
  });

  test("is refused where it would take too long", () => {
    expect(() => jackknife({ data: new Float64Array(50_001), statistic: meanOf })).toThrow(refusal("limit-exceeded"));
  });
});

describe("monteCarloTest", () => {
  test.each([
    ["greater", 0.025],
    ["less", 0.975],
    ["two-sided", 0.05],
  ])("%s gives the normal's tail", (alternative, exact) => {
    const law = normal();
    const { pValue, stdError } = monteCarloTest(seeded(), {
      observed: 1.959964,
      simulate: (rng) => law.sample(rng),
      alternative,
    });
    expect(Math.abs(pValue - exact)).toBeLessThan(Z_LIMIT * stdError);
    expectNear(stdError, (alternative === "two-sided" ? 2 : 1) * Math.sqrt((0.025 * 0.975) / 9999), 0.15);
  });

  test("under the hypothesis each rank is as likely, with only 9 replications", () => {
    const [rng, counts] = [seeded(), new Array(10).fill(0)];
    for (let i = 0; i < 2000; i++) {
      const { pValue } = monteCarloTest(rng, { observed: rng.next(), simulate: (own) => own.next(), replications: 9 });
      counts[Math.round(10 * pValue) - 1]++;
    }
    expect(sumOf(counts)).toBe(2000);
    expect(chiSquaredScore(counts, new Array(10).fill(0.1))).toBeLessThan(Z_LIMIT);
  });

  test("a permutation test counts ties that rounding has parted", () => {
    // Of the six ways to halve these, two have a difference of 0, and two a greater one.
    const data = [0.1, 0.7, 0.3, 0.5];
    const difference = ([a, b, c, d]) => a + b - c - d;
    const simulate = (rng) => difference(shuffle(rng, [...data]));
    for (const alternative of ["greater", "less"]) {
      const { pValue, stdError } = monteCarloTest(seeded(), { observed: difference(data), simulate, alternative });
      expect(Math.abs(pValue - 4 / 6)).toBeLessThan(Z_LIMIT * stdError);
      expect(stdError).toBeLessThan(0.005);
    }
  });

  test("neither the p-value nor its error is ever 0", () => {
    const run = (observed) => monteCarloTest(seeded(), { observed, simulate: (rng) => rng.next(), replications: 99 });
    expect([run(2).pValue, run(-1).pValue]).toEqual([0.01, 1]);
    expect(run(-1).stdError).toBeCloseTo(0.01, 3);
  });

  test("bad input is refused", () => {
    const options = { observed: 1, simulate: () => 0 };
    expect(() => monteCarloTest(undefined, options)).toThrow(refusal("invalid-argument", "rng"));
    expect(() => monteCarloTest(seeded(), { ...options, observed: NaN })).toThrow(
      refusal("invalid-argument", "observed"),
    );
    expect(() => monteCarloTest(seeded(), { ...options, simulate() {} })).toThrow(refusal("not-finite", "simulate"));
  });
});

test("a bootstrap interval of no width has a warning", () => {
  const median = { data: [1, 1, 1, 1, 1, 1, 2], statistic: (x) => x.sort()[3] };
  expect(bootstrap(createRng({ seed: 1 }), median)).toMatchObject({
    interval: [1, 1],
    warnings: [{ code: "replications-agree" }],
  });
});
