import { describe, expect, test } from "vitest";
import { createRng } from "../../src/random/index.js";
import { fixture } from "../support/fixtures.js";

describe("outputs equal those of other implementations", () => {
  for (const { options, advance, raw, uniforms, source } of ["generators", "generator-edges"].flatMap(fixture)) {
    test(`${source}, after ${advance}`, () => {
      const rng = createRng(options).advance(BigInt(advance));
      if (raw) return expect([...rng.raw(raw.length)].map(String)).toEqual(raw);
      // R adds three rounded fractions, where we round their exact sum once.
      const tolerance = options.generator === "wichmann-hill" ? 1e-15 : 0;
      for (const expected of uniforms) expect(Math.abs(rng.next() - expected)).toBeLessThanOrEqual(tolerance);
    });
  }
});
