// Whole matrices of paths. Row 0 is today.
import { bytesOf, getDouble, VECTOR_BYTES } from "../../kernel/memory";
import { ROW_BYTES, rowAt } from "../../kernel/rows";
import { scaledExpBlock } from "../../numerics/exp";
import { add, constant, mulAdd, splat } from "../../numerics/simd";

/** Row s of `out` becomes values[s] in every lane. */
export function fillRows(out: usize, rows: i32, count: i32, values: usize): void {
  for (let row = 0; row < rows; row++, out += ROW_BYTES) {
    const value = splat(getDouble(values, row));
    for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) v128.store(out + at, value);
  }
}

/** out = scale · exp(x), over `rows` rows. */
export function expRows(x: usize, out: usize, rows: i32, count: i32, scale: f64): void {
  for (let row = 0; row < rows; row++) scaledExpBlock(rowAt(x, row), rowAt(out, row), count, scale);
}

/**
 * A walk from zero with normal steps: row s + 1 = row s + means[s] + deviations[s] · z.
 * The normals of step s are row s · `stride` of `normals`.
 */
export function walkRows(
  normals: usize,
  stride: i32,
  out: usize,
  steps: i32,
  count: i32,
  means: usize,
  deviations: usize,
): void {
  const bytes = bytesOf(count);
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) v128.store(out + at, splat(0));
  // Two steps a pass, which saves a load and half of the loop's own work.
  for (let step = 0; step < steps; step += 2, out += 2 * ROW_BYTES) {
    const z = rowAt(normals, step * stride);
    const mean = constant(means, step);
    const deviation = constant(deviations, step);
    if (step + 1 == steps) {
      for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
        v128.store(out + at, add(v128.load(out + at), mulAdd(v128.load(z + at), deviation, mean)), ROW_BYTES);
      }
      return;
    }
    const nextZ = rowAt(z, stride);
    const nextMean = constant(means, step + 1);
    const nextDeviation = constant(deviations, step + 1);
    for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
      const middle = add(v128.load(out + at), mulAdd(v128.load(z + at), deviation, mean));
      v128.store(out + at, middle, ROW_BYTES);
      v128.store(out + at, add(middle, mulAdd(v128.load(nextZ + at), nextDeviation, nextMean)), 2 * ROW_BYTES);
    }
  }
}

/** out = xWeight · x + yWeight · y + shift, for one row. `out` may be an input. */
export function mixRows(x: usize, y: usize, out: usize, count: i32, xWeight: f64, yWeight: f64, shift: f64): void {
  const xWeights = splat(xWeight);
  const yWeights = splat(yWeight);
  const shifts = splat(shift);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    v128.store(out + at, mulAdd(v128.load(x + at), xWeights, mulAdd(v128.load(y + at), yWeights, shifts)));
  }
}

/** Copies every `stride`-th row of normals to every `outStride`-th row, with `drift` · rootDts[s] added to the s-th. */
export function driftRows(
  normals: usize,
  stride: i32,
  out: usize,
  outStride: i32,
  steps: i32,
  count: i32,
  rootDts: usize,
  drift: f64,
): void {
  for (let step = 0; step < steps; step++) {
    const from = rowAt(normals, step * stride);
    const to = rowAt(out, step * outStride);
    const shift = splat(drift * getDouble(rootDts, step));
    for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES)
      v128.store(to + at, add(v128.load(from + at), shift));
  }
}
