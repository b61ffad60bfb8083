// The score of a walk with normal steps.
import { bytesOf, VECTOR_BYTES } from "../../kernel/memory";
import { ROW_BYTES } from "../../kernel/rows";
import { add, mul, mulAdd, splat, sub } from "../../numerics/simd";

/** @shared */
@unmanaged
class NormalStep {
  mean: f64;
  deviation: f64;
  /** Their derivatives by the input that a Greek moves. */
  meanSlope: f64;
  deviationSlope: f64;
}

function stepAt(table: usize, step: i32): NormalStep {
  return changetype<NormalStep>(table + usize(step) * offsetof<NormalStep>());
}

/** Adds to `out` the derivative of the path's log-density, with the path held fixed. */
export function addScore(path: usize, table: usize, steps: i32, out: usize, count: i32): void {
  for (let step = 0; step < steps; step++, path += ROW_BYTES) {
    const own = stepAt(table, step);
    const mean = splat(own.mean);
    const precision = splat(1 / own.deviation);
    const linear = splat(own.meanSlope / own.deviation);
    const quadratic = splat(own.deviationSlope / own.deviation);
    for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
      const z = mul(sub(sub(v128.load(path + at, ROW_BYTES), v128.load(path + at)), mean), precision);
      v128.store(out + at, add(v128.load(out + at), sub(mul(mulAdd(z, quadratic, linear), z), quadratic)));
    }
  }
}
