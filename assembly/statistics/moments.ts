import { bytesOf, DOUBLE_BYTES, VECTOR_BYTES } from "../kernel/memory";
import { add, mul, mulAdd, splat, sub, sumLanes } from "../numerics/simd";

/** A summary of the values so far. @shared */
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
  const end = values + bytesOf(count);
  // Two vectors at a time, because one running sum would wait on its own last addition.
  const quadsEnd = values + bytesOf(count & ~3);
  // Sums are of differences from the first value, so equal values give exactly that mean and no variance.
  const origin = load<f64>(values);
  const origins = splat(origin);
  const zeros = splat(0);
  let sums = zeros;
  let nonZeros = zeros;
  let lows = origins;
  let highs = origins;
  for (let at = values; at < quadsEnd; at += 2 * VECTOR_BYTES) {
    const x = v128.load(at);
    const y = v128.load(at, VECTOR_BYTES);
    sums = add(sums, add(sub(x, origins), sub(y, origins)));
    nonZeros = i64x2.sub(nonZeros, i64x2.add(f64x2.ne(x, zeros), f64x2.ne(y, zeros)));
    lows = f64x2.pmin(lows, f64x2.pmin(x, y));
    highs = f64x2.pmax(highs, f64x2.pmax(x, y));
  }
  let sum = sumLanes(sums);
  let nonZero = i64x2.extract_lane(nonZeros, 0) + i64x2.extract_lane(nonZeros, 1);
  let lowest = min(f64x2.extract_lane(lows, 0), f64x2.extract_lane(lows, 1));
  let highest = max(f64x2.extract_lane(highs, 0), f64x2.extract_lane(highs, 1));
  for (let at = quadsEnd; at < end; at += DOUBLE_BYTES) {
    const x = load<f64>(at);
    sum += x - origin;
    nonZero += i64(x != 0);
    lowest = min(lowest, x);
    highest = max(highest, x);
  }
  const mean = origin + sum / f64(count);

  const means = splat(mean);
  let squares = zeros;
  for (let at = values; at < quadsEnd; at += 2 * VECTOR_BYTES) {
    const x = sub(v128.load(at), means);
    const y = sub(v128.load(at, VECTOR_BYTES), means);
    squares = add(squares, mulAdd(x, x, mul(y, y)));
  }
  let blockSquares = sumLanes(squares);
  for (let at = quadsEnd; at < end; at += DOUBLE_BYTES) blockSquares += (load<f64>(at) - mean) * (load<f64>(at) - mean);

  // Chan, Golub and LeVeque (1979).
  const before = moments.count;
  const share = f64(count) / (before + f64(count));
  const shift = mean - moments.mean;
  moments.count += f64(count);
  moments.mean += shift * share;
  moments.squares += blockSquares + before * share * shift * shift;
  moments.nonZero += f64(nonZero);
  moments.lowest = before == 0 ? lowest : min(moments.lowest, lowest);
  moments.highest = before == 0 ? highest : max(moments.highest, highest);
}
