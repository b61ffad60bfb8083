import { expect, it } from "vitest";
import { coneTdr, perfectSlice, polyhedralTdr, sample, uniformPolytope } from "../../../src/index.js";

const target = { logPdf: "-x1^2 - abs(x1 + x2)", dimension: 2 };

it.each([
  ["coneTdr", () => coneTdr(target)],
  ["polyhedralTdr", () => polyhedralTdr(target)],
  [
    "uniformPolytope",
    () =>
      uniformPolytope({
        vertices: [
          [0, 0],
          [2, 0],
          [0, 1],
        ],
      }),
  ],
  ["perfectSlice", () => perfectSlice({ pdf: "exp(-x)", inverse: "-log(y)", domain: [0, 1] })],
])("%s gives the same bits on workers as on the calling thread", async (_, build) => {
  const job = { from: build(), size: 150_000, seed: 1 };
  const [inline, pooled] = [await sample(job, { workers: 0 }), await sample(job, { workers: 2 })];
  expect(pooled.values.length).toBe(job.size * job.from.dimension);
  expect(pooled.values.findIndex((x, i) => x !== inline.values[i])).toBe(-1);
});
