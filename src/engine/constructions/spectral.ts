// The spectral construction (Acworth, Broadie and Glasserman 1998): normal k drives the path's k-th principal component.
import { WasmonteError } from "../../errors.js";
import { Table } from "../../kernel/table.js";
import { transposedMatrix } from "../../numerics/linalg/matrix.js";
import { symmetricEigen } from "../../numerics/linalg/symmetric-eigen.js";
import { stepLengths } from "../../samplers/core/draws.js";
import type { FactorConstruction } from "./factor.js";

/** The set-up is cubic in the steps, and each path is quadratic. */
const MAX_SPECTRAL_STEPS = 512;

export function checkSpectralSteps(steps: number): void {
  if (steps > MAX_SPECTRAL_STEPS) {
    const message = `The spectral construction takes at most ${MAX_SPECTRAL_STEPS} steps, but this path has ${steps}. Use "bridge".`;
    throw new WasmonteError("limit-exceeded", message);
  }
}

export function spectral(times: readonly number[]): FactorConstruction {
  const steps = times.length;
  checkSpectralSteps(steps);
  // If L maps scaled increments to the path, the covariance is L·Lᵀ, and the increments of its components are the
  // eigenvectors of Lᵀ·L. Those are orthogonal to the last bit, however unequal the steps are.
  const roots = stepLengths(times).map(Math.sqrt);
  const gram = new Float64Array(steps * steps);
  for (let i = 0; i < steps; i++) {
    for (let j = 0; j < steps; j++) gram[i * steps + j] = roots[i] * roots[j] * (steps - Math.max(i, j));
  }
  const table = new Table(transposedMatrix(symmetricEigen(gram, steps).vectors, steps));
  return (kernel, normals, out, count, rowBytes) =>
    kernel.wasm.multiplyLines(table.address(kernel), steps, normals, out, rowBytes, count);
}
