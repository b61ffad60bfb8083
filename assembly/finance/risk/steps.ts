// Steps of an asset's logarithm in reverse. `byLog` holds the derivatives of the value by it.
import { bytesOf, VECTOR_BYTES } from "../../kernel/memory";
import { expVector } from "../../numerics/exp";
import { div, mul, mulAdd, splat, sub } from "../../numerics/simd";

/** A dividend that is this many times what it leaves has ruined the asset, which then no longer depends on it. */
const RUINOUS = 1e20;

/**
 * Takes `byLog` from just after a cash dividend to just before it, and writes the derivatives by its amount. `logs` are
 * log(S / `spot`) after it.
 */
export function dividendAdjoint(logs: usize, byLog: usize, byAmount: usize, count: i32, spot: f64, amount: f64): void {
  const amounts = splat(amount);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const price = mul(expVector(v128.load(logs + at)), splat(spot));
    const slope = v128.load(byLog + at);
    const byPrice = v128.and(div(slope, price), f64x2.gt(mul(price, splat(RUINOUS)), amounts));
    v128.store(byAmount + at, f64x2.neg(byPrice));
    v128.store(byLog + at, mulAdd(byPrice, amounts, slope));
  }
}

/**
 * Euler's step x′ = x + d·z − d²/2, where d = σ·√dt. `slopes` are ∂σ/∂x, and `byVariance`, if it is not 0, the derivatives
 * by d². It takes `byLog` to the step's start, and writes the derivatives by σ.
 */
export function eulerAdjoint(
  volatilities: usize,
  slopes: usize,
  normals: usize,
  byVariance: usize,
  byLog: usize,
  byVolatility: usize,
  count: i32,
  rootDt: f64,
): void {
  const rootDts = splat(rootDt);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const deviation = mul(v128.load(volatilities + at), rootDts);
    const slope = v128.load(byLog + at);
    let byDeviation = mul(slope, sub(v128.load(normals + at), deviation));
    if (byVariance != 0) byDeviation = mulAdd(v128.load(byVariance + at), f64x2.add(deviation, deviation), byDeviation);
    const own = mul(byDeviation, rootDts);
    v128.store(byVolatility + at, own);
    v128.store(byLog + at, mulAdd(own, v128.load(slopes + at), slope));
  }
}
