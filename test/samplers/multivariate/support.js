import { withKernel } from "../../../src/kernel/kernel.js";
import { createRng } from "../../../src/random/index.js";

export const correlations = (c12, c13, c23) => [
  [1, c12, c13],
  [c12, 1, c23],
  [c13, c23, 1],
];

/** Values that lie `length` at a time, as a list of lists. */
export const rowsOf = (values, length) =>
  Array.from({ length: values.length / length }, (_, i) => Array.from(values.subarray(i * length, (i + 1) * length)));

export const sum = (values) => values.reduce((total, x) => total + x, 0);

/** The inner product of each pair of rows. */
export const gram = (rows) => rows.map((row) => rows.map((other) => sum(row.map((x, k) => x * other[k]))));

/** `size` draws, as a list of lists. */
export const drawsOf = (sampler, size) => rowsOf(sampler.sample(createRng({ seed: 1 }), size), sampler.dimension);

/** What a sampler makes of these rows of uniforms. */
export function fromUniforms(sampler, rows) {
  return withKernel((kernel) => {
    const length = rows.length + 4;
    const uniforms = kernel.filled(length * sampler.uniformsPerDraw, NaN);
    const out = kernel.filled(length * sampler.dimension, NaN);
    rows.forEach((row, i) => row.forEach((u, d) => (kernel.f64[uniforms / 8 + d * length + i] = u)));
    sampler.fromUniforms(kernel, uniforms, out, rows.length, 8 * length);
    return rows.map((_, i) =>
      Array.from({ length: sampler.dimension }, (_, d) => kernel.f64[out / 8 + d * length + i]),
    );
  });
}

/** `drawsOf`, by inversion alone. */
export function invertedDrawsOf(sampler, size) {
  const uniforms = createRng({ seed: 1 }).fill(new Float64Array(size * sampler.uniformsPerDraw));
  return fromUniforms(sampler, rowsOf(uniforms, sampler.uniformsPerDraw));
}

/** Every row of `length` that has each entry from `choices`. */
export const allRows = (choices, length) =>
  length === 0 ? [[]] : allRows(choices, length - 1).flatMap((row) => choices.map((x) => [...row, x]));

export const largestGap = (actual, expected) =>
  Math.max(...actual.flat().map((x, at) => Math.abs(x - expected.flat()[at])));
