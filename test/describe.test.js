import { expect, test } from "vitest";
import { createRng, describe, distribution } from "../src/index.js";

test("a field's description comes from its definition", () => {
  expect(describe().products.asian.fields).toContainEqual({
    name: "average",
    kinds: ["choice"],
    expected: '"arithmetic" or "geometric"',
    choices: ["arithmetic", "geometric"],
    required: false,
    default: "arithmetic",
  });
});

test("every example fills its required fields, and no unknown ones", () => {
  const { laws, models, products } = describe();
  for (const { fields, example } of [laws, models, products].flatMap(Object.values)) {
    const named = fields.filter(({ name, required }) => required || name in example).map(({ name }) => name);
    expect(Object.keys(example).sort()).toEqual(named.sort());
  }
});

test("every law draws with every generator", () => {
  const { laws, generators } = describe();
  const rngs = generators.map((generator) => createRng({ generator, seed: 1 }));
  for (const [type, { example }] of Object.entries(laws)) {
    const law = distribution({ type, ...example });
    expect(rngs.map((rng) => law.sample(rng)).filter(Number.isFinite), type).toHaveLength(generators.length);
  }
});

test("changing a description changes nothing else", () => {
  const before = JSON.stringify(describe());
  const { generators, models } = describe();
  generators.length = 0;
  models["black-scholes"].example.spot = 1;
  expect(JSON.stringify(describe())).toBe(before);
});
