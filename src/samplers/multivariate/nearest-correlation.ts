// The nearest correlation matrix in the Frobenius norm, by the Newton method of Qi and Sun (2006).
//
// The answer is the positive part of the matrix with some other diagonal. That diagonal minimises a convex function,
// whose gradient is the positive part's diagonal less 1. A few eigendecompositions find it, where alternating
// projections (Higham 2002) take hundreds.
import { WasmonteError } from "../../errors.js";
import { bytesOf } from "../../kernel/address.js";
import { withKernel } from "../../kernel/kernel.js";
import { addScaled, rowOf, transposedMatrix } from "../../numerics/linalg/matrix.js";
import { type Eigensystem, symmetricEigen } from "../../numerics/linalg/symmetric-eigen.js";
import { dot } from "../../numerics/linalg/vectors.js";

/** The diagonal is within this of 1, for each row of the matrix: a little above the rounding error. */
const TOLERANCE = 1e-13;
const MAX_TRIALS = 200;
const SUFFICIENT_DECREASE = 1e-4;
/** Keeps the Newton equation solvable where the Hessian is singular. */
const RIDGE = 1e-10;

interface Trial extends Eigensystem {
  diagonal: Float64Array;
  objective: number;
  gradient: Float64Array;
  residual: number;
}

function tryDiagonal(entries: Float64Array, diagonal: Float64Array): Trial {
  const size = diagonal.length;
  const matrix = entries.slice();
  diagonal.forEach((x, i) => (matrix[i * size + i] = x));
  const { values, vectors } = symmetricEigen(matrix, size);
  const gradient = new Float64Array(size).fill(-1);
  let objective = -diagonal.reduce((sum, x) => sum + x);
  for (let k = 0; values[k] > 0; k++) {
    objective += (values[k] * values[k]) / 2;
    rowOf(vectors, size, k).forEach((x, i) => (gradient[i] += values[k] * x * x));
  }
  return { values, vectors, diagonal, objective, gradient, residual: Math.sqrt(dot(gradient, gradient)) };
}

/** left · right. */
function product(left: Float64Array, right: Float64Array, size: number): Float64Array {
  return withKernel((kernel) => {
    const out = kernel.allocate(size * size);
    // A row of odd length runs one entry into the next, which is written after it.
    kernel.wasm.multiplyLines(kernel.copyIn(left), size, kernel.copyIn(right), out, bytesOf(size), size);
    return kernel.copyOut(out, size * size);
  });
}

/** The function that multiplies a vector by the Hessian. */
function hessianAt({ values, vectors }: Trial): (x: Float64Array) => Float64Array {
  const size = values.length;
  const columns = transposedMatrix(vectors, size);
  // The divided differences of max(λ, 0).
  const slopes = vectors.map((_, at) => {
    const [a, b] = [values[Math.floor(at / size)], values[at % size]];
    return a > 0 === b > 0 ? Number(a > 0) : Math.max(a, b) / Math.abs(a - b);
  });
  return (x) => {
    const weighted = columns.map((entry, at) => entry * x[Math.floor(at / size)]);
    const inEigenbasis = product(vectors, weighted, size).map((entry, at) => entry * slopes[at]);
    const back = product(columns, inEigenbasis, size);
    return x.map((entry, i) => dot(rowOf(back, size, i), rowOf(columns, size, i)) + RIDGE * entry);
  };
}

/** Conjugate gradients, run only as far as quadratic convergence needs. */
function newtonStep(trial: Trial): Float64Array {
  const hessian = hessianAt(trial);
  const goal = Math.max(Math.min(0.05, trial.residual) * trial.residual, TOLERANCE);
  const step = new Float64Array(trial.gradient.length);
  const rest = trial.gradient.map((x) => -x);
  let direction = rest.slice();
  for (let left = 2 * step.length, squared = dot(rest, rest); left > 0 && squared > goal * goal; left--) {
    const image = hessian(direction);
    const length = squared / dot(direction, image);
    addScaled(step, direction, length);
    addScaled(rest, image, -length);
    const shrink = dot(rest, rest) / squared;
    squared *= shrink;
    direction = direction.map((x, i) => rest[i] + shrink * x);
  }
  return step;
}

/** An eigensystem whose positive part is the nearest correlation matrix to `entries`. */
export function nearestCorrelation(entries: Float64Array, size: number): Eigensystem {
  let best = tryDiagonal(entries, new Float64Array(size).fill(1));
  let step: Float64Array | undefined;
  for (let trials = 0; best.residual > TOLERANCE * size; trials++) {
    if (trials === MAX_TRIALS) {
      const message = `The nearest correlation matrix was not found in ${MAX_TRIALS} steps. Use method: "spectral".`;
      throw new WasmonteError("invalid-matrix", message, { field: "repairCorrelation.matrix" });
    }
    step ??= newtonStep(best);
    const diagonal = best.diagonal.slice();
    addScaled(diagonal, step, 1);
    const trial = tryDiagonal(entries, diagonal);
    // Near the end, the fall of the objective is lost in its rounding error, and only the gradient shows progress.
    const hasFallen = trial.objective <= best.objective + SUFFICIENT_DECREASE * dot(best.gradient, step);
    if (hasFallen || trial.residual < best.residual / 2) [best, step] = [trial, undefined];
    else step = step.map((x) => x / 2);
  }
  return best;
}
