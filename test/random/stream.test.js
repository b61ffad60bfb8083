import { expect, test } from "vitest";
import { createRng, normal } from "../../src/index.js";
import { withKernel } from "../../src/kernel/kernel.js";
import { streamOf } from "../../src/random/rng.js";

test("a uniform is the top 52 bits of a word and half a step, with two 32-bit outputs low half first", () => {
  const toUniform = (word) => (Number(word >> 12n) + 0.5) / 2 ** 52;
  const words = createRng({ seed: 1 }).raw(3000);
  expect([...createRng({ seed: 1 }).fill(new Float64Array(3000))]).toEqual([...words].map(toUniform));
  const [low, high] = createRng({ generator: "mt19937", seed: 1 }).raw(2);
  expect(createRng({ generator: "mt19937", seed: 1 }).next()).toBe(toUniform((high << 32n) | low));
});

test.each([
  ["a word of zeros", { generator: "xoshiro256++", state: [0, 1, 0, 0] }, 2 ** -53],
  ["a word of ones", { generator: "xoshiro256++", state: [0, 0, 0, 2n ** 64n - 1n] }, 1 - 2 ** -53],
  ["minstd's largest output", { generator: "minstd", state: [739806647] }, (2 ** 31 - 2) / (2 ** 31 - 1)],
  ["an output of 0", { generator: { multiplier: 5, increment: 1, modulus: 16 }, state: [3] }, 1 / 32],
  [
    "an output that rounds to 1",
    { generator: { multiplier: 2n ** 64n - 1n, modulus: 2n ** 64n }, state: [1] },
    1 - 2 ** -53,
  ],
  ["NumPy's 0", { like: "numpy-legacy", state: [...Array(623).fill(0), 1, 1] }, 2 ** -54],
])("%s gives a uniform inside (0, 1)", (_, options, expected) => {
  expect(createRng(options).next()).toBe(expected);
  expect(createRng(options).fill(new Float64Array(100))[0]).toBe(expected);
});

test("drawing and jumping commute at every place in the buffer", () => {
  const distance = 2n ** 70n + 3n;
  const expected = createRng({ seed: 1 }).advance(distance).fill(new Float64Array(1100));
  for (let drawn = 0; drawn < expected.length; drawn++) {
    const rng = createRng({ seed: 1 });
    for (let i = 0; i < drawn; i++) rng.next();
    expect(rng.advance(distance).next()).toBe(expected[drawn]);
  }
});

test("a jump drops the spare normal", () => {
  const sampler = normal({ method: "box-muller" });
  const rng = createRng({ seed: 1 });
  sampler.sample(rng);
  expect(sampler.sample(rng.advance(0))).toBe(sampler.sample(createRng({ seed: 1 }), 3)[2]);
});

test("100,000 live generators take turns without disturbing each other", () => {
  const root = createRng({ seed: 1 });
  const rngs = Array.from({ length: 100_000 }, (_, index) => root.substream(index));
  const kept = rngs[0].fill(new Float64Array(200));
  const copy = kept.slice();
  for (let i = 0; i < 100; i++) rngs[0].next();
  const firsts = rngs.map((rng) => rng.next());
  for (const index of [1, 63, 64, 50_000, 99_999]) {
    expect([firsts[index], rngs[index].next()]).toEqual([...root.substream(index).fill(new Float64Array(2))]);
  }
  expect(rngs[0].next()).toBe(root.substream(0).advance(301).next());
  root.fill(new Float64Array(1 << 20));
  expect(kept).toEqual(copy);
});

test("a callback may draw from a stream that a kernel is in the middle of", () => {
  const rng = createRng({ seed: 1 });
  const drawn = withKernel((kernel) => {
    const [stream, out] = [streamOf(rng), kernel.allocate(1)];
    for (let i = 0; i < 200; i++) rng.next();
    kernel.wasm.fillUniforms(stream, out, 1);
    return kernel.f64[out / 8];
  });
  expect(drawn).toBe(createRng({ seed: 1 }).advance(200).next());
});
