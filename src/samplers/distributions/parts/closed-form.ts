// Bulk inversion for distributions whose quantile is a formula.
import type { Address, Kernel } from "../../../kernel/kernel.js";
import { type InPlace, type Definition, massBetween, type Probabilities, tailsAt } from "./definition.js";

/** Turns a block of probabilities into quantiles. They are upper tails if `upper` is set, and else lower ones. */
export type Quantiles = (kernel: Kernel, block: Address, count: number, upper: boolean) => void;

const LARGEST_UNIFORM = 1 - Number.EPSILON / 2;

export function closedForm(definition: Probabilities, quantiles: Quantiles): Definition["inversion"] {
  return (bounds) => {
    const [min, max] = bounds ?? definition.support;
    const [from, to] = [tailsAt(definition, definition.discrete ? min - 1 : min), tailsAt(definition, max)];
    const mass = massBetween(from, to);
    // Far to the right, only the upper tails have any digits.
    const upper = from.lower > 0.5;
    return (kernel, uniforms, out, count) => {
      const { wasm } = kernel;
      if (bounds || uniforms !== out)
        wasm.affineBlock(uniforms, out, count, upper ? -mass : mass, upper ? from.upper : from.lower);
      if (bounds) wasm.clampDraws(out, count, mass * Number.EPSILON * Number.EPSILON, LARGEST_UNIFORM);
      quantiles(kernel, out, count, upper);
    };
  };
}

/** The quantiles of a distribution that is symmetric about 0, from those of its lower tails. */
export function symmetricQuantiles(lowerQuantiles: InPlace): Quantiles {
  return (kernel, block, count, upper) => {
    lowerQuantiles(kernel, block, count);
    if (upper) kernel.wasm.affineBlock(block, block, count, -1, 0);
  };
}

/** The standard exponential's quantiles, times `factor`. */
export function exponentialQuantiles(
  { wasm }: Kernel,
  block: Address,
  count: number,
  upper: boolean,
  factor = 1,
): void {
  if (upper) wasm.logBlock(block, block, count);
  else wasm.exponentialQuantiles(block, count);
  if (upper || factor !== 1) wasm.affineBlock(block, block, count, upper ? -factor : factor, 0);
}

/** Replaces each x by scale · exp(factor · x). */
export function exponentiate({ wasm }: Kernel, block: Address, count: number, factor: number, scale: number): void {
  if (factor !== 1) wasm.affineBlock(block, block, count, factor, 0);
  wasm.expBlock(block, block, count);
  if (scale !== 1) wasm.affineBlock(block, block, count, scale, 0);
}
