import type { Address, Kernel } from "../kernel/kernel.js";
import { streamOf } from "../random/rng.js";
import { allocateRows, type Draws } from "../sampling/draws.js";

/**
 * Returns the function that draws a row of Gamma(shape, 1), which lasts until its next call. It takes Gamma(shape + 1)
 * by rejection, times U^(1/shape) (Stuart 1962). So any shape runs in SIMD, and for a small one most of the variance
 * is in `uniforms`, which the sampling design spreads.
 */
export function gammaRows(kernel: Kernel, { auxiliary, count }: Draws): (shape: number, uniforms: Address) => Address {
  const { wasm } = kernel;
  const rng = auxiliary();
  const [gammas, powers] = [allocateRows(kernel), allocateRows(kernel)];
  return (shape, uniforms) => {
    wasm.fillGammas(streamOf(rng), gammas, count, shape + 1, shape + 1);
    wasm.logBlock(uniforms, powers, count);
    wasm.affineBlock(powers, powers, count, 1 / shape, 0);
    wasm.expBlock(powers, powers, count);
    wasm.multiplyBlock(gammas, powers, gammas, count);
    return gammas;
  };
}
