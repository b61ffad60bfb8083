import { describe, expect, test } from "vitest";
import { compileExpressions, parseExpression } from "../../../src/expression/index.js";
import { createRng } from "../../../src/random/index.js";
import { tdr } from "../../../src/samplers/density/tdr.js";
import { distribution } from "../../../src/samplers/distribution.js";
import { fitScore, uniformScore, Z_LIMIT } from "../../support/fit.js";
import { fixture } from "../../support/fixtures.js";
import { refusal } from "../../support/refusal.js";

const SIZE = 100_000;
const DENSITIES = fixture("densities");
const { levels: LEVELS, rows: FAMILIES } = fixture("tdr-families");
const [HYPERBOLIC] = DENSITIES;
const NORMAL = FAMILIES[0];

const draws = (sampler, size = SIZE) => sampler.sample(createRng({ seed: 1 }), size);
const scoreOf = (sampler, { quantiles }, size) => fitScore(draws(sampler, size), quantiles, LEVELS);
/** The score against a distribution function. */
const scoreBy = (sampler, cdf) => uniformScore(draws(sampler).map(cdf));

function functionOf(pdf, parameters) {
  const program = compileExpressions(parseExpression(pdf, { variables: ["x"], parameters, field: "pdf" }), ["x"]);
  return (x) => program.evaluate(x);
}

describe("the reference densities", () => {
  test.each(DENSITIES.filter((row) => row.tConcave))("$name is sampled, and lies between squeeze and hat", (row) => {
    const pdf = functionOf(row.pdf);
    for (const sampler of [tdr({ pdf: row.pdf, domain: row.domain }), tdr({ pdf, domain: row.domain })]) {
      expect(scoreOf(sampler, row)).toBeLessThan(Z_LIMIT);
      const { rho, hatArea, squeezeArea, intervals } = sampler.info;
      expect(rho).toBeLessThanOrEqual(1.01);
      expect(intervals).toBeLessThan(120);
      expect([squeezeArea < row.area, row.area < hatArea]).toEqual([true, true]);
      const outside = draws(sampler, 1000).filter(
        (x) => !(sampler.squeeze(x) <= pdf(x) && pdf(x) <= sampler.hat(x) * (1 + 1e-12)),
      );
      expect([...outside]).toEqual([]);
    }
  });

  test.each(DENSITIES.filter((row) => !row.tConcave))("$name is refused", ({ pdf, domain }) => {
    for (const options of [{}, { c: 0 }, { adaptive: true }, { points: 3 }, { rho: 100 }]) {
      expect(() => tdr({ pdf, domain, ...options })).toThrow(refusal("invalid-density", /T-concave .*x = -?\d/));
    }
  });

  const CHANGES = [
    ["shifted by 1000", 1000, 1, 1],
    ["shifted by -1000", -1000, 1, 1],
    ["stretched by 1e5", 0, 1e5, 1],
    ["squeezed by 1e5", 0, 1e-5, 1],
    ["multiplied by 1e-200", 0, 1, 1e-200],
    ["shifted, squeezed and multiplied", 1000, 1e-5, 1e-200],
  ];
  test.each(CHANGES)("each works %s", (_, shift, scale, factor) => {
    const moved = (x) => (x === null ? null : shift + scale * x);
    for (const row of DENSITIES.filter(({ tConcave, name }) => tConcave && !name.startsWith("narrow"))) {
      const pdf = `${factor}*(${row.pdf.replace(/\bx\b/g, `((x - ${shift})/${scale})`)})`;
      const sampler = tdr({ pdf, domain: row.domain.map(moved) });
      expect(scoreOf(sampler, { quantiles: row.quantiles.map(moved) }), row.name).toBeLessThan(Z_LIMIT);
      expect(sampler.info.hatArea / (factor * scale * row.area), row.name).toBeCloseTo(1.005, 2);
    }
  });
});

test.each(FAMILIES)("the paper's $name family with $parameters", (row) => {
  for (const c of row.logConcave ? [-0.5, 0] : [-0.5]) {
    const sampler = tdr({ pdf: row.pdf, parameters: row.parameters, domain: row.domain, c });
    expect(sampler.info.rho).toBeLessThanOrEqual(1.01);
    expect(scoreOf(sampler, row)).toBeLessThan(Z_LIMIT);
  }
});

describe.each([-0.5, 0])("with c = %d", (c) => {
  const laplace = (x) => (x < 0 ? Math.exp(x) / 2 : 1 - Math.exp(-x) / 2);
  const plateau = (x) => (Math.abs(x) < 1 ? (x + 2) / 4 : laplace(x - Math.sign(x)) / 2 + (x > 0 ? 0.5 : 0));
  test.each([
    ["a kink", { pdf: "exp(-abs(x - 0.3))" }, (x) => laplace(x - 0.3)],
    ["a point on a kink", { pdf: "exp(-abs(x))", points: [-1, 0, 1], rho: 1.001 }, laplace],
    ["a flat stretch", { pdf: "min(1, exp(1 - abs(x)))" }, plateau],
    ["a constant", { pdf: "1", domain: [2, 6] }, (x) => (x - 2) / 4],
    ["its mode on the boundary", { logPdf: "x", domain: [null, 7] }, (x) => Math.exp(x - 7)],
    ["a support inside its domain", { pdf: "max(0, 1 - abs(x))" }, (x) => 0.5 + x - (x * Math.abs(x)) / 2],
    ["a jump to zero", { pdf: "x < 2 ? 0 : exp(-x)" }, (x) => 1 - Math.exp(2 - x)],
    ["two jumps to zero", { pdf: "3 < x < 4" }, (x) => x - 3],
    [
      "a point that is 0/0",
      { pdf: "sin(x)/x*x/tan(x)", domain: [-1.5, 1.5] },
      (x) => 0.5 + Math.sin(x) / Math.sin(1.5) / 2,
    ],
    ["a logarithm beyond doubles", { logPdf: "-abs(x) - 1e6" }, laplace],
    ["a steep side", { logPdf: "x - exp(x)" }, (x) => -Math.expm1(-Math.exp(x))],
    ["an overflowing function", { pdf: (x) => Math.exp(x) / (1 + Math.exp(x)) ** 2 }, (x) => 1 / (1 + Math.exp(-x))],
  ])("a density with %s", (_, options, cdf) => {
    const sampler = tdr({ ...options, c });
    expect(sampler.info.rho).toBeLessThanOrEqual(1.01);
    expect(scoreBy(sampler, cdf)).toBeLessThan(Z_LIMIT);
  });

  test.each([1.0001, 1.5, 100])("rho = %d is reached, and the law is exact whatever the hat", (rho) => {
    const sampler = tdr({ pdf: HYPERBOLIC.pdf, rho, c });
    expect(sampler.info.rho).toBeLessThanOrEqual(rho);
    expect(scoreOf(sampler, HYPERBOLIC, 500_000)).toBeLessThan(Z_LIMIT);
  });

  test("draws do not depend on how the calls are split, and survive JSON", () => {
    const sampler = tdr({ logPdf: "-x^2/2", c, rho: 1.1 });
    const rng = createRng({ seed: 1 });
    const parts = [1, 2, 0, 777, 1, 4219].flatMap((size) =>
      size === 1 ? sampler.sample(rng) : [...sampler.sample(rng, size)],
    );
    expect(parts).toEqual([...draws(sampler, 5000)]);
    expect(draws(distribution(JSON.parse(JSON.stringify(sampler))), 5000)).toEqual(Float64Array.from(parts));
  });
});

test("rounding in a formula whose large terms cancel is not taken for a second mode", () => {
  const sampler = tdr({ logPdf: "(a - 1)*log(x) - x - logGamma(a)", parameters: { a: 1e9 }, domain: [0, null] });
  // This gamma law is normal to within 1e-5.
  expect(scoreOf(sampler, { quantiles: NORMAL.quantiles.map((z) => 1e9 + z * Math.sqrt(1e9)) })).toBeLessThan(Z_LIMIT);
});

describe("construction points", () => {
  test("the user's own are kept: three give the normal its textbook hat", () => {
    const { points, edges, hatArea } = tdr({ pdf: NORMAL.pdf, c: 0, points: [Math.SQRT2, 0, -Math.SQRT2] }).info;
    expect(points).toEqual([-Math.SQRT2, 0, Math.SQRT2]);
    expect(edges[2]).toBeCloseTo(Math.SQRT1_2, 3);
    // Hörmann (1995): the rejection constant is 2/√π.
    expect(hatArea / Math.sqrt(2 * Math.PI)).toBeCloseTo(2 / Math.sqrt(Math.PI), 3);
  });

  test.each([[[1, 2]], [[500]], [[0.5, 0.5 + 1e-14, -1]], [1], [30]])("%j still give the right law", (points) => {
    expect(scoreOf(tdr({ pdf: NORMAL.pdf, points }), NORMAL)).toBeLessThan(Z_LIMIT);
  });

  test("equidistributed ones follow the density's scale", () => {
    const { intervals, rho } = tdr({ pdf: "1/(1 + (1e5*x)^2)", points: 50 }).info;
    expect(intervals).toBe(50);
    expect(rho).toBeLessThan(1.1);
  });
});

describe("the adaptive form", () => {
  test("adds points as it draws, until it reaches rho", () => {
    const sampler = tdr({ pdf: HYPERBOLIC.pdf, adaptive: true });
    expect(sampler.info.intervals).toBeLessThan(6);
    expect(scoreOf(sampler, HYPERBOLIC)).toBeLessThan(Z_LIMIT);
    expect(sampler.info.rho).toBeLessThanOrEqual(1.01);
    expect(draws(distribution(sampler.toJSON()), 10)).toEqual(draws(tdr({ pdf: HYPERBOLIC.pdf }), 10));
    expect(() => distribution({ type: "tdr", pdf: NORMAL.pdf, adaptive: true })).toThrow(refusal("invalid-argument"));
  });

  test.each([-0.5, 0])("makes one draw from each of many densities cheaply, with c = %d", (c) => {
    const rng = createRng({ seed: 2 });
    let evaluations = 0;
    const standardised = Float64Array.from({ length: 3000 }, (_, i) => {
      const [mean, sd] = [10 * Math.sin(i), 10 ** (2 * Math.cos(3 * i))];
      const logPdf = (x) => (evaluations++, -(((x - mean) / sd) ** 2) / 2);
      return (tdr({ logPdf, c, adaptive: true, mode: 0 }).sample(rng) - mean) / sd;
    });
    expect(fitScore(standardised, NORMAL.quantiles.slice(1, -1), LEVELS.slice(1, -1))).toBeLessThan(Z_LIMIT);
    expect(evaluations / standardised.length).toBeLessThan(60);
  });

  test("climbs a heavy tail from far away", () => {
    const sampler = tdr({ pdf: "1/(1 + x^2)", adaptive: true, mode: 1e6 });
    expect(scoreBy(sampler, (x) => 0.5 + Math.atan(x) / Math.PI)).toBeLessThan(Z_LIMIT);
  });

  test.each(FAMILIES)("climbs to the $name family with $parameters from a poor guess", (row) => {
    const { pdf, parameters, domain } = row;
    expect(scoreOf(tdr({ pdf, parameters, domain, adaptive: true, mode: 1, rho: 1.05 }), row, 20_000)).toBeLessThan(
      Z_LIMIT,
    );
  });
});

describe("what cannot be sampled", () => {
  test.each([
    [{ pdf: "x^-0.5*exp(-x)", domain: [0, null] }, "T-concave"],
    [{ pdf: "x^-0.01*exp(-x)", domain: [0, null] }, "T-concave"],
    [{ pdf: "(1 + x^2)^-0.95" }, "T-concave"],
    [{ pdf: "exp(-log(x)^2/4.5)/x", domain: [0, null] }, "T-concave"],
    [{ pdf: "1/(1 + x^2)", c: 0 }, "Try c: -0.5"],
    [{ pdf: "exp(-x^2/2) + 1e-6*exp(-(x - 50)^2/2)" }, "T-concave"],
    [{ pdf: "exp(-x^2/2)*(x < 1 ? 1 : 0.9)" }, "T-concave"],
    [{ pdf: "exp(-x^2/2)*(abs(x - 1) > 0.05)" }, "T-concave"],
    [{ pdf: "x*exp(-x^2)" }, /negative .*x = -/],
    [{ pdf: "1/(1 + abs(x))" }, "not integrable"],
    [{ pdf: "0" }, "mode"],
    [{ logPdf: "x", adaptive: true, mode: 0 }, "x = "],
  ])("%j is refused", (options, message) => expect(() => tdr(options)).toThrow(refusal("invalid-density", message)));

  test.each([{ c: 1 }, { rho: 1 }, { points: 0 }, { points: [7] }, { mode: 6 }, { logPdf: "-x" }])(
    "%j is a bad option",
    (options) => {
      expect(() => tdr({ pdf: NORMAL.pdf, domain: [3, 5], ...options })).toThrow(refusal("invalid-argument"));
    },
  );

  test.each([
    [1.2, "above its hat"],
    [0.8, "below its squeeze"],
    [-1, "negative"],
  ])("a density that becomes %d times itself is an error while sampling", (later, message) => {
    let factor = 1;
    const sampler = tdr({ pdf: (x) => factor * Math.exp(-x * x) });
    factor = later;
    expect(() => draws(sampler)).toThrow(refusal("invalid-density", message));
    expect(() => sampler.toJSON()).toThrow(refusal("not-serializable", "expression"));
  });
});

describe.each([-0.5, 0])("extreme uniforms with c = %d", (c) => {
  const CASES = [
    ["exp(-x^2/2)", [-Infinity, Infinity]],
    ["exp(-x)", [0, Infinity]],
    ["exp(-x^2/2)", [3, 5]],
    ["x*(1 - x)", [0, 1]],
  ];
  test.each(CASES)("give finite draws of %s inside %j", (pdf, [lower, upper]) => {
    const sampler = tdr({ pdf, domain: [lower, upper], c, rho: 1.5 });
    for (const extreme of [1e-300, 2 ** -53, 1 / sampler.info.rho, 1 - 2 ** -53]) {
      for (let position = 0; position < 20; position++) {
        const ordinary = createRng({ seed: 3 });
        let count = 0;
        const rng = createRng({ source: () => (count++ === position ? extreme : ordinary.next()) });
        expect([...sampler.sample(rng, 20)].filter((x) => !(Number.isFinite(x) && x >= lower && x <= upper))).toEqual(
          [],
        );
      }
    }
  });

  test.each([false, true])("that never change are an error, with adaptive: %s", (adaptive) => {
    const sampler = tdr({ pdf: NORMAL.pdf, c, adaptive });
    expect(() => sampler.sample(createRng({ source: () => 1 - 2 ** -53 }))).toThrow(refusal("stuck-source"));
  });
});

test("a density's function may itself draw with TDR", () => {
  const [inner, innerRng] = [tdr({ pdf: NORMAL.pdf }), createRng({ seed: 4 })];
  const logPdf = (x) => -x * x;
  const nosy = tdr({ logPdf: (x) => (inner.sample(innerRng, 3), logPdf(x)), rho: 1.5 });
  expect(draws(nosy, 3000)).toEqual(draws(tdr({ logPdf, rho: 1.5 }), 3000));
});

test("the test of fit rejects a density that is slightly wrong", () => {
  expect(scoreOf(tdr({ pdf: "exp(-x^2/2.1)" }), NORMAL)).toBeGreaterThan(Z_LIMIT);
});
