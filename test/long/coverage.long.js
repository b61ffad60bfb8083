import { describe, expect, test } from "vitest";
import { HARD, measure, ORDINARY } from "../support/coverage.js";

const RUNS = 1000;

describe.each(["pseudo", "antithetic", "stratified", "latin-hypercube", "moment-matched", "sobol", "halton"])(
  "%s",
  (sampling) => {
    test.each(Object.keys(HARD))("at most 8 intervals in 100 miss with no warning: %s", async (name) => {
      expect((await measure(HARD[name], sampling, RUNS)).missed).toBeLessThanOrEqual(0.08);
    });

    test.each(Object.keys(ORDINARY))(
      "an ordinary job covers, and is neither warned of nor much widened: %s",
      async (name) => {
        const { missed, warned, widening } = await measure(ORDINARY[name], sampling, RUNS);
        expect(missed).toBeLessThanOrEqual(0.08);
        expect(warned).toBe(0);
        expect(widening).toBeLessThan(1.2);
      },
    );
  },
);
