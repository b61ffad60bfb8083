import type { Address, Kernel } from "../../kernel/kernel.js";
import { allocateRows, rowAt } from "../../kernel/rows.js";

/**
 * Returns the function that makes a row of Gamma(shape, 1), which lasts until its next call, from one row of normals
 * and two of uniforms. It is Gamma(shape + 1) · U^(1/shape) (Stuart 1962), which holds down to a shape of 0.
 */
export function gammaRows(
  kernel: Kernel,
  count: number,
): (shape: number, normals: Address, uniforms: Address) => Address {
  const { wasm } = kernel;
  const [gammas, powers] = [allocateRows(kernel), allocateRows(kernel)];
  return (shape, normals, uniforms) => {
    wasm.gammasFromDraws(normals, rowAt(uniforms, 1), gammas, count, shape + 1);
    wasm.logBlock(uniforms, powers, count);
    wasm.affineBlock(powers, powers, count, 1 / shape, 0);
    wasm.expBlock(powers, powers, count);
    wasm.multiplyBlock(gammas, powers, gammas, count);
    return gammas;
  };
}
