// The predictor-corrector step of `models/libor.ts` in reverse. With h = τf / (1 + τf), the drift of forward i is
// Σₖ Aᵢₖ · Sₖ for the running sums Sₖ = Σ Aⱼₖ · hⱼ over j ≤ i. Its transpose is a running sum Uₖ over j ≥ i, so the
// adjoint too costs forwards × factors (Giles and Glasserman 2006).
import { bytesOf, VECTOR_BYTES } from "../../kernel/memory";
import { ROW_BYTES } from "../../kernel/rows";
import { expVector } from "../../numerics/exp";
import { add, constant, div, mul, mulAdd, splat, sub } from "../../numerics/simd";

/** The rows that each factor has in `sums`: S and U, of the predictor and of the corrector. @shared */
const enum LiborSum {
  Predictor,
  Corrector,
  ByPredictor,
  ByCorrector,
  Length,
}

const PREDICTOR = LiborSum.Predictor * ROW_BYTES;
const CORRECTOR = LiborSum.Corrector * ROW_BYTES;
const BY_PREDICTOR = LiborSum.ByPredictor * ROW_BYTES;
const BY_CORRECTOR = LiborSum.ByCorrector * ROW_BYTES;
const FACTOR_BYTES = LiborSum.Length * ROW_BYTES;

/** h, which is 1 for a forward that has run away to infinity. @inline */
function shareOf(interest: v128): v128 {
  const capped = f64x2.pmin(interest, splat(1e30));
  return div(capped, add(capped, splat(1)));
}

/** Takes one forward's step again, in the order of the forwards. It adds to S, and writes h and the predicted h in `shares`. */
export function liborShares(
  forwards: usize,
  loadings: usize,
  factors: i32,
  normals: usize,
  sums: usize,
  shares: usize,
  count: i32,
  accrual: f64,
): void {
  const minusHalf = splat(-0.5);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const interest = mul(v128.load(forwards + at), splat(accrual));
    const share = shareOf(interest);
    let exponent = splat(0);
    for (let k = 0, sum = sums + at, z = normals + at; k < factors; k++, sum += FACTOR_BYTES, z += ROW_BYTES) {
      const loading = constant(loadings, k);
      const total = mulAdd(share, loading, v128.load(sum, PREDICTOR));
      v128.store(sum, total, PREDICTOR);
      exponent = mulAdd(mulAdd(loading, minusHalf, add(total, v128.load(z))), loading, exponent);
    }
    const predicted = shareOf(mul(interest, expVector(exponent)));
    for (let k = 0, sum = sums + at; k < factors; k++, sum += FACTOR_BYTES) {
      v128.store(sum, mulAdd(predicted, constant(loadings, k), v128.load(sum, CORRECTOR)), CORRECTOR);
    }
    v128.store(shares + at, share);
    v128.store(shares + at, predicted, ROW_BYTES);
  }
}

/**
 * Takes one forward back, from the last forward to the first. `byLog` goes from the derivatives by its logarithm at the
 * step's end to those at its start. `byLoadings`, if it is not 0, gets a row for each factor.
 */
export function liborAdjoint(
  loadings: usize,
  factors: i32,
  normals: usize,
  sums: usize,
  shares: usize,
  byLog: usize,
  byLoadings: usize,
  count: i32,
): void {
  const one = splat(1);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const share = v128.load(shares + at);
    const predicted = v128.load(shares + at, ROW_BYTES);
    const slope = v128.load(byLog + at);
    const byLateDrift = mul(slope, splat(0.5));
    let byShare = splat(0);
    for (let k = 0, sum = sums + at; k < factors; k++, sum += FACTOR_BYTES) {
      const total = mulAdd(byLateDrift, constant(loadings, k), v128.load(sum, BY_CORRECTOR));
      v128.store(sum, total, BY_CORRECTOR);
      byShare = mulAdd(total, constant(loadings, k), byShare);
    }
    const byPrediction = mul(byShare, mul(predicted, sub(one, predicted)));
    const byExponent = add(slope, byPrediction);
    const byDrift = add(byLateDrift, byPrediction);
    byShare = splat(0);
    for (let k = 0, sum = sums + at, row = at; k < factors; k++, sum += FACTOR_BYTES, row += ROW_BYTES) {
      const loading = constant(loadings, k);
      const total = mulAdd(byDrift, loading, v128.load(sum, BY_PREDICTOR));
      v128.store(sum, total, BY_PREDICTOR);
      byShare = mulAdd(total, loading, byShare);
      if (byLoadings == 0) continue;
      const early = v128.load(sum, PREDICTOR);
      const late = v128.load(sum, CORRECTOR);
      const throughDrifts = mulAdd(byDrift, early, mul(byLateDrift, late));
      const throughSums = mulAdd(share, total, mul(predicted, v128.load(sum, BY_CORRECTOR)));
      v128.store(
        byLoadings + row,
        mulAdd(byExponent, sub(v128.load(normals + row), loading), add(throughDrifts, throughSums)),
      );
      // The forward before this one sees the sums without it.
      v128.store(sum, sub(early, mul(share, loading)), PREDICTOR);
      v128.store(sum, sub(late, mul(predicted, loading)), CORRECTOR);
    }
    v128.store(byLog + at, mulAdd(byShare, mul(share, sub(one, share)), byExponent));
  }
}

/** out = scale · x · f / (1 + span · f): the derivative of x · log(1 + span · f) by the span. */
export function perGrowth(x: usize, forwards: usize, out: usize, count: i32, span: f64, scale: f64): void {
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const f = v128.load(forwards + at);
    v128.store(out + at, div(mul(mul(v128.load(x + at), f), splat(scale)), mulAdd(f, splat(span), splat(1))));
  }
}
