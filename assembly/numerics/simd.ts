// Short names for arithmetic on two doubles at once.

export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return f64x2.div(a, b);
}

/** a·b + c, rounded twice: a fused one would differ between processors. */
export function mulAdd(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), c);
}

export function splat(x: f64): v128 {
  return f64x2.splat(x);
}

/** `a` where the mask is set, else `b`. */
export function choose(mask: v128, a: v128, b: v128): v128 {
  return v128.bitselect(a, b, mask);
}

export function sumLanes(x: v128): f64 {
  return f64x2.extract_lane(x, 0) + f64x2.extract_lane(x, 1);
}

/** The first lanes of `a` and `b`. */
export function firstLanes(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

/** The second lanes of `a` and `b`. */
export function secondLanes(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

/** Entry `index` of a table of doubles, in both lanes. V8 rebuilds a literal inside the loop; a load is cheaper. @inline */
export function constant(table: usize, index: i32): v128 {
  return v128.load64_splat(table + (usize(index) << 3));
}

/** The cubic in `x` whose coefficients start at entry `first` of a table: a step of Estrin's scheme. @inline */
export function cubic(table: usize, first: i32, x: v128, square: v128): v128 {
  const high = mulAdd(constant(table, first + 3), x, constant(table, first + 2));
  return mulAdd(high, square, mulAdd(constant(table, first + 1), x, constant(table, first)));
}

/** `f64x2.min`, in three instructions where V8 takes eight. The two orders differ only on a NaN or on zeros. @inline */
export function minimum(a: v128, b: v128): v128 {
  return v128.or(f64x2.pmin(a, b), f64x2.pmin(b, a));
}

/** `f64x2.max`, likewise. @inline */
export function maximum(a: v128, b: v128): v128 {
  return f64x2.neg(minimum(f64x2.neg(a), f64x2.neg(b)));
}
