// What the multivariate t and its copula add to correlated normals.
import { bytesOf, getDouble, setDouble, VECTOR_BYTES } from "../../kernel/memory";
import { expBlock } from "../../numerics/blocks";
import { div, mul, splat } from "../../numerics/simd";
import { Stream } from "../../random/stream";
import { nextGamma } from "../distributions/gamma";
import { drawNormalRow } from "./rows";

/** A chi-square is taken to be at least this, so that a draw is finite. */
const LEAST_CHI_SQUARED = 1e-290;

/** For each draw, `dimension` standard normals and then a chi-square. */
export function fillStudentInputs(address: usize, out: usize, count: i32, dimension: i32, df: f64): void {
  const stream = changetype<Stream>(address);
  for (; count > 0; count--, out += bytesOf(dimension + 1)) {
    drawNormalRow(stream, out, dimension);
    setDouble(out, dimension, 2 * nextGamma(stream, df / 2));
  }
}

/** Multiplies each of `dimension` columns by √(df / chi-square). */
export function scaleByChiSquared(
  columns: usize,
  columnBytes: u32,
  dimension: i32,
  chiSquares: usize,
  df: f64,
  count: i32,
): void {
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const scale = f64x2.sqrt(div(splat(df), f64x2.pmax(v128.load(chiSquares + at), splat(LEAST_CHI_SQUARED))));
    for (let d = 0, x = columns + at; d < dimension; d++, x += columnBytes) v128.store(x, mul(v128.load(x), scale));
  }
}

/**
 * Student's distribution function in place, from the polynomials of `src/samplers/multivariate/student-cdf.ts`: `pieces` to a
 * unit of w up to `reach`, with `terms` coefficients each. `work` has room for `count` doubles.
 */
export function studentCdfBlock(
  values: usize,
  count: i32,
  df: f64,
  table: usize,
  terms: i32,
  pieces: f64,
  reach: f64,
  work: usize,
): void {
  for (let i = 0; i < count; i++) {
    const t = getDouble(values, i);
    const position = min(Math.sqrt(df * Math.log1p((t * t) / df)), reach) * pieces;
    const piece = table + bytesOf(i32(position) * terms);
    const offset = position - floor(position);
    let logTail = 0.0;
    for (let term = terms - 1; term >= 0; term--) logTail = logTail * offset + getDouble(piece, term);
    setDouble(work, i, logTail);
  }
  expBlock(work, work, count);
  for (let i = 0; i < count; i++) {
    setDouble(values, i, getDouble(values, i) > 0 ? 1 - getDouble(work, i) : getDouble(work, i));
  }
}
