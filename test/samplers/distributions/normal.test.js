import { expect, test } from "vitest";
import { createRng } from "../../../src/random/index.js";
import { NORMAL_KERNELS } from "../../../src/samplers/core/standard-normal.js";
import { normal } from "../../../src/samplers/distributions/index.js";
import { Z_LIMIT } from "../../support/fit.js";

/** P(|Z| > 4) and P(|Z| > 5), from Abramowitz and Stegun's table 26.2. */
const [BEYOND_4, BEYOND_5] = [6.334248e-5, 5.733031e-7];
const BLOCKS = 600;
const block = new Float64Array(1 << 16);

test.each(Object.keys(NORMAL_KERNELS))("%s has the right counts beyond 4 and 5 standard deviations", (method) => {
  const [sampler, rng] = [normal({ method }), createRng({ seed: 1 })];
  let [above4, below4, beyond5] = [0, 0, 0];
  for (let done = 0; done < BLOCKS; done++) {
    sampler.fill(rng, block);
    for (let i = 0; i < block.length; i++) {
      if (Math.abs(block[i]) <= 4) continue;
      if (block[i] > 0) above4++;
      else below4++;
      if (Math.abs(block[i]) > 5) beyond5++;
    }
  }
  // Twice the root of a Poisson count has unit variance.
  const score = (count, p) => 2 * Math.abs(Math.sqrt(count) - Math.sqrt(p * BLOCKS * block.length));
  expect(score(above4, BEYOND_4 / 2)).toBeLessThan(Z_LIMIT);
  expect(score(below4, BEYOND_4 / 2)).toBeLessThan(Z_LIMIT);
  expect(score(beyond5, BEYOND_5)).toBeLessThan(Z_LIMIT);
});

test("inversion gives the quantile of each uniform", () => {
  const sampler = normal({ method: "inversion" });
  const uniforms = createRng({ seed: 1 }).fill(new Float64Array(500));
  const values = sampler.sample(createRng({ seed: 1 }), 500);
  expect(Math.max(...values.map((x, i) => Math.abs(x - sampler.quantile(uniforms[i]))))).toBeLessThan(2e-15);
});

test("the polar method is Marsaglia and Bray's", () => {
  const rng = createRng({ seed: 1 });
  const expected = [];
  while (expected.length < 100) {
    const [x, y] = [2 * rng.next() - 1, 2 * rng.next() - 1];
    const s = x * x + y * y;
    if (s < 1) expected.push(...[x, y].map((t) => t * Math.sqrt((-2 * Math.log(s)) / s)));
  }
  normal({ method: "polar" })
    .sample(createRng({ seed: 1 }), 100)
    .forEach((x, i) => expect(x).toBeCloseTo(expected[i], 14));
});
