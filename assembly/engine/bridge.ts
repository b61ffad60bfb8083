// The Brownian bridge, on increments scaled to unit variance. Cutting an interval in two is then a plane rotation of
// its increment and a fresh normal, so no path is formed and no short step loses digits to a subtraction.
import { bytesOf, VECTOR_BYTES } from "../kernel/memory";
import { add, mul, splat, sub } from "../numerics/simd";

/** One cut. An interval's increment is kept in the row of its first step. @shared */
@unmanaged
class BridgeSplit {
  /** The square roots of the two parts' shares of the time. */
  leftWeight: f64;
  rightWeight: f64;
  leftRow: u32;
  rightRow: u32;
  normalRow: u32;
}
const CUT_BYTES: usize = 32;

/** Turns `steps` rows of normals, for `count` paths side by side, into as many rows of increments. */
export function bridgeIncrements(cuts: usize, steps: i32, normals: usize, out: usize, rowBytes: u32, count: i32): void {
  const bytes = bytesOf(count);
  memory.copy(out, normals, bytes);
  for (let done = 1; done < steps; done++, cuts += CUT_BYTES) {
    const cut = changetype<BridgeSplit>(cuts);
    const left = out + usize(cut.leftRow) * rowBytes;
    const right = out + usize(cut.rightRow) * rowBytes;
    const fresh = normals + usize(cut.normalRow) * rowBytes;
    const leftWeight = splat(cut.leftWeight);
    const rightWeight = splat(cut.rightWeight);
    for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
      const whole = v128.load(left + at);
      const z = v128.load(fresh + at);
      v128.store(left + at, add(mul(leftWeight, whole), mul(rightWeight, z)));
      v128.store(right + at, sub(mul(rightWeight, whole), mul(leftWeight, z)));
    }
  }
}
