// Standard exponentials, as −log of a uniform.
import { fillUniforms, nextUniform, Stream } from "../generators/stream";
import { logInRange } from "../math/log";
import { mul, splat } from "../math/simd";
import { bytesOf, VECTOR_BYTES } from "../memory";

/** One standard exponential, for a kernel that needs them one at a time. */
export function nextExponential(stream: Stream): f64 {
  return -Math.log(nextUniform(stream));
}

/** `count` exponentials with this mean. */
export function fillExponential(address: usize, out: usize, count: i32, mean: f64): void {
  fillUniforms(address, out, count);
  const factor = splat(-mean);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    v128.store(out + at, mul(logInRange(v128.load(out + at)), factor));
  }
}
