// Derivatives of a walk with normal steps. Each step has the four numbers of `StepLaw`.
import { bytesOf, VECTOR_BYTES } from "../../kernel/memory";
import { ROW_BYTES } from "../../kernel/rows";
import { add, mul, mulAdd, splat, sub } from "../../numerics/simd";

@unmanaged
class StepLaw {
  mean: f64;
  deviation: f64;
  /** Their derivatives by the input that a Greek moves. */
  meanSlope: f64;
  deviationSlope: f64;
}

function lawAt(laws: usize, step: i32): StepLaw {
  return changetype<StepLaw>(laws + usize(step) * offsetof<StepLaw>());
}

/** Adds to `out` each step's derivative, with its normal held fixed, times the row of `adjoints` at the step's end. */
export function addStepSlopes(path: usize, adjoints: usize, laws: usize, steps: i32, out: usize, count: i32): void {
  for (let step = 0; step < steps; step++, path += ROW_BYTES, adjoints += ROW_BYTES) {
    const law = lawAt(laws, step);
    const ratio = law.deviationSlope / law.deviation;
    const slope = splat(ratio);
    const offset = splat(law.meanSlope - ratio * law.mean);
    for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
      const move = sub(v128.load(path + at, ROW_BYTES), v128.load(path + at));
      v128.store(
        out + at,
        mulAdd(mulAdd(move, slope, offset), v128.load(adjoints + at, ROW_BYTES), v128.load(out + at)),
      );
    }
  }
}

/** Adds to `out` the derivative of the path's log-density, with the path held fixed. */
export function addScore(path: usize, laws: usize, steps: i32, out: usize, count: i32): void {
  for (let step = 0; step < steps; step++, path += ROW_BYTES) {
    const law = lawAt(laws, step);
    const mean = splat(law.mean);
    const precision = splat(1 / law.deviation);
    const linear = splat(law.meanSlope / law.deviation);
    const quadratic = splat(law.deviationSlope / law.deviation);
    for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
      const z = mul(sub(sub(v128.load(path + at, ROW_BYTES), v128.load(path + at)), mean), precision);
      v128.store(out + at, add(v128.load(out + at), sub(mul(mulAdd(z, quadratic, linear), z), quadratic)));
    }
  }
}
