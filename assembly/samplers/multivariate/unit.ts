import { bytesOf, VECTOR_BYTES } from "../../kernel/memory";
import { splat } from "../../numerics/simd";

/** The smallest uniform of a wide generator. Its complement is the largest double below 1. */
const LEAST_UNIFORM = 1.1102230246251565e-16;

/** Keeps values within the range of a generator's uniforms, where every quantile function is finite. */
export function clampToOpenUnit(values: usize, count: i32): void {
  const least = splat(LEAST_UNIFORM);
  const most = splat(1 - LEAST_UNIFORM);
  for (const end = values + bytesOf(count); values < end; values += VECTOR_BYTES) {
    v128.store(values, f64x2.pmin(f64x2.pmax(v128.load(values), least), most));
  }
}
