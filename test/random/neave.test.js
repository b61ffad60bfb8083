// Neave (1973): Box–Muller on consecutive outputs of a congruential generator has no proper tails. A far value needs a
// small first uniform, and the second is then a small multiple of it. The figures are Jäckel's (2002) and Dagpunar's (2007).
import { expect, test } from "vitest";
import { createRng, normal } from "../../src/index.js";

const MODULUS = 2 ** 31 - 1;
const boxMuller = normal({ method: "box-muller" });

/** The range of the cosine and sine normals over all pairs that begin with 1 to `count`. Later ones have a smaller radius. */
function extremes(multiplier, count) {
  let calls = 0;
  const source = () => {
    const first = (calls >> 1) + 1;
    return (calls++ % 2 ? (multiplier * first) % MODULUS : first) / MODULUS;
  };
  const values = boxMuller.sample(createRng({ source }), 2 * count);
  const ranges = [0, 1].map(() => ({ least: Infinity, most: -Infinity }));
  values.forEach((x, i) => {
    const range = ranges[i % 2];
    [range.least, range.most] = [Math.min(range.least, x), Math.max(range.most, x)];
  });
  return { cosine: ranges[0], sine: ranges[1], radius: Math.sqrt(-2 * Math.log(count / MODULUS)) };
}

test("over its whole period, minstd never gives a sine normal below −4.48, where 8,000 are due", () => {
  const { cosine, sine, radius } = extremes(16807, 150_000);
  expect(radius).toBeLessThan(4.4);
  expect(sine.least).toBeCloseTo(-4.476239, 6);
  expect(sine.most).toBeCloseTo(4.717016, 6);
  expect(cosine.least).toBeCloseTo(-4.5662105, 6);
  // 1407677000 is the state before 1.
  expect(boxMuller.sample(createRng({ generator: "minstd", state: [1407677000] }))).toBe(cosine.most);
  expect(cosine.most).toBeCloseTo(6.555541555803, 7);
});

test("a small multiplier loses both tails in an ordinary sample, and the default generator does not", () => {
  const beyond = (options) => {
    const values = boxMuller.sample(createRng({ ...options, seed: 1 }), 1e6);
    return values.filter((x, i) => i % 2 === 1 && (x < -3.215 || x > 3.544)).length;
  };
  expect(beyond({ generator: { multiplier: 131, modulus: MODULUS } })).toBe(0);
  // The two tails hold 8.49e-4 of the distribution.
  expect(Math.abs(beyond({}) - 424.6)).toBeLessThan(4.5 * Math.sqrt(424.6));
});
