// The exact step of a squared Bessel process of dimension δ < 2 that stays at zero once it gets there. Its law is a
// gamma mixture with shifted Poisson weights (Makarov and Glew 2010), and such a weight is that of a Poisson count
// whose mean is lowered by a Gamma(1 − δ/2) draw. What is left is a non-central chi-square with two degrees of freedom.
import { bytesOf, VECTOR_BYTES } from "../../kernel/memory";
import { mul, mulAdd, splat } from "../../numerics/simd";

/** Steps from decay · x over a time of deviation². `first` and `second` are normals. `out` may be `x`. */
export function absorbedBesselStep(
  x: usize,
  gammas: usize,
  first: usize,
  second: usize,
  out: usize,
  count: i32,
  decay: f64,
  deviation: f64,
): void {
  const decays = splat(decay);
  const deviations = splat(deviation);
  const toll = splat(-2 * deviation * deviation);
  const zero = splat(0);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const left = mulAdd(v128.load(gammas + at), toll, mul(v128.load(x + at), decays));
    const along = mulAdd(v128.load(first + at), deviations, f64x2.sqrt(left));
    const across = mul(v128.load(second + at), deviations);
    v128.store(out + at, v128.and(mulAdd(along, along, mul(across, across)), f64x2.gt(left, zero)));
  }
}
