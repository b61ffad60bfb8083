import { add, mulAdd, splat, sub, sumLanes } from "../math/simd";
import { bytesOf, DOUBLE_BYTES, VECTOR_BYTES } from "../memory";

/** A summary of the values so far. `src/statistics/moments.ts` has the same fields, in this order. */
@unmanaged
class Moments {
  count: f64;
  mean: f64;
  /** The sum of squared deviations from the mean. */
  squares: f64;
  nonZero: f64;
  lowest: f64;
  highest: f64;
}

/** Adds `count` values, at least one, to the summary at `address`, which starts as zeros. */
export function addToMoments(address: usize, values: usize, count: i32): void {
  const moments = changetype<Moments>(address);
  const pairsEnd = values + bytesOf(count & ~1);
  // Sums are of differences from the first value, so equal values give exactly that mean and no variance.
  const origin = load<f64>(values);
  const origins = splat(origin);
  const zeros = splat(0);
  let sums = zeros;
  let nonZeros = zeros;
  let lows = origins;
  let highs = origins;
  for (let at = values; at < pairsEnd; at += VECTOR_BYTES) {
    const x = v128.load(at);
    sums = add(sums, sub(x, origins));
    nonZeros = i64x2.sub(nonZeros, f64x2.ne(x, zeros));
    lows = f64x2.pmin(lows, x);
    highs = f64x2.pmax(highs, x);
  }
  const last = load<f64>(values + bytesOf(count) - DOUBLE_BYTES);
  const lastIsLeft = (count & 1) != 0;
  const mean = origin + (sumLanes(sums) + (lastIsLeft ? last - origin : 0)) / f64(count);

  const means = splat(mean);
  let squares = zeros;
  for (let at = values; at < pairsEnd; at += VECTOR_BYTES) {
    const deviation = sub(v128.load(at), means);
    squares = mulAdd(deviation, deviation, squares);
  }
  const blockSquares = sumLanes(squares) + (lastIsLeft ? (last - mean) * (last - mean) : 0);
  const lowest = min(min(f64x2.extract_lane(lows, 0), f64x2.extract_lane(lows, 1)), last);
  const highest = max(max(f64x2.extract_lane(highs, 0), f64x2.extract_lane(highs, 1)), last);

  // Chan, Golub and LeVeque (1979).
  const before = moments.count;
  const share = f64(count) / (before + f64(count));
  const shift = mean - moments.mean;
  moments.count += f64(count);
  moments.mean += shift * share;
  moments.squares += blockSquares + before * share * shift * shift;
  moments.nonZero += f64(
    i64x2.extract_lane(nonZeros, 0) + i64x2.extract_lane(nonZeros, 1) + i64(lastIsLeft && last != 0),
  );
  moments.lowest = before == 0 ? lowest : min(moments.lowest, lowest);
  moments.highest = before == 0 ? highest : max(moments.highest, highest);
}
