import { describe, expect, test } from "vitest";
import { createRng, normal, restoreRng } from "../../src/index.js";
import { refusal } from "../support/refusal.js";

const STRADDLING = [32n, 64n, 96n].flatMap((bits) => [-1n, 0n, 1n].map((step) => 2n ** bits + step));

function power(base, exponent, modulus) {
  let result = 1n;
  for (; exponent > 0n; exponent >>= 1n, base = (base * base) % modulus)
    if (exponent & 1n) result = (result * base) % modulus;
  return result;
}

/** x after n steps, from the closed form aⁿx + c(aⁿ − 1)/(a − 1). */
function closedForm({ multiplier: a, increment: c, modulus: m }, x, n) {
  const an = power(a, n, m * (a - 1n));
  return (an * x + (c * (an - 1n + m * (a - 1n))) / (a - 1n)) % m;
}

describe("a congruential generator equals its model in big integers", () => {
  const moduli = [
    31n,
    2n ** 31n - 1n,
    2n ** 31n,
    2n ** 31n + 11n,
    2n ** 48n,
    10n ** 18n,
    2n ** 63n + 29n,
    2n ** 64n - 59n,
    2n ** 64n,
  ];
  test.each(moduli)("modulo %s", (modulus) => {
    for (const multiplier of [modulus - 2n, (modulus * 618n) / 1000n]) {
      const generator = { multiplier, increment: modulus - 1n, modulus };
      const make = () => createRng({ generator, state: [modulus - 3n] });
      let x = modulus - 3n;
      const stepped = Array.from({ length: 500 }, () => (x = (multiplier * x + modulus - 1n) % modulus));
      expect([...make().raw(500)]).toEqual(stepped);
      for (const distance of STRADDLING) {
        expect(make().advance(distance).raw(1)[0]).toBe(closedForm(generator, modulus - 3n, distance + 1n));
      }
    }
  });

  test("pcg64", () => {
    const map = { multiplier: 0x2360ed051fc65da44385df649fccf645n, increment: 2n ** 127n + 5n, modulus: 2n ** 128n };
    for (const distance of STRADDLING) {
      const x = closedForm(map, 9n, distance + 1n);
      const [folded, turn] = [BigInt.asUintN(64, x ^ (x >> 64n)), x >> 122n];
      const rng = createRng({ generator: "pcg64", state: [9n, map.increment] }).advance(distance);
      expect(rng.raw(1)[0]).toBe(BigInt.asUintN(64, (folded >> turn) | (folded << (64n - turn))));
    }
  });
});

test.each([32n, 64n, 96n, 128n])("philox4x32 carries its counter past 2^%s", (bits) => {
  const block = (counter) => {
    const words = [0n, 32n, 64n, 96n].map((shift) => BigInt.asUintN(32, counter >> shift));
    return [...createRng({ generator: "philox4x32", state: [...words, 1, 2] }).raw(4)];
  };
  const first = 2n ** bits - 6n;
  const expected = Array.from({ length: 12 }, (_, i) => block(first + BigInt(i))).flat();
  const rng = createRng({ generator: "philox4x32", state: [0, 0, 0, 0, 1, 2] }).advance(4n * first);
  expect([...rng.leapfrog(5)[1].raw(9)]).toEqual(expected.filter((_, i) => i % 5 === 1).slice(0, 9));
  expect([...rng.raw(48)]).toEqual(expected);
});

test("output 4i + j of the default generator is output i of the scalar one, jumped j · 2^192", () => {
  const lanes = [0n, 1n, 2n, 3n].map((j) =>
    createRng({ generator: "xoshiro256++", seed: 5 })
      .advance(j << 192n)
      .raw(600),
  );
  expect([...createRng({ seed: 5 }).raw(2400)]).toEqual(Array.from({ length: 2400 }, (_, k) => lanes[k % 4][k >> 2]));
});

test.each([
  ["xoshiro256++", 2n ** 256n - 1n],
  ["r250", 2n ** 250n - 1n],
  ["lecuyer1988", 2305842648436451838n],
  ["wichmann-hill", 6953607871644n],
  ["randu", 2n ** 29n],
])("%s is back at its start after its published period, and its parts share exactly that", (generator, period) => {
  const make = () => createRng({ generator, seed: 1 });
  expect(
    make()
      .advance(period - 2n)
      .raw(5)
      .subarray(2),
  ).toEqual(make().raw(3));
  expect(make().split(1, period)).toHaveLength(1);
  expect(() => make().split(1, period + 1n)).toThrow(refusal("stream-exhausted"));
});

test.each([
  ["xoshiro256++x4", 2n ** 154n, 2n ** 122n],
  ["mrg32k3a", 2n ** 127n, 2n ** 76n],
  ["mt19937", 2n ** 128n, 2n ** 96n],
])("%s spaces its substreams as documented", (generator, outer, inner) => {
  const rng = createRng({ generator, seed: 1 });
  expect(rng.substream(6).substream(2).raw(3)).toEqual(rng.advance(7n * outer + 3n * inner).raw(3));
});

describe("Gentle's generators modulo 31", () => {
  const small = (multiplier, seed) => createRng({ generator: { multiplier, modulus: 31 }, seed });

  test("7 has period 15", () => {
    expect([...small(7, 19).raw(16)].map(Number)).toEqual([9, 1, 7, 18, 2, 14, 5, 4, 28, 10, 8, 25, 20, 16, 19, 9]);
  });

  test("3, leapt by 5, has six values and is refused a seventh", () => {
    const [leapt] = small(3, 9).leapfrog(5);
    expect([...leapt.raw(6)].map(Number)).toEqual([27, 20, 24, 4, 11, 7]);
    expect(() => leapt.next()).toThrow(refusal("stream-exhausted"));
  });
});

describe("overlap is refused", () => {
  const exhausted = refusal("stream-exhausted");

  test("at the end of a block, by every way of drawing, and after a restore", () => {
    const block = () => restoreRng(createRng({ seed: 1 }).split(2, 1000)[1].toJSON());
    const rng = block();
    for (let i = 0; i < 1000; i++) rng.next();
    expect(() => rng.next()).toThrow(exhausted);
    expect(block().fill(new Float64Array(1000))).toHaveLength(1000);
    expect(() => block().fill(new Float64Array(1001))).toThrow(exhausted);
    expect(() => block().raw(1001)).toThrow(exhausted);
    expect(() => block().advance(1001)).toThrow(exhausted);
    expect(() => block().split(2, 501)).toThrow(exhausted);
    expect(() => block().leapfrog(3)[1].raw(334)).toThrow(exhausted);
    expect(() => normal().sample(block(), 1001)).toThrow(exhausted);
  });

  test("where a substream's own draws would meet its substreams", () => {
    const rng = createRng({ seed: 1 })
      .substream(0)
      .advance(2n ** 122n - 1n);
    rng.next();
    expect(() => rng.next()).toThrow(exhausted);
  });

  test("for a short period, once it has handed out a substream", () => {
    const rng = createRng({ generator: "minstd", seed: 1 });
    const first = rng.substream(0).raw(1);
    const own = Number(rng.toJSON().length);
    expect(createRng({ generator: "minstd", seed: 1 }).advance(own).raw(1)).toEqual(first);
    expect(() => rng.advance(own).next()).toThrow(exhausted);
  });

  test("for substreams of a generator that has gone in among them", () => {
    expect(() =>
      createRng({ seed: 1 })
        .advance(2n ** 160n)
        .substream(0),
    ).toThrow(exhausted);
    expect(() =>
      createRng({ seed: 1 })
        .split(2, 2n ** 160n)[0]
        .substream(0),
    ).toThrow(exhausted);
    expect(() =>
      createRng({ seed: 1 })
        .split(2, 2n ** 130n)[1]
        .substream(0),
    ).toThrow(exhausted);
  });

  test("when nesting goes too deep, or an index too far", () => {
    const deepest = createRng({ seed: 1 }).substream(0).substream(0).substream(0).substream(0);
    expect(() => deepest.substream(0)).toThrow(refusal("limit-exceeded", "last level"));
    for (const index of [-1, 0.5, 2 ** 40 - 1, "1"]) {
      expect(() => createRng({ seed: 1 }).substream(index)).toThrow(refusal("invalid-argument", "index"));
    }
  });
});

test("work that would crawl is refused", () => {
  const rng = createRng({ generator: "ranlux24", seed: 1 });
  expect(() => rng.advance(1e12)).toThrow(refusal("limit-exceeded", "no jump"));
  expect(() => rng.split(1000, 1e6)).toThrow(refusal("limit-exceeded", "no jump"));
  expect(() => rng.substream(0)).toThrow(refusal("unsupported", "no jump"));
  expect(() => createRng().leapfrog(100_000)).toThrow(refusal("limit-exceeded", "dropping outputs"));
});

test.each([-1, 0.5, NaN, 2 ** 53, 2n ** 513n])("the distance %s is refused", (distance) => {
  expect(() => createRng().advance(distance)).toThrow(refusal("invalid-argument", "distance"));
});
