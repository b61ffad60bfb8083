import { describe, expect, test } from "vitest";
import { createRng, distribution, normal } from "../../src/index.js";
import { meanScore, Z_LIMIT } from "../support/fit.js";
import { fixture } from "../support/fixtures.js";
import { refusal } from "../support/refusal.js";

function counted(rng) {
  const source = () => (source.calls++, rng.next());
  source.calls = 0;
  return source;
}

describe("a user's source", () => {
  test("gives its own values, and is never read ahead", () => {
    const source = counted(createRng({ seed: 1 }));
    const rng = createRng({ source });
    const drawn = [...Array.from({ length: 200 }, () => rng.next()), ...rng.fill(new Float64Array(3000))];
    expect(drawn).toEqual([...createRng({ seed: 1 }).fill(new Float64Array(3200))]);
    expect(source.calls).toBe(3200);
    normal({ method: "box-muller" }).sample(rng, 10);
    expect(source.calls).toBe(3210);
  });

  test("drives a sampler that wants whole words", () => {
    const values = normal().sample(createRng({ source: counted(createRng({ seed: 2 })) }), 20_000);
    expect(
      meanScore(
        values.map((x) => x * x),
        1,
      ),
    ).toBeLessThan(Z_LIMIT);
  });

  test("has 0 and subnormal numbers moved to where a logarithm is safe", () => {
    expect(createRng({ source: () => 0 }).next()).toBe(2 ** -53);
    expect(createRng({ source: () => 5e-324 }).next()).toBe(2 ** -1022);
    const radius = Math.sqrt(2 * 1022 * Math.LN2);
    expect(normal({ method: "box-muller" }).sample(createRng({ source: () => 5e-324 }))).toBeCloseTo(radius, 10);
  });

  test.each([1, -0.1, NaN, "0.5", undefined, 1n])("is refused when it returns %s", (value) => {
    expect(() => normal().sample(createRng({ source: () => value }), 5)).toThrow(
      refusal("invalid-argument", "source must return"),
    );
  });

  test("makes a rejection loop give up if it is constant", () => {
    expect(() => normal().sample(createRng({ source: () => 1 - 2 ** -53 }))).toThrow(refusal("stuck-source"));
  });

  test.each(["ziggurat", "box-muller"])("may use the library, and more generators than have slots: %s", (method) => {
    const sampler = normal({ method });
    const others = Array.from({ length: 100 }, (_, seed) => createRng({ seed }));
    const inner = createRng({ seed: 3 });
    const busy = createRng({
      source() {
        for (const other of others) sampler.sample(other, 3);
        return inner.next();
      },
    });
    const plain = createRng({ source: counted(createRng({ seed: 3 })) });
    const draw = (rng) => [sampler.sample(rng), ...sampler.sample(rng, 6), rng.next(), sampler.sample(rng)];
    expect(draw(busy)).toEqual(draw(plain));
  });

  test("may run the very sampler that it is feeding, whatever the distribution", () => {
    for (const { spec } of fixture("distributions")) {
      const sampler = distribution(spec);
      const [inner, other] = [3, 4].map((seed) => createRng({ seed }));
      const busy = createRng({ source: () => (sampler.sample(other, 9), inner.next()) });
      const plain = createRng({ source: counted(createRng({ seed: 3 })) });
      expect(sampler.sample(busy, 9), spec.type).toEqual(sampler.sample(plain, 9));
    }
  });

  test("passes on what it throws, and works afterwards", () => {
    const values = [0.25, undefined, 0.75];
    const source = () => values.shift() ?? JSON.parse("{");
    const rng = createRng({ source });
    expect(() => rng.fill(new Float64Array(2))).toThrow(SyntaxError);
    expect(rng.next()).toBe(0.75);
  });

  test("has no state to copy, move or save", () => {
    const rng = createRng({ source: () => 0.5 });
    for (const method of ["raw", "advance", "clone", "substream", "split", "leapfrog"]) {
      expect(() => rng[method](1, 1)).toThrow(refusal("unsupported", method));
    }
    expect(() => JSON.stringify(rng)).toThrow(refusal("not-serializable"));
    expect(() => createRng({ source: () => 0.5, seed: 1 })).toThrow(refusal("invalid-argument", "not both"));
  });
});
