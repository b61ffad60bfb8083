// Dekker (1971): the rounding error of a product is a double, and halves of the factors give it exactly.
import { add, mul, splat, sub } from "./simd";

/** 2^27 + 1. */
const SPLITTER = 134217729.0;

/** @inline */
function highHalves(x: v128): v128 {
  const spread = mul(x, splat(SPLITTER));
  return sub(spread, sub(spread, x));
}

/** What rounding takes from a·b, for factors below 1e300. @inline */
export function productErrors(a: v128, b: v128): v128 {
  const aHigh = highHalves(a);
  const bHigh = highHalves(b);
  const aLow = sub(a, aHigh);
  const bLow = sub(b, bHigh);
  return add(add(add(sub(mul(aHigh, bHigh), mul(a, b)), mul(aHigh, bLow)), mul(aLow, bHigh)), mul(aLow, bLow));
}

/** a·b − c, with full relative accuracy where the two nearly cancel. */
export function productLess(a: f64, b: f64, c: f64): f64 {
  const error = f64x2.extract_lane(productErrors(splat(a), splat(b)), 0);
  // The halves of a factor above 1e300 overflow.
  return a * b - c + (isFinite(error) ? error : 0);
}
