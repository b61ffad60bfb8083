import { describe, expect, test } from "vitest";
import { Density } from "../../../src/samplers/density/density.js";
import { findMass } from "../../../src/samplers/density/mass.js";
import { refusal } from "../../support/refusal.js";

const search = (options) => findMass(new Density(options, "test"));
const bump = (x, mean, sd = 1) => Math.exp(-(((x - mean) / sd) ** 2) / 2);

describe("the search for the mass", () => {
  test.each([
    [0, 1e-5],
    [1000, 1],
    [1000, 1e-5],
    [-3e9, 0.01],
    [0, 1e-50],
    [5e60, 1e60],
  ])("finds an expression's normal of mean %d and sd %d", (mean, sd) => {
    const { main, peaks, support, logArea } = search({ pdf: "exp(-((x-m)/s)^2/2)", parameters: { m: mean, s: sd } });
    expect(peaks).toHaveLength(1);
    expect(Math.abs(main.x - mean) / sd).toBeLessThan(0.05);
    for (const reach of [main.left, main.right])
      expect(Math.abs(Math.log2(reach / sd / Math.SQRT2))).toBeLessThan(1.05);
    expect(Math.abs(logArea - Math.log(sd * Math.sqrt(2 * Math.PI)))).toBeLessThan(Math.LN2);
    // 7.03 standard deviations leave a tail of 1e-12.
    for (const end of support) expect(Math.abs(end - mean) / sd).toSatisfy((z) => z > 7.03 && z < 16);
  });

  test("finds a function's second bump anywhere in the documented range", () => {
    for (let mean = 1e-5; Math.abs(mean) < 1e7; mean *= -3.7) {
      const sd = Math.abs(mean) / 3000;
      const { peaks } = search({ pdf: (x) => bump(x, 0, sd) + bump(x, mean, sd) });
      expect(peaks.map((peak) => Math.round(peak.x / mean) + 0).sort()).toEqual([0, 1]);
    }
  });

  test("finds a narrow bump on a wide one from the expression, or from a breakpoint", () => {
    expect(search({ pdf: "exp(-x^2/2) + 1e6*exp(-(x-3.1)^2/2e-12)" }).peaks).toHaveLength(2);
    expect(search({ pdf: (x) => bump(x, 0) + 1e6 * bump(x, 3.1, 1e-6), breakpoints: [3.1] }).peaks).toHaveLength(2);
  });

  test("asks for the mode of a function that is zero wherever it looks, and uses it", () => {
    const pdf = (x) => bump(x, 1000, 1e-5);
    expect(() => search({ pdf })).toThrow(refusal("invalid-density", "Give its mode"));
    expect(search({ pdf, mode: 1000 }).main.x).toBeCloseTo(1000, 6);
  });

  test("starts the support where the density does", () => {
    expect(search({ pdf: "x >= 1000 and x <= 1000.001" }).support).toEqual([1000, 1000.001]);
  });

  test.each([
    ["Infinity/Infinity far in a tail", (x) => Math.exp(x) / (1 + Math.exp(x)) ** 2, [null, null]],
    ["0/0 next to an end", (x) => Math.exp(-1 / x) / x / x, [0, null]],
    ["a division by a rounded zero", (x) => x / (Math.exp(x) - 1) / (Math.PI ** 2 / 6), [0, 700]],
  ])("forgives %s", (_, pdf, domain) => {
    expect(Math.abs(search({ pdf, domain }).logArea)).toBeLessThan(Math.LN2);
  });

  test("calls a function only inside its domain", () => {
    const outside = [];
    search({ pdf: (x) => (x > 3 && x < 5 ? bump(x, 0) : outside.push(x)), domain: [3, 5] });
    expect(outside).toEqual([]);
  });

  test.each([
    [{ pdf: "x*exp(-x^2)" }, /negative or not a number at x = -\d/],
    [{ pdf: "sqrt(x)*exp(-x)" }, /not a number at x = -\d/],
    [{ pdf: "1-x^2" }, /negative or not a number at x = -1\./],
    [{ pdf: (x) => (x > 1 && x < 1.1 ? NaN : bump(x, 0)) }, /not a number at x = 1\./],
    [{ pdf: "-1" }, /negative/],
    [{ pdf: "1" }, /not integrable.* x = /],
    [{ pdf: "exp(x^2)" }, /not integrable.*still has mass beyond x = /],
    [{ logPdf: "x" }, /not integrable.*still has mass beyond x = \d/],
    [{ logPdf: "-x" }, /not integrable.*still has mass beyond x = -/],
    [{ pdf: "exp(1/(1-x))", domain: [0, 1] }, /not integrable near x = /],
    [{ pdf: "exp(1/abs(x) - x^2)" }, /not integrable near x = /],
    [{ logPdf: "(1e12-1)*log(x) - x", domain: [0, null] }, /logarithm is 2.66e\+13 at its peak.*rounding/],
    [{ logPdf: "(1e18-1)*log(x) - x", domain: [0, null] }, /rounding alone/],
    [{ pdf: "1/sqrt(1+x^2)" }, /not integrable.* x = /],
    [{ pdf: (x) => (1 + x ** 4) ** -0.25 }, /not integrable.* x = /],
    [{ pdf: "1/x", domain: [0, 1] }, /not integrable near x = 0,/],
    [{ pdf: "1/(1-x)", domain: [0, 1] }, /not integrable near x = 1,/],
    [{ pdf: (x) => Math.exp(1000 - x * x) }, /infinite at x = .*give logPdf/],
    [{ pdf: (x) => 1e-310 * bump(x, 0) }, /underflow/],
    [{ pdf: "0" }, /zero at every point/],
    [{ pdf: () => undefined }, /must be a number at x = .*, but got undefined/],
  ])("refuses %o", (options, message) => {
    expect(() => search(options)).toThrow(refusal("invalid-density", message));
  });
});
