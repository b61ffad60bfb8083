// The nodes of a European's Fourier integral under Heston's model, with or without jumps. A cumulant here is
// log E[exp(p X)] for X = log(S / forward), at a complex power p. `src/finance/products/fourier.ts` has the method.
import { VECTOR_BYTES } from "../../kernel/memory";
import {
  affine,
  complexExp,
  complexSqrt,
  expm1Ratio,
  log1pRatio,
  product,
  quotient,
  realPart,
} from "../../numerics/complex";
import { add, splat, sub } from "../../numerics/simd";

/** @shared */
@unmanaged
class BatesTerms {
  time: f64;
  v0: f64;
  kappa: f64;
  theta: f64;
  xi: f64;
  rho: f64;
  jumpIntensity: f64;
  jumpMean: f64;
  jumpSd: f64;
}

/**
 * Heston's, in the form whose logarithm stays on the principal branch (Lord and Kahl 2010). The divisions by xi² are
 * cancelled by algebra, so that a small xi loses no digits.
 */
function diffusionCumulant(terms: BatesTerms, p: v128): v128 {
  const forcing = product(p, affine(p, 1, -1));
  const b = affine(p, -terms.rho * terms.xi, terms.kappa);
  const d = complexSqrt(sub(product(b, b), affine(forcing, terms.xi * terms.xi)));
  // (1 − exp(−dT)) / d.
  const decayed = affine(expm1Ratio(affine(d, -terms.time)), terms.time);
  const w = affine(product(sub(b, d), decayed), 0.5);
  const fromToday = affine(quotient(product(forcing, decayed), affine(w, 2, 2)), terms.v0);
  const pull = terms.kappa * terms.theta;
  if (pull == 0) return fromToday;
  const span = affine(product(decayed, log1pRatio(w)), -1, terms.time);
  return add(fromToday, affine(product(quotient(forcing, add(b, d)), span), pull));
}

/** Of compensated jumps that are normal in the logarithm (Merton 1976). */
function jumpCumulant(terms: BatesTerms, p: v128): v128 {
  const count = terms.jumpIntensity * terms.time;
  if (count == 0) return splat(0);
  const halfVariance = (terms.jumpSd * terms.jumpSd) / 2;
  const ofOne = complexExp(product(p, affine(p, halfVariance, terms.jumpMean)));
  return affine(add(ofOne, affine(p, -Math.expm1(terms.jumpMean + halfVariance), -1)), count);
}

/** The cumulant at a real power whose moment is finite. */
export function batesLogMoment(address: usize, power: f64): f64 {
  const terms = changetype<BatesTerms>(address);
  return realPart(add(diffusionCumulant(terms, f64x2(power, 0)), jumpCumulant(terms, f64x2(power, 0))));
}

/**
 * Writes Black's characteristic function less the model's, over u² + ¼, at u = 0, `step` and so on.
 * It stops once the rest of the integral is negligible, or after `room` nodes, and returns how many it wrote.
 */
export function lewisNodes(address: usize, variance: f64, step: f64, logNegligible: f64, room: i32, out: usize): i32 {
  const terms = changetype<BatesTerms>(address);
  for (let written = 0; written < room; written++, out += VECTOR_BYTES) {
    const u = f64(written) * step;
    const divisor = u * u + 0.25;
    const diffusion = diffusionCumulant(terms, f64x2(0.5, u));
    const black = (-variance * divisor) / 2;
    // The rest is under the larger modulus over u. The jumps' part is at most 1, and does not fall steadily.
    const logModulus = max(realPart(diffusion), black);
    if (logModulus < logNegligible / 2 && logModulus < logNegligible + Math.log(u)) return written;
    const model = complexExp(add(diffusion, jumpCumulant(terms, f64x2(0.5, u))));
    v128.store(out, affine(affine(model, -1, Math.exp(black)), (u == 0 ? 0.5 : 1) / divisor));
  }
  return room;
}

/** The real part of the sum of node n times exp(i n `angle`), by Horner's rule. */
export function sumFourierNodes(nodes: usize, count: i32, angle: f64): f64 {
  const turn = complexExp(f64x2(0, angle));
  let sum = splat(0);
  for (let node = count - 1; node >= 0; node--)
    sum = add(product(sum, turn), v128.load(nodes + usize(node) * VECTOR_BYTES));
  return realPart(sum);
}
