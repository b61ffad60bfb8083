import { expect, test } from "vitest";
import * as w from "../../../src/index.js";
import { refusal } from "../../support/refusal.js";

const seeded = () => w.createRng({ seed: 1 });
const SIZE = 3 * 2049;

test.each([
  [Float32Array, w.normal()],
  [Float32Array, w.gamma({ shape: 0.01 })],
  [Float32Array, w.dirichlet({ alpha: [1, 2, 3] })],
  [Int32Array, w.poisson({ mean: 30 })],
  [Int32Array, w.integer({ min: -(2 ** 31), max: 2 ** 31 - 1 })],
  [Int32Array, w.multinomial({ n: 9, p: [0.2, 0.3, 0.5] })],
])("%o holds the same draws as doubles do, and nothing past its ends is written", (Kind, sampler) => {
  const whole = new Kind(SIZE + 2).fill(7);
  const out = whole.subarray(1, -1);
  expect(sampler.fill(seeded(), out)).toBe(out);
  expect(whole).toEqual(Kind.of(7, ...sampler.fill(seeded(), new Float64Array(SIZE)), 7));
});

test("uniforms stay below 1 in single precision, and other draws may be 1", () => {
  const high = () => w.createRng({ source: () => 1 - 2 ** -40 });
  const belowOne = Float32Array.of(1 - 2 ** -24, 1 - 2 ** -24);
  expect(high().fill(new Float32Array(2))).toEqual(belowOne);
  const copula = w.frankCopula({ theta: -2 });
  expect(Math.fround(copula.sample(high(), 1)[0])).toBe(1);
  expect(copula.fill(high(), new Float32Array(2))[0]).toBeLessThan(1);
  expect(w.bernoulli({ p: 1 }).fill(seeded(), new Float32Array(1))[0]).toBe(1);
  const points = w.sobol({ dimension: 3, seed: 1 });
  expect(points.fill(new Float32Array(30))).toEqual(Float32Array.from(points.points(10)));
});

test("a draw that the array cannot hold is refused", () => {
  const refused = (sampler, out, words) =>
    expect(() => sampler.fill(seeded(), out)).toThrow(refusal("invalid-argument", words));
  refused(w.normal(), new Int32Array(5), "no 32-bit integer");
  refused(w.poisson({ mean: 3e9 }), new Int32Array(5), "no 32-bit integer");
  refused(w.normal({ sd: 1e40 }), new Float32Array(5), "beyond ±3.4e38");
  refused(w.poisson({ mean: 3 }), new Uint8Array(5), "an Int32Array for counts");
  expect(() => seeded().fill(new Int32Array(5))).toThrow(refusal("invalid-argument", "Float32Array"));
});
