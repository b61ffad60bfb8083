// Lognormal forward rates under the spot measure, by the predictor-corrector step of Hunter, Jäckel and Joshi (2001).
//
// The drift of log fᵢ is Σ Cᵢⱼ · τⱼfⱼ / (1 + τⱼfⱼ) over the living j ≤ i. With C = A·Aᵀ it is Σₖ Aᵢₖ · Sₖ, where Sₖ is a
// running sum over j (Joshi 2003), so a step costs forwards × factors.
import { bytesOf, VECTOR_BYTES } from "../../kernel/memory";
import { ROW_BYTES, rowAt } from "../../kernel/rows";
import { expBlock } from "../../numerics/blocks";
import { add, constant, div, mul, mulAdd, splat } from "../../numerics/simd";

/** Under this measure a forward can run away. By here the path is discounted to nothing, and is still a number. */
const HIGHEST_FORWARD = 1e30;

/** Adds this forward to the running `sums`, a row for each factor, and puts half its drift in `out`. */
function addDrift(
  forwards: usize,
  loadings: usize,
  factors: i32,
  sums: usize,
  out: usize,
  bytes: u32,
  accrual: f64,
): void {
  const one = splat(1);
  const half = splat(0.5);
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const interest = mul(v128.load(forwards + at), splat(accrual));
    const share = div(interest, add(interest, one));
    let drift = splat(0);
    for (let factor = 0, sum = sums + at; factor < factors; factor++, sum += ROW_BYTES) {
      const loading = constant(loadings, factor);
      const total = mulAdd(share, loading, v128.load(sum));
      v128.store(sum, total);
      drift = mulAdd(total, loading, drift);
    }
    v128.store(out + at, mul(drift, half));
  }
}

/** out = forwards · exp(exponents + halfDrifts). */
function grow(forwards: usize, exponents: usize, halfDrifts: usize, out: usize, count: i32): void {
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    v128.store(out + at, add(v128.load(exponents + at), v128.load(halfDrifts + at)));
  }
  expBlock(out, out, count);
  const cap = splat(HIGHEST_FORWARD);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    v128.store(out + at, f64x2.pmin(mul(v128.load(out + at), v128.load(forwards + at)), cap));
  }
}

/**
 * Steps one forward into the row after `forwards`. A step takes the living forwards in order, with the same `sums`:
 * two rows for each factor, which start at zero. `scratch` has two rows.
 */
export function liborStep(
  forwards: usize,
  loadings: usize,
  factors: i32,
  normals: usize,
  sums: usize,
  scratch: usize,
  count: i32,
  accrual: f64,
): void {
  const bytes = bytesOf(count);
  const halfDrifts = scratch;
  const exponents = rowAt(scratch, 1);
  const next = rowAt(forwards, 1);
  addDrift(forwards, loadings, factors, sums, halfDrifts, bytes, accrual);
  const minusHalf = splat(-0.5);
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    let exponent = v128.load(halfDrifts + at);
    for (let factor = 0, z = normals + at; factor < factors; factor++, z += ROW_BYTES) {
      const loading = constant(loadings, factor);
      exponent = mulAdd(mulAdd(loading, minusHalf, v128.load(z)), loading, exponent);
    }
    v128.store(exponents + at, exponent);
  }
  grow(forwards, exponents, halfDrifts, next, count);
  addDrift(next, loadings, factors, rowAt(sums, factors), halfDrifts, bytes, accrual);
  grow(forwards, exponents, halfDrifts, next, count);
}

/** out = x · (1 + late · f) / (1 + accrual · f): discounts `x` over all but the last `late` years of a period. */
export function discountAtForward(x: usize, forwards: usize, out: usize, count: i32, accrual: f64, late: f64): void {
  const one = splat(1);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const f = v128.load(forwards + at);
    v128.store(out + at, mul(v128.load(x + at), div(mulAdd(f, splat(late), one), mulAdd(f, splat(accrual), one))));
  }
}
