// Gamma draws that take one normal and one uniform each, so that sampling designs spread them, and a Greek's moved
// model sees the same ones. The pair is Marsaglia and Tsang's first candidate. The few that are refused go on with
// numbers hashed from that uniform, which leaves every other path's draws where they were.
import { bytesOf, VECTOR_BYTES } from "../../kernel/memory";
import { normalQuantile } from "../../numerics/normal-quantile";
import { add, mul, splat } from "../../numerics/simd";
import { isKept, isSqueezed } from "../../samplers/distributions/gamma";

const GOLDEN_GAMMA: u64 = 0x9e3779b97f4a7c15;

/** SplitMix64's output (Steele, Lea and Flood 2014), as a uniform. */
function hashedUniform(state: u64): f64 {
  state = (state ^ (state >> 30)) * 0xbf58476d1ce4e5b9;
  state = (state ^ (state >> 27)) * 0x94d049bb133111eb;
  return (f64((state ^ (state >> 31)) >> 12) + 0.5) * f64.EPSILON;
}

function settle(d: f64, c: f64, z: f64, u: f64): f64 {
  let w = c * z;
  for (let state = reinterpret<u64>(u); !isKept(u, w, d);) {
    w = c * normalQuantile(hashedUniform((state += GOLDEN_GAMMA)));
    u = hashedUniform((state += GOLDEN_GAMMA));
  }
  const root = 1 + w;
  return d * root * (root * root);
}

/** Gamma(shape, 1) for a shape of at least 1. */
export function gammasFromDraws(normals: usize, uniforms: usize, out: usize, count: i32, shape: f64): void {
  const d = shape - 1.0 / 3;
  const c = 1 / sqrt(9 * d);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const w = mul(splat(c), v128.load(normals + at));
    const root = add(splat(1), w);
    v128.store(out + at, mul(mul(splat(d), root), mul(root, root)));
    const doubtful = ~i64x2.bitmask(isSqueezed(v128.load(uniforms + at), w, root, splat(0.75 * d))) & 0b11;
    for (let lanes = doubtful; lanes != 0; lanes &= lanes - 1) {
      const lane = at + bytesOf(ctz(lanes));
      store<f64>(out + lane, settle(d, c, load<f64>(normals + lane), load<f64>(uniforms + lane)));
    }
  }
}
