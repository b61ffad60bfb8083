import { describe, expect, test } from "vitest";
import * as wasmonte from "../../../src/index.js";
import { andersonDarlingUpper } from "../../../src/random/quality/anderson-darling.js";
import { rankChance } from "../../../src/random/quality/binary-rank.js";
import { kolmogorovUpper } from "../../../src/random/quality/kolmogorov-smirnov.js";
import { uniformScore, Z_LIMIT } from "../../support/fit.js";
import { fixture } from "../../support/fixtures.js";
import { refusal } from "../../support/refusal.js";

const { andersonDarlingTest, autocorrelationTest, binaryRankTest, birthdaySpacingsTest, chiSquaredTest } = wasmonte;
const { createRng, crossCorrelationTest, kolmogorovSmirnovTest, normal, runsTest, serialTest } = wasmonte;
const known = fixture("quality");
const draw = (size, options = {}) => createRng({ seed: 1, ...options }).fill(new Float64Array(size));

describe("known answers", () => {
  test.each(known.kolmogorov)("Kolmogorov's distribution for n = %s at %s", (n, d, upper) => {
    // Above 140 values SciPy uses an expansion, and above 1,000 so do we.
    const tolerance = n <= 140 ? 1e-8 : n <= 1000 ? 1e-4 : 2e-3;
    expect(Math.abs(kolmogorovUpper(n, d) / upper - 1)).toBeLessThan(tolerance);
  });

  test.each(known.andersonDarling)("Anderson and Darling's distribution at %s", (z, upper) => {
    expect(andersonDarlingUpper(z) / upper).toBeCloseTo(1, 9);
  });

  test("SciPy's results on one sample", () => {
    const values = draw(5000, { like: "numpy", seed: 7 });
    const close = ([statistic, pValue]) => ({
      statistic: expect.closeTo(statistic, 9),
      pValue: expect.closeTo(pValue, 6),
    });
    expect(chiSquaredTest(values, { cells: 50 })).toEqual(close(known.sample.chiSquared));
    expect(serialTest(values, { cells: 8 })).toEqual(close(known.sample.serial));
    expect(kolmogorovSmirnovTest(values.subarray(0, 300))).toEqual(close(known.sample.kolmogorovSmirnov));
    expect(andersonDarlingTest(values).statistic).toBeCloseTo(known.sample.andersonDarling, 9);
  });

  test("the chances of ranks", () => {
    const cases = [
      [32, 32, 32, 0.2887881],
      [32, 32, 31, 0.5775762],
      [32, 32, 30, 0.1283503],
      [6, 8, 6, 0.773118],
      [6, 8, 5, 0.217439],
    ];
    for (const [rows, columns, rank, chance] of cases) expect(rankChance(rows, columns, rank)).toBeCloseTo(chance, 6);
  });

  test.each([
    [3, [0.275, 0.164, -0.104, 0.061, 0.075]],
    [12, [-0.008, -0.074, -0.251, -0.236, 0.005, 0.304]],
  ])("the autocorrelations of Gentle's multiplier %s modulo 31", (multiplier, expected) => {
    const values = draw(30, { generator: { multiplier, modulus: 31 }, seed: 9 });
    const { correlations } = autocorrelationTest(values, { lags: expected.map((_, i) => i + 1) });
    expect(correlations).toEqual(expected.map((r) => expect.closeTo(r, 3)));
  });

  test("the correlation of Gentle's seeds 999 and 4995", () => {
    const streams = [999, 4995].map((seed) => draw(100, { generator: "minstd", seed }));
    expect(crossCorrelationTest(streams).correlations[0]).toBeCloseTo(0.3748, 4);
  });
});

const bent = () => draw(50_000).map((u) => u ** 1.06);
/** One value in 25 is a near copy of the one before. */
const sticky = () => draw(50_000).map((u, i, all) => (i % 25 === 1 ? all[i - 1] + (1 - all[i - 1]) * 1e-9 : u));
const halves = (values) => [0, 1].map((parity) => values.filter((_, i) => i % 2 === parity));

describe.each([
  ["chi-squared", chiSquaredTest, 1000, bent],
  ["Kolmogorov–Smirnov", kolmogorovSmirnovTest, 30, bent],
  ["Anderson–Darling", andersonDarlingTest, 30, bent],
  ["runs", runsTest, 2000, sticky],
  ["serial", serialTest, 2000, sticky],
  ["autocorrelation", autocorrelationTest, 500, sticky],
  ["cross-correlation", (values) => crossCorrelationTest(halves(values)), 400, sticky],
  ["binary rank", (values) => binaryRankTest(values, { rows: 6, columns: 8 }), 6000, sticky],
])("%s", (_, run, size, slightlyWrong) => {
  test("gives uniform p-values on good uniforms", () => {
    const rng = createRng({ seed: 1 });
    const pValues = Array.from({ length: 300 }, () => run(rng.fill(new Float64Array(size))).pValue);
    expect(uniformScore(pValues, 5)).toBeLessThan(Z_LIMIT);
  });

  test("rejects uniforms that are slightly wrong, and a constant", () => {
    expect(run(slightlyWrong()).pValue).toBeLessThan(1e-6);
    for (const constant of [0, 0.3, 1]) expect(run(new Float64Array(size).fill(constant)).pValue).toBeLessThan(1e-6);
  });

  test("refuses too few values, and ones that are not numbers", () => {
    expect(() => run([])).toThrow(refusal("invalid-argument", "length"));
    expect(() => run(draw(size).fill(NaN, 4, 5))).toThrow(refusal("invalid-argument", "finite"));
  });
});

test("birthday spacings repeat as often as their distribution says, and far more on a lattice", () => {
  const rng = createRng({ seed: 1 });
  const repeats = Array.from({ length: 100 }, () => birthdaySpacingsTest(rng.fill(new Float64Array(8192))).statistic);
  expect(Math.abs(repeats.reduce((a, b) => a + b) - 1600)).toBeLessThan(Z_LIMIT * Math.sqrt(1600));
  expect(birthdaySpacingsTest(draw(1 << 15, { generator: "minstd" })).pValue).toBeLessThan(1e-12);
});

test.each([2, 6])("the runs test has uniform p-values on a die of %i faces", (faces) => {
  const rng = createRng({ seed: 1 });
  const pValues = Array.from({ length: 200 }, () => runsTest(wasmonte.randomInteger(rng, 1, faces, 2000)).pValue);
  expect(kolmogorovSmirnovTest(pValues).pValue).toBeGreaterThan(1e-4);
});

test("values that only rise fail the runs test", () => {
  expect(runsTest(draw(1000).sort()).pValue).toBeLessThan(1e-12);
});

test.each([chiSquaredTest, kolmogorovSmirnovTest, andersonDarlingTest])(
  "%o takes another distribution by its cdf",
  (run) => {
    const cdf = (x) => 1 - Math.exp(-x);
    const uniforms = draw(2000);
    expect(
      run(
        uniforms.map((u) => -Math.log1p(-u)),
        { cdf },
      ).pValue,
    ).toBeCloseTo(run(uniforms).pValue, 8);
    const normals = normal().sample(createRng({ seed: 1 }), 100);
    expect(() => run(normals)).toThrow(refusal("invalid-argument", "from 0 to 1"));
    expect(() => run(normals, { cdf })).toThrow(refusal("invalid-argument", "cdf("));
  },
);

test("a matrix longer than r250's register finds it out", () => {
  expect(binaryRankTest(draw(1 << 19, { generator: "r250" }), { rows: 256 }).pValue).toBeLessThan(1e-12);
});
