import { expect, test } from "vitest";
import { createRng, normal } from "../../src/index.js";
import { kernel, withKernel } from "../../src/kernel/kernel.js";
import { Table } from "../../src/kernel/table.js";
import { refusal } from "../support/refusal.js";

test("an inner scope neither overwrites nor keeps scratch memory, even if it grows it or throws", () => {
  withKernel((outer) => {
    const kept = outer.copyIn([1, 2, 3]);
    const next = withKernel((inner) => inner.allocate(1));
    expect(() =>
      withKernel((inner) => {
        inner.filled(3e6, 9);
        inner.allocate(1e9);
      }),
    ).toThrow(refusal("limit-exceeded", "2 GiB"));
    expect(outer.allocate(1)).toBe(next);
    expect([...outer.view(kept, 3)]).toEqual([1, 2, 3]);
  });
});

test("tables come back whole after they are dropped, and the cache stops growing", () => {
  const read = (table) => withKernel((active) => active.view(table.address(active), table.data.length).at(-1));
  const first = new Table(Float64Array.of(1, 2, 3));
  const churn = () => {
    const { tableEpoch } = kernel();
    while (kernel().tableEpoch === tableEpoch) read(new Table(new Float64Array(1e5).fill(7)));
    return kernel().u8.length;
  };
  expect(read(first)).toBe(3);
  churn();
  expect(churn()).toBe(churn());
  expect(read(first)).toBe(3);
});

test("an array that a caller keeps is unchanged by later, larger calls", () => {
  const rng = createRng({ seed: 1 });
  const kept = normal().sample(rng, 10);
  const copy = [...kept];
  normal().sample(rng, 1e6);
  withKernel((active) => active.allocate(active.f64.length));
  expect([...kept]).toEqual(copy);
});
