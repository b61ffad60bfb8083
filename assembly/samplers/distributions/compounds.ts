// Distributions that are one standard draw with its parameter, scale or sign set by another.
import { setDouble } from "../../kernel/memory";
import { nextUniform, Stream } from "../../random/stream";
import { nextBeta } from "./beta";
import { nextBinomial } from "./binomial";
import { nextGamma, nextLogGamma } from "./gamma";
import { nextPoisson } from "./poisson";
import { nextNormal } from "./ziggurat";

/** (Z + noncentrality) / √(χ² / df). */
export function fillStudentT(address: usize, out: usize, count: i32, df: f64, noncentrality: f64): void {
  const stream = changetype<Stream>(address);
  const shape = 0.5 * df;
  const root = Math.sqrt(shape);
  for (let i = 0; i < count; i++) {
    const z = (nextNormal(stream) + noncentrality) * root;
    setDouble(
      out,
      i,
      shape < 1 ? z * Math.exp(-0.5 * nextLogGamma(stream, shape)) : z / Math.sqrt(nextGamma(stream, shape)),
    );
  }
}

/** A shifted normal squared plus a χ² with the other degrees of freedom, or else a χ² with a Poisson number more. */
function nextNoncentralChiSquared(stream: Stream, df: f64, noncentrality: f64): f64 {
  if (df < 3) return 2 * nextGamma(stream, 0.5 * df + nextPoisson(stream, 0.5 * noncentrality));
  const z = nextNormal(stream) + Math.sqrt(noncentrality);
  return z * z + 2 * nextGamma(stream, 0.5 * (df - 1));
}

export function fillNoncentralChiSquared(address: usize, out: usize, count: i32, df: f64, noncentrality: f64): void {
  const stream = changetype<Stream>(address);
  for (let i = 0; i < count; i++) setDouble(out, i, nextNoncentralChiSquared(stream, df, noncentrality));
}

/** The density exp(−|x|^shape) is a mixture of uniforms on ±Gamma(1 + 1/shape)^(1/shape). */
export function fillExponentialPower(address: usize, out: usize, count: i32, shape: f64): void {
  const stream = changetype<Stream>(address);
  for (let i = 0; i < count; i++) {
    const reach = Math.exp(nextLogGamma(stream, 1 + 1 / shape) / shape);
    setDouble(out, i, reach * (2 * nextUniform(stream) - 1));
  }
}

/** Azzalini (1985): (shape·|Z₁| + Z₂) / √(1 + shape²). */
export function fillSkewNormal(address: usize, out: usize, count: i32, shape: f64): void {
  const stream = changetype<Stream>(address);
  const factor = 1 / Math.sqrt(1 + shape * shape);
  for (let i = 0; i < count; i++) {
    const folded = abs(nextNormal(stream));
    setDouble(out, i, factor * (shape * folded + nextNormal(stream)));
  }
}

/** A Poisson whose mean is a gamma. `odds` is (1 − p) / p. */
export function fillNegativeBinomial(address: usize, out: usize, count: i32, successes: f64, odds: f64): void {
  const stream = changetype<Stream>(address);
  for (let i = 0; i < count; i++) setDouble(out, i, nextPoisson(stream, odds * nextGamma(stream, successes)));
}

/** A binomial whose chance is a beta. */
export function fillBetaBinomial(address: usize, out: usize, count: i32, n: f64, alpha: f64, beta: f64): void {
  const stream = changetype<Stream>(address);
  for (let i = 0; i < count; i++) setDouble(out, i, nextBinomial(stream, n, nextBeta(stream, alpha, beta)));
}
