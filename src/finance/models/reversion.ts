// Integrals of a decay exp(−κt), with their limits at κ = 0.
import { expm1, square } from "../../numerics/elementary.js";

/** Below this κt the closed form of `squaredDecayIntegral` cancels. */
const SERIES_LIMIT = 0.5;
const SERIES_TERMS = 18;

/** B(t) = (1 − exp(−κt)) / κ. */
export function decayIntegral(kappa: number, time: number): number {
  return Math.abs(kappa * time) < Number.EPSILON ? time : -expm1(-kappa * time) / kappa;
}

/** The integral of B² up to `time`: the variance of the integral of an Ornstein–Uhlenbeck process of unit volatility. */
export function squaredDecayIntegral(kappa: number, time: number): number {
  const y = kappa * time;
  if (y > SERIES_LIMIT) {
    const b = decayIntegral(kappa, time);
    return (time - b - (kappa * b * b) / 2) / square(kappa);
  }
  let sum = 0;
  for (let n = 0, term = 1 / 6, power = 4; n < SERIES_TERMS; n++, term *= -y / (n + 3), power *= 2) {
    sum += term * (power - 2);
  }
  return sum * time * square(time);
}

/**
 * The w for which w · (x + x′) + (dt − 2w) · θ estimates the integral of a mean-reverting x over a step. It is the
 * trapezoid's dt / 2 for small κ · dt, and gives just the right mean for any.
 */
export function endWeight(kappa: number, dt: number): number {
  const b = decayIntegral(kappa, dt);
  return Math.min(b / (2 - kappa * b), dt / 2);
}
