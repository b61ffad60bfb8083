import fc from "fast-check";
import { expect, test } from "vitest";
import { describe, estimate, price, WasmonteError } from "../../../src/index.js";
import { INLINE } from "../../support/prices.js";

const { models, products } = describe();
const specs = (table) =>
  Object.entries(table).map(([type, { example, fields }]) => ({ spec: { type, ...example }, fields }));

const oddNumbers = fc.constantFrom(
  0,
  -0,
  1,
  -1,
  2,
  20,
  100,
  0.5,
  1e-300,
  1e-15,
  1e-9,
  1e15,
  -1e15,
  1e300,
  NaN,
  Infinity,
  2 ** 53,
);
const oddValues = fc.oneof(
  { arbitrary: oddNumbers, weight: 6 },
  fc.array(oddNumbers, { maxLength: 3 }),
  fc.anything({ maxDepth: 2 }),
);

/** One of the specs, with up to `most` of its fields replaced. */
function damaged(choices, most) {
  return fc
    .constantFrom(...choices)
    .chain(({ spec, fields }) =>
      fc
        .dictionary(fc.constantFrom(...fields.map(({ name }) => name)), oddValues, { maxKeys: most })
        .map((damage) => ({ ...spec, ...damage })),
    );
}

async function expectResultOrRefusal(pending) {
  const outcome = await pending.catch((error) => error);
  if (outcome instanceof WasmonteError) return;
  if (outcome instanceof Error) throw outcome;
  JSON.stringify(outcome, (_, x) => (typeof x === "number" && expect(x).toSatisfy(Number.isFinite), x));
}

test("a damaged contract gives a finite price or a WasmonteError", () => {
  const options = fc.record({
    controlVariate: fc.boolean(),
    greeks: fc.subarray(["delta", "gamma", "vega", "rho", "theta"], { maxLength: 1 }),
    driftShift: fc.constantFrom(0, "auto"),
  });
  const property = fc.asyncProperty(
    damaged(specs(models), 2),
    damaged(specs(products), 1),
    options,
    (model, product, more) =>
      expectResultOrRefusal(price({ model, product, paths: 65, steps: 3, seed: 1, ...more }, INLINE)),
  );
  return fc.assert(property, { seed: 1, numRuns: 1500 });
});

test("a damaged estimate gives a finite result or a WasmonteError", () => {
  const spec = {
    inputs: { x: { type: "normal" } },
    value: "x",
    samples: 1025,
    quantiles: [0.5],
    histogram: { bins: 3 },
    seed: 1,
  };
  const fields = [
    ...Object.keys(spec),
    "box",
    "copula",
    "proposals",
    "controlVariate",
    "sampling",
    "tolerance",
    "parameters",
  ];
  const property = fc.asyncProperty(damaged([{ spec, fields: fields.map((name) => ({ name })) }], 2), (job) => {
    fc.pre(job.samples !== undefined && !(job.samples > 1e5 && job.samples <= 1e12));
    return expectResultOrRefusal(estimate(job, INLINE));
  });
  return fc.assert(property, { seed: 1, numRuns: 500 });
});
