// Makes the random numbers of a coarse path from those of a fine one, so that the two stay close and their difference has
// little noise (Giles 2008). The coarse numbers are still independent normals and uniforms.
import type { Address } from "../../kernel/address.js";
import type { Kernel } from "../../kernel/kernel.js";
import { allocateRows, filledRows, ROW_BYTES, rowAt } from "../../kernel/rows.js";
import type { Draws, Layout } from "../../samplers/core/draws.js";
import { timeAt } from "../models/grid.js";

/** Each step cut into `pieces` equal ones. */
export function refinedGrid(times: readonly number[], pieces: number): number[] {
  return times.flatMap((end, step) => {
    const start = timeAt(times, step);
    return Array.from({ length: pieces }, (_, i) =>
      i + 1 === pieces ? end : start + ((end - start) * (i + 1)) / pieces,
    );
  });
}

/** `fine` is for the refined grid of `coarse`, of whose uniforms the first `modelUniforms` are the model's. `pieces` is a power of two. */
export function coarsenDraws(
  kernel: Kernel,
  fine: Draws,
  coarse: Layout,
  modelUniforms: number,
  pieces: number,
): Draws {
  const { wasm } = kernel;
  const { count } = fine;
  const steps = coarse.times.length;

  /** The fine row for one piece of a coarse row, in a matrix that has `rows` coarse ones, step by step. */
  function pieceOf(matrix: Address, rows: number, row: number, piece: number): Address {
    const perStep = rows / steps;
    return rowAt(matrix, (Math.floor(row / perStep) * pieces + piece) * perStep + (row % perStep));
  }

  const brownianRows = steps * coarse.factors;
  const brownian = filledRows(kernel, brownianRows, 0);
  for (let row = 0; row < brownianRows; row++) {
    for (let piece = 0; piece < pieces; piece++)
      wasm.addScaledBlock(
        pieceOf(fine.brownian, brownianRows, row, piece),
        rowAt(brownian, row),
        count,
        1 / Math.sqrt(pieces),
      );
  }

  // The largest of n uniforms, to the power n, is uniform, and is in the upper tail just when one of them is. So a coarse
  // step jumps when one of its pieces does, and it takes that piece's normal for the size.
  const normals = allocateRows(kernel, coarse.normals);
  for (let row = 0; row < coarse.normals; row++)
    kernel.copyBytes(pieceOf(fine.normals, coarse.normals, row, 0), rowAt(normals, row), ROW_BYTES);
  const uniforms = filledRows(kernel, coarse.uniforms, 0);
  const productUniforms = rowAt(fine.uniforms, modelUniforms * pieces);
  for (let row = 0; row < coarse.uniforms; row++) {
    const largest = rowAt(uniforms, row);
    for (let piece = 0; piece < pieces; piece++) {
      const own =
        row < modelUniforms
          ? pieceOf(fine.uniforms, modelUniforms, row, piece)
          : pieceOf(productUniforms, coarse.uniforms - modelUniforms, row - modelUniforms, piece);
      if (row < modelUniforms && coarse.normals === modelUniforms)
        wasm.replaceWhereAbove(
          own,
          largest,
          pieceOf(fine.normals, coarse.normals, row, piece),
          rowAt(normals, row),
          count,
        );
      wasm.extremeBlock(own, largest, largest, count, 1);
    }
    for (let power = 1; power < pieces; power *= 2) wasm.multiplyBlock(largest, largest, largest, count);
  }
  return { count, brownian, normals, uniforms };
}
