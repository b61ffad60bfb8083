// Dupire's (1994) forward equation for call prices, m(k) ∂c/∂t = ∂²c/∂k² with m = 2 / (σ k)², for several smiles at once.
// Matrices have a line for each strike and a column for each smile, so one SIMD lane solves one tridiagonal system.
//
// In strike this is Numerov's fourth-order rule, B (m ∂c/∂t) = D c. In time it is Alexander's (1977) two-stage
// implicit rule, which is of second order and damps the payoff's kink. Both stages solve with the matrix B m − γ dt D.
import { bytesOf, VECTOR_BYTES } from "../../kernel/memory";
import { add, constant, div, mul, mulAdd, splat, sub } from "../../numerics/simd";

/** The weights of a strike's two neighbours: in the second difference D, and in Numerov's average B. @shared */
const enum StrikeStencil {
  DifferenceBelow,
  DifferenceAbove,
  AverageBelow,
  AverageAbove,
  Length,
}

/** γ = 1 − 1/√2. */
const GAMMA = 0.2928932188134524;

/** The matrices of scratch memory that `dupireSteps` needs. @shared */
const enum DupireScratch {
  /** The LU factors, each over its pivot, and γ dt over the pivot. */
  Lower,
  Upper,
  Gain,
  Increment,
  Stage,
  Length,
}

function factor(stencils: usize, masses: usize, scratch: usize, line: usize, size: usize, weight: f64): void {
  const weights = splat(weight);
  memory.fill(scratch + DupireScratch.Upper * size, 0, line);
  for (let at = line; at < size - line;) {
    stencils += bytesOf(StrikeStencil.Length);
    const below = mul(constant(stencils, StrikeStencil.DifferenceBelow), weights);
    const above = mul(constant(stencils, StrikeStencil.DifferenceAbove), weights);
    const averageBelow = constant(stencils, StrikeStencil.AverageBelow);
    const averageAbove = constant(stencils, StrikeStencil.AverageAbove);
    const averageOwn = sub(splat(1), add(averageBelow, averageAbove));
    for (const end = at + line; at < end; at += VECTOR_BYTES) {
      const lower = sub(mul(averageBelow, v128.load(masses + at - line)), below);
      const upper = sub(mul(averageAbove, v128.load(masses + at + line)), above);
      const diagonal = mulAdd(averageOwn, v128.load(masses + at), add(below, above));
      const upperBefore = v128.load(scratch + DupireScratch.Upper * size + at - line);
      const perPivot = div(splat(1), sub(diagonal, mul(lower, upperBefore)));
      v128.store(scratch + DupireScratch.Lower * size + at, mul(lower, perPivot));
      v128.store(scratch + DupireScratch.Upper * size + at, mul(upper, perPivot));
      v128.store(scratch + DupireScratch.Gain * size + at, mul(weights, perPivot));
    }
  }
}

/** `to` = `from` + `scale` · (what an implicit step of γ dt adds to `from`). The first and last lines stay fixed. */
function solve(stencils: usize, scratch: usize, from: usize, to: usize, line: usize, size: usize, scale: f64): void {
  const lowers = scratch + DupireScratch.Lower * size;
  const uppers = scratch + DupireScratch.Upper * size;
  const gains = scratch + DupireScratch.Gain * size;
  const increments = scratch + DupireScratch.Increment * size;
  let at = line;
  while (at < size - line) {
    stencils += bytesOf(StrikeStencil.Length);
    const below = constant(stencils, StrikeStencil.DifferenceBelow);
    const above = constant(stencils, StrikeStencil.DifferenceAbove);
    for (const end = at + line; at < end; at += VECTOR_BYTES) {
      const own = v128.load(from + at);
      const fromBelow = mul(below, sub(v128.load(from + at - line), own));
      const curvature = mulAdd(above, sub(v128.load(from + at + line), own), fromBelow);
      const carried = mul(v128.load(lowers + at), v128.load(increments + at - line));
      v128.store(increments + at, sub(mul(curvature, v128.load(gains + at)), carried));
    }
  }
  const scales = splat(scale);
  for (at -= VECTOR_BYTES; at >= line; at -= VECTOR_BYTES) {
    const increment = sub(v128.load(increments + at), mul(v128.load(uppers + at), v128.load(increments + at + line)));
    v128.store(increments + at, increment);
    v128.store(to + at, mulAdd(increment, scales, v128.load(from + at)));
  }
}

/** Moves `prices` on by `steps` steps of `dt` years. `masses` holds m. `columns` must be even. */
export function dupireSteps(
  stencils: usize,
  masses: usize,
  prices: usize,
  scratch: usize,
  strikes: i32,
  columns: i32,
  steps: i32,
  dt: f64,
): void {
  const line = bytesOf(columns);
  const size = line * strikes;
  const stage = scratch + DupireScratch.Stage * size;
  factor(stencils, masses, scratch, line, size, GAMMA * dt);
  memory.fill(scratch + DupireScratch.Increment * size, 0, size);
  memory.copy(stage, prices, size);
  for (; steps > 0; steps--) {
    solve(stencils, scratch, prices, stage, line, size, (1 - GAMMA) / GAMMA);
    solve(stencils, scratch, stage, prices, line, size, 1);
  }
}
