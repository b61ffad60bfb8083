// Normal jumps at Poisson times. A step takes one uniform for their count and one normal for their sum.
import { bytesOf, DOUBLE_BYTES, getDouble, VECTOR_BYTES } from "../../kernel/memory";
import { ROW_BYTES } from "../../kernel/rows";
import { add, constant, sub } from "../../numerics/simd";
import { NEGLIGIBLE_MASS } from "../../samplers/distributions/poisson";

/** The numbers of one step. @shared */
const enum JumpStep {
  /** The mean count. */
  Mean,
  /** The chances of no jump, of ⌊Mean⌋ jumps, and of at most that many. */
  Calm,
  ModeMass,
  ModeCdf,
  Compensation,
  JumpMean,
  JumpSd,
  Length,
}

/** The Poisson quantile, by a search from the mode, where no mass underflows. */
function jumpCount(step: usize, u: f64): f64 {
  const mean = getDouble(step, JumpStep.Mean);
  let k = floor(mean);
  let mass = getDouble(step, JumpStep.ModeMass);
  let excess = u - getDouble(step, JumpStep.ModeCdf);
  if (excess > 0) {
    for (; excess > 0 && mass > NEGLIGIBLE_MASS; excess -= mass) mass *= mean / ++k;
  } else {
    for (excess += mass; excess <= 0 && k > 0 && mass > NEGLIGIBLE_MASS; excess += mass) mass *= k-- / mean;
  }
  return k;
}

function jumpSum(step: usize, uniform: usize, normal: usize): f64 {
  const jumps = jumpCount(step, load<f64>(uniform));
  return (
    jumps * getDouble(step, JumpStep.JumpMean) + sqrt(jumps) * getDouble(step, JumpStep.JumpSd) * load<f64>(normal)
  );
}

/** Adds the compensated jumps so far to each row of `logs`. `totals` is a row of zeros to work in. */
export function addJumps(
  table: usize,
  steps: i32,
  uniforms: usize,
  normals: usize,
  logs: usize,
  totals: usize,
  count: i32,
): void {
  for (; steps > 0; steps--, table += bytesOf(JumpStep.Length), uniforms += ROW_BYTES, normals += ROW_BYTES) {
    const calm = getDouble(table, JumpStep.Calm);
    for (let at: usize = 0; at < bytesOf(count); at += DOUBLE_BYTES) {
      if (load<f64>(uniforms + at) <= calm) continue;
      store<f64>(totals + at, load<f64>(totals + at) + jumpSum(table, uniforms + at, normals + at));
    }
    logs += ROW_BYTES;
    for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
      const total = sub(v128.load(totals + at), constant(table, JumpStep.Compensation));
      v128.store(totals + at, total);
      v128.store(logs + at, add(v128.load(logs + at), total));
    }
  }
}
