// The inverse CDF of the Poisson and binomial distributions, with no table, so that the parameters may change with
// every draw. A small mean is searched from 0. A larger one takes the normal expansion of Giles (2016) and of Giles and
// Beentjes (2024), and sums a tail only where the expansion's error bound leaves two counts possible.
//
// Poisson is the binomial with n = ∞ and p = 0. For both, mass(k + 1) / mass(k) = (mean − k·p) / ((k + 1)·(1 − p)).
import { bytesOf, DOUBLE_BYTES, getDouble, setDouble, VECTOR_BYTES } from "../../kernel/memory";
import { expBlock } from "../../numerics/blocks";
import { logInRange } from "../../numerics/log";
import { binomialLogMass, poissonLogMass } from "../../numerics/log-gamma";
import { normalQuantile, normalQuantileBlock } from "../../numerics/normal-quantile";
import { add, choose, constant, div, mul, mulAdd, splat, sub } from "../../numerics/simd";
import { searchBinomial } from "./binomial";
import { NEGLIGIBLE_MASS, searchPoisson } from "./poisson";

/** The expansion's error bound holds from this mean. Smaller ones are searched. */
const SEARCH_BELOW = 10.0;
/** Below this mean, a scalar search beats the sum of a tail. */
const SCALAR_SEARCH_BELOW = 24.0;
/** Rounding could keep the masses from ever adding up to a larger uniform. */
const LARGEST_SEARCHED = 1 - 1e-9;
/** Ends the search of a lane whose parameters are out of range. */
const LONGEST_SEARCH = 64.0;
const SMALLEST_TAIL = 1e-20;

const ONE = memory.data<f64>([1]);
const SHIFT = memory.data<f64>([1.0 / 3, 1.0 / 6]);
const SKEW = memory.data<f64>([14.0 / 72, 2.0 / 72, 1.0 / 72]);
/** The expansion is within (1/40 + w²/80 + w⁴/160) / variance, for means from 10 and w² up to `TRUSTED` variances. */
const ERROR_BOUND = memory.data<f64>([1.0 / 40, 1.0 / 80, 1.0 / 160]);
const TRUSTED = memory.data<f64>([0.5625]);
/** A smaller error moves less probability than a uniform resolves, and its tail would take long to sum. */
const NEGLIGIBLE_ERROR = memory.data<f64>([1e-10]);

// One batch, with p at most ½. A count that is still to be found is NaN, or −1 − k for a guess k.
const BATCH = 256;
const UNIFORMS = memory.data(BATCH * 8, 16);
const MEANS = memory.data(BATCH * 8, 16);
const CHANCES = memory.data(BATCH * 8, 16);
const WORK = memory.data(BATCH * 8, 16);
const COUNTS = memory.data(BATCH * 8, 16);

/** The counts at the normal quantiles `w`, or −1 − guess where the expansion does not settle them. @inline */
function expand(w: v128, mean: v128, p: v128): v128 {
  const q = sub(constant(ONE, 0), p);
  const pq = mul(p, q);
  const variance = mul(mean, q);
  const sd = f64x2.sqrt(variance);
  const w2 = mul(w, w);
  const shift = mulAdd(mul(sub(q, p), w2), constant(SHIFT, 1), mulAdd(p, constant(SHIFT, 0), constant(SHIFT, 0)));
  const linear = sub(mul(pq, constant(SKEW, 0)), constant(SKEW, 1));
  const skew = mul(w, sub(linear, mul(w2, mulAdd(pq, constant(SKEW, 1), constant(SKEW, 2)))));
  // The whole part is added after rounding down, as a large mean leaves few bits for the fraction.
  const whole = f64x2.floor(mean);
  const x = add(add(sub(mean, whole), shift), mulAdd(sd, w, div(skew, sd)));
  const count = f64x2.pmax(add(whole, f64x2.floor(x)), splat(0));
  const room = add(f64x2.abs(sub(x, f64x2.nearest(x))), constant(NEGLIGIBLE_ERROR, 0));
  const bound = mulAdd(mulAdd(w2, constant(ERROR_BOUND, 2), constant(ERROR_BOUND, 1)), w2, constant(ERROR_BOUND, 0));
  const isSettled = v128.and(f64x2.gt(mul(room, variance), bound), f64x2.le(w2, mul(variance, constant(TRUSTED, 0))));
  return choose(isSettled, count, sub(f64x2.neg(count), constant(ONE, 0)));
}

/** mass(k + step) / mass(k), for a step of ±1. @inline */
function massRatio(k: f64, step: f64, mean: f64, p: f64): f64 {
  return step > 0 ? (mean - k * p) / ((k + 1) * (1 - p)) : (k * (1 - p)) / (mean - (k - 1) * p);
}

/** Walks from `guess` out to where the masses are negligible, then adds them up on the way back, so nothing cancels. */
function sumTail(u: f64, guess: f64, mean: f64, n: f64, p: f64): f64 {
  const tail = max(min(u, 1 - u), SMALLEST_TAIL);
  const outward = u < 0.5 ? -1.0 : 1.0;
  const end = u < 0.5 ? 0 : n;
  let k = min(guess, n);
  let mass = Math.exp(p == 0 ? poissonLogMass(k, mean) : binomialLogMass(k, n - k, p, 1 - p));
  for (; mass > tail * NEGLIGIBLE_MASS && k != end; k += outward) mass *= massRatio(k, outward, mean, p);
  for (let sum = mass; sum < tail && mass > 0; k -= outward) {
    mass *= massRatio(k, -outward, mean, p);
    sum += mass;
  }
  return k;
}

/** One count, for p up to ½. */
function invertOne(u: f64, mean: f64, n: f64, p: f64): f64 {
  if (!(mean >= SCALAR_SEARCH_BELOW)) return p == 0 ? searchPoisson(u, mean) : searchBinomial(u, n, p);
  const w = normalQuantile(min(max(u, SMALLEST_TAIL), 1 - f64.EPSILON / 2));
  const count = f64x2.extract_lane(expand(splat(w), splat(mean), splat(p)), 0);
  return count >= 0 ? count : sumTail(u, -1 - count, mean, n, p);
}

/** The least count whose CDF reaches `u`, for a mean from 0 to 1e15. */
export function poissonQuantile(u: f64, mean: f64): f64 {
  return invertOne(u, mean, Infinity, 0);
}

/** The least count whose CDF reaches `u`, for a whole n from 0 to 1e15 and p from 0 to 1. */
export function binomialQuantile(u: f64, n: f64, p: f64): f64 {
  return p > 0.5 ? n - invertOne(1 - u, n * (1 - p), n, 1 - p) : invertOne(u, n * p, n, p);
}

/** Searches the small means, four lanes at a time. `WORK` holds the masses at 0. Other lanes are left as they are. */
function searchBatch(bytes: usize): void {
  const one = constant(ONE, 0);
  for (let a: usize = 0; a < bytes; a += 2 * VECTOR_BYTES) {
    const b = a + VECTOR_BYTES;
    const isSearchedA = isSearched(a);
    const isSearchedB = isSearched(b);
    const overQA = div(one, sub(one, v128.load(a, CHANCES)));
    const overQB = div(one, sub(one, v128.load(b, CHANCES)));
    const oddsA = mul(v128.load(a, CHANCES), overQA);
    const oddsB = mul(v128.load(b, CHANCES), overQB);
    let riseA = mul(v128.load(a, MEANS), overQA);
    let riseB = mul(v128.load(b, MEANS), overQB);
    // Both sides are scaled by k!, which spares a division in each step.
    let massA = v128.and(v128.load(a, WORK), isSearchedA);
    let massB = v128.and(v128.load(b, WORK), isSearchedB);
    let leftA = sub(v128.and(v128.load(a, UNIFORMS), isSearchedA), massA);
    let leftB = sub(v128.and(v128.load(b, UNIFORMS), isSearchedB), massB);
    let counts = i32x4.splat(0);
    for (let k = 1.0; k < LONGEST_SEARCH; k++) {
      const goesOn = v128.shuffle<i32>(f64x2.gt(leftA, splat(0)), f64x2.gt(leftB, splat(0)), 0, 2, 4, 6);
      if (!v128.any_true(goesOn)) break;
      counts = i32x4.sub(counts, goesOn);
      massA = mul(massA, riseA);
      massB = mul(massB, riseB);
      leftA = sub(mul(leftA, splat(k)), massA);
      leftB = sub(mul(leftB, splat(k)), massB);
      riseA = sub(riseA, oddsA);
      riseB = sub(riseB, oddsB);
    }
    const countsB = v128.shuffle<i64>(counts, counts, 1, 0);
    v128.store(a, choose(isSearchedA, f64x2.convert_low_i32x4_s(counts), v128.load(a, COUNTS)), COUNTS);
    v128.store(b, choose(isSearchedB, f64x2.convert_low_i32x4_s(countsB), v128.load(b, COUNTS)), COUNTS);
  }
}

/** @inline */
function isSmall(at: usize): v128 {
  return f64x2.lt(v128.load(at, MEANS), splat(SEARCH_BELOW));
}

/** @inline */
function isSearched(at: usize): v128 {
  return v128.and(isSmall(at), f64x2.le(v128.load(at, UNIFORMS), splat(LARGEST_SEARCHED)));
}

/** Fills `WORK` with the masses at 0: e^−mean, or (1 − p)^n for the `trials` given. */
function storeFirstMasses(trials: usize, lanes: i32): void {
  for (let at: usize = 0; at < bytesOf(lanes); at += VECTOR_BYTES) {
    let logMass = f64x2.neg(v128.load(at, MEANS));
    if (trials) {
      const p = v128.load(at, CHANCES);
      const q = sub(constant(ONE, 0), p);
      // log(1 − p), with what the subtraction rounds away put back.
      logMass = mul(v128.load(trials + at), sub(logInRange(q), div(sub(p, sub(constant(ONE, 0), q)), q)));
    }
    v128.store(at, v128.and(logMass, isSmall(at)), WORK);
  }
  expBlock(WORK, WORK, lanes);
}

/** Fills `COUNTS` for the first `size` lanes of the batch. `trials` is 0 for Poisson. */
function invertBatch(trials: usize, size: i32): void {
  const lanes = (size + 3) & ~3;
  for (let i = size; i < lanes; i++) {
    setDouble(UNIFORMS, i, 0.5);
    setDouble(MEANS, i, getDouble(MEANS, 0));
    setDouble(CHANCES, i, 0);
  }
  const bytes = bytesOf(lanes);
  let smallLanes = 0;
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    smallLanes += popcnt(i64x2.bitmask(isSmall(at)));
    v128.store(at, splat(NaN), COUNTS);
  }
  if (smallLanes < lanes) {
    normalQuantileBlock(UNIFORMS, WORK, lanes);
    for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
      v128.store(at, expand(v128.load(at, WORK), v128.load(at, MEANS), v128.load(at, CHANCES)), COUNTS);
    }
  }
  if (smallLanes > 0) {
    storeFirstMasses(trials, lanes);
    searchBatch(bytes);
  }
  for (let at: usize = 0; at < bytesOf(size); at += DOUBLE_BYTES) {
    if (load<f64>(at, COUNTS) >= 0) continue;
    const n = trials ? load<f64>(trials + at) : Infinity;
    store<f64>(at, invertOne(load<f64>(at, UNIFORMS), load<f64>(at, MEANS), n, load<f64>(at, CHANCES)), COUNTS);
  }
}

/** `poissonQuantile` of each uniform and mean. `out` may be either input. */
export function invertPoissonEach(uniforms: usize, means: usize, out: usize, count: i32): void {
  for (let done = 0; done < count; done += BATCH) {
    const size = min(count - done, BATCH);
    memory.copy(UNIFORMS, uniforms + bytesOf(done), bytesOf(size));
    memory.copy(MEANS, means + bytesOf(done), bytesOf(size));
    memory.fill(CHANCES, 0, bytesOf(size));
    invertBatch(0, size);
    memory.copy(out + bytesOf(done), COUNTS, bytesOf(size));
  }
}

/** `binomialQuantile` of each uniform, number of trials and chance. `out` may be any of the inputs. */
export function invertBinomialEach(uniforms: usize, trials: usize, chances: usize, out: usize, count: i32): void {
  const one = constant(ONE, 0);
  for (let done = 0; done < count; done += BATCH) {
    const size = min(count - done, BATCH);
    const first = bytesOf(done);
    // Where p > ½, the failures are counted.
    for (let at: usize = 0; at < bytesOf(size); at += VECTOR_BYTES) {
      const u = v128.load(uniforms + first + at);
      const p = v128.load(chances + first + at);
      const rarer = f64x2.pmin(p, sub(one, p));
      v128.store(at, choose(f64x2.gt(p, rarer), sub(one, u), u), UNIFORMS);
      v128.store(at, mul(v128.load(trials + first + at), rarer), MEANS);
      v128.store(at, rarer, CHANCES);
    }
    invertBatch(trials + first, size);
    for (let at: usize = 0; at < bytesOf(size); at += VECTOR_BYTES) {
      const isFlipped = f64x2.gt(v128.load(chances + first + at), splat(0.5));
      const counted = v128.load(at, COUNTS);
      v128.store(out + first + at, choose(isFlipped, sub(v128.load(trials + first + at), counted), counted));
    }
  }
}
