// Student's t CDF in bulk, for the t copula: a continued fraction for each value would cost far
// more than the rest of the draw. In w = √(df · log(1 + t²/df)) the log of the tail is close to a parabola for every df.
import type { Address, Kernel } from "../../kernel/kernel.js";
import { Table } from "../../kernel/table.js";
import { cos, exp, expm1, log } from "../../numerics/elementary.js";
import { incompleteBeta } from "../../numerics/incomplete-beta.js";
import { interpolate } from "../../numerics/interpolation.js";

const TERMS = 10;
const PIECES_PER_UNIT = 6;
/** Here the tail is below 1e-17, and so beyond the range of a uniform. */
const REACH = 9;

/** The function that applies it in place. Each tail has a relative error below 1e-12, down to 1e-17. */
export function studentCdf(df: number): (kernel: Kernel, values: Address, count: number) => void {
  const nodes = new Float64Array(TERMS).map((_, i) => (1 - cos((Math.PI * i) / (TERMS - 1))) / 2);
  const coefficients = new Float64Array((REACH * PIECES_PER_UNIT + 1) * TERMS);
  for (let piece = 0; piece <= REACH * PIECES_PER_UNIT; piece++) {
    const logTails = nodes.map((node) => {
      const w = (piece + node) / PIECES_PER_UNIT;
      return log(incompleteBeta(df / 2, 0.5, exp((-w * w) / df), -expm1((-w * w) / df)).lower / 2);
    });
    coefficients.set(interpolate(nodes, logTails), piece * TERMS);
  }
  const table = new Table(coefficients);
  return (kernel, values, count) => {
    const work = kernel.allocate(count);
    kernel.wasm.studentCdfBlock(values, count, df, table.address(kernel), TERMS, PIECES_PER_UNIT, REACH, work);
  };
}
