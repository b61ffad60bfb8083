// What holds for every generator, stated once.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createRng, normal, restoreRng } from "../../src/index.js";
import { GENERATOR_NAMES } from "../../src/random/generator-table.js";
import { PRESETS } from "../../src/random/presets.js";

const WITHOUT_JUMP = ["knuth-b", "ranlux24", "hellekalek1995"];
const CHOICES = [
  ...GENERATOR_NAMES.map((generator) => ({ generator })),
  ...Object.keys(PRESETS).map((like) => ({ like })),
  { generator: { multiplier: "6364136223846793005", increment: "1442695040888963407", modulus: String(2n ** 64n) } },
  { generator: { multiplier: "13891176665706064842", modulus: String(2n ** 64n - 59n) } },
  { generator: { multiplier: 69069, increment: 1, modulus: 2 ** 32 } },
];

const ziggurat = normal();
const boxMuller = normal({ method: "box-muller" });
const times = (count, draw) => Array.from({ length: count }, draw);
/** Every way to draw. Each takes a count, and has a twin that must give the same values one at a time. */
const DRAWS = {
  next: [(rng, n) => times(n, () => rng.next()), (rng) => rng.fill(new Float64Array(1))[0]],
  fill: [(rng, n) => rng.fill(new Float64Array(n)), (rng) => rng.next()],
  raw: [(rng, n) => rng.raw(n), (rng) => rng.raw(1)[0]],
  ziggurat: [(rng, n) => ziggurat.sample(rng, n), (rng) => ziggurat.sample(rng)],
  boxMuller: [(rng, n) => boxMuller.sample(rng, n), (rng) => boxMuller.sample(rng)],
};

const count = fc.oneof(fc.nat(9), fc.nat(700));
const history = fc.array(fc.tuple(fc.constantFrom(...Object.keys(DRAWS)), count), { maxLength: 3 });
const play = (rng, steps) => steps.flatMap(([name, n]) => [...DRAWS[name][0](rng, n)]);
/** A sample of what is to come, which would show a lost spare or a wrong place in a word. */
const future = (rng) => [boxMuller.sample(rng), ...rng.raw(3), rng.next(), ...rng.raw(2)];
const same = (actual, expected) => expect([...actual].join()).toBe([...expected].join());

describe.each(CHOICES.map((choice) => [JSON.stringify(choice), choice]))("%s", (_, choice) => {
  const jumps = !WITHOUT_JUMP.includes(choice.generator);
  /** The law gets a maker of identical generators, each left somewhere in its buffer. */
  const law = (name, arbitraries, check) =>
    test(name, () => {
      const run = (seed, steps, ...values) => {
        const make = () => {
          const rng = createRng({ ...choice, seed: 2 * seed + 1 });
          play(rng, steps);
          return rng;
        };
        check(make, ...values);
      };
      fc.assert(fc.property(fc.nat(2 ** 30 - 1), history, ...arbitraries, run), { seed: 1, numRuns: 8 });
    });

  law("values do not depend on how the calls are split", [history], (make, steps) => {
    const rng = make();
    same(
      play(make(), steps),
      steps.flatMap(([name, n]) => times(n, () => DRAWS[name][1](rng))),
    );
  });

  law("uniforms lie strictly inside (0, 1)", [], (make) => {
    expect(
      make()
        .fill(new Float64Array(2500))
        .every((u) => u > 0 && u < 1),
    ).toBe(true);
  });

  law("a clone and a restored copy go on as the original does, and leave it alone", [], (make) => {
    const rng = make();
    const expected = future(make());
    same(future(rng.clone()), expected);
    same(future(restoreRng(JSON.parse(JSON.stringify(rng)))), expected);
    same(future(rng), expected);
  });

  law("advancing equals drawing", [fc.oneof(fc.nat(20), fc.integer({ min: 4000, max: 9000 }))], (make, distance) => {
    same(
      make().advance(distance).raw(9),
      make()
        .raw(distance + 9)
        .subarray(distance),
    );
  });

  law("joining the blocks gives the serial stream", [fc.nat(3), count], (make, extra, n) => {
    const rng = make();
    const joined = rng.split(extra + 1, n + 1).flatMap((block) => [...block.raw(n + 1)]);
    same(joined, rng.raw(joined.length));
  });

  law("interleaving nested leapfrogs gives the serial stream", [fc.nat(4), fc.nat(2)], (make, a, b) => {
    const rng = make();
    const [outer, inner] = [a + 1, b + 1];
    const parts = rng.leapfrog(outer).map((part) => part.leapfrog(inner).map((leaf) => leaf.raw(70)));
    const at = (i) => parts[i % outer][Math.floor(i / outer) % inner][Math.floor(i / (outer * inner))];
    same(
      times(70 * outer * inner, (_, i) => at(i)),
      rng.raw(70 * outer * inner),
    );
  });

  law("a leapfrogged stream can be advanced, split and saved", [count], (make, n) => {
    const part = make().leapfrog(3)[2];
    const expected = part.clone().raw(n + 10);
    const [, block] = restoreRng(part.advance(n).toJSON()).split(2, 5);
    same(restoreRng(block.toJSON()).raw(5), expected.subarray(n + 5));
  });

  if (!jumps) return;

  law("jumps add up, and commute with drawing", [fc.bigInt(0n, 2n ** 40n), fc.bigInt(0n, 2n ** 70n)], (make, a, b) => {
    const drawnFirst = make();
    drawnFirst.raw(5);
    same(
      drawnFirst.advance(a).advance(b).raw(4),
      make()
        .advance(a + b)
        .raw(9)
        .subarray(5),
    );
  });

  law("a substream does not depend on the parent's draws, or on which came before it", [fc.nat(5)], (make, index) => {
    const rng = make();
    const fresh = createRng({ ...choice, seed: rng.seed });
    fresh.substream(3);
    const expected = future(fresh.substream(index).substream(1));
    same(future(restoreRng(restoreRng(rng.toJSON()).substream(index).toJSON()).substream(1)), expected);
    same(future(rng.substream(index).substream(1)), expected);
    same(future(rng), future(make()));
  });

  test("the substreams of leapfrogged streams interleave to the parent's substream", () => {
    const make = () => createRng({ ...choice, seed: 7 });
    const parts = make()
      .leapfrog(2)
      .map((part) => part.substream(3).raw(20));
    same(
      times(40, (_, i) => parts[i % 2][i >> 1]),
      make().substream(3).raw(40),
    );
  });

  test("no two streams of a family share a run of outputs", () => {
    const root = createRng({ ...choice, seed: 7 });
    const [first, second, third, fourth] = times(4, (_, index) => root.substream(index));
    const parts = [...third.split(2, 300), ...fourth.leapfrog(2)];
    const parents = [first, second, ...parts];
    const streams = [root, ...parents, ...parents.flatMap((parent) => [parent.substream(0), parent.substream(1)])];
    const pairs = streams.flatMap((rng) => {
      const raw = rng.raw(200);
      return times(199, (_, i) => `${raw[i]} ${raw[i + 1]}`);
    });
    expect(new Set(pairs).size).toBe(pairs.length);
  });
});
