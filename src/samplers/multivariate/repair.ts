import * as v from "valibot";
import { rowOf, transposedMatrix } from "../../numerics/linalg/matrix.js";
import { type Eigensystem, symmetricEigen } from "../../numerics/linalg/symmetric-eigen.js";
import { dot } from "../../numerics/linalg/vectors.js";
import { listOf, oneOf, real } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { correlationEntries, MAX_MATRIX_SIZE } from "./factor.js";
import { nearestCorrelation } from "./nearest-correlation.js";

const schema = v.strictObject({
  /** Symmetric, with a unit diagonal, up to 500 rows, and entries from −2 to 2. */
  matrix: listOf(listOf(real({ min: -2, max: 2 }), MAX_MATRIX_SIZE), MAX_MATRIX_SIZE),
  /** `"nearest"` (the default) moves it least. `"spectral"` is several times faster, and moves it a little more. */
  method: v.optional(oneOf(["nearest", "spectral"]), "nearest"),
});

export type RepairOptions = v.InferInput<typeof schema>;

export interface CorrelationRepair {
  /** A valid correlation matrix. It is singular if it had to move. */
  matrix: number[][];
  /** The root of the sum of the squared changes, over all entries. */
  distance: number;
  /** The most that one entry moved. */
  largestChange: number;
  /** That of the matrix given, which was invalid if this is negative. */
  smallestEigenvalue: number;
}

/** Rebonato and Jäckel (2000): drop the negative eigenvalues, then scale each row of the factor to unit length. */
function positivePart({ values, vectors }: Eigensystem): Float64Array {
  const size = values.length;
  const factor = transposedMatrix(vectors, size).map((x, at) => x * Math.sqrt(Math.max(values[at % size], 0)));
  const rows = Array.from(values, (_, i) => rowOf(factor, size, i));
  const lengths = rows.map((row) => Math.sqrt(dot(row, row)));
  return factor.map((_, at) => {
    const [i, j] = [Math.floor(at / size), at % size];
    return i === j ? 1 : Math.max(-1, Math.min(1, dot(rows[i], rows[j]) / (lengths[i] * lengths[j])));
  });
}

/** A valid correlation matrix close to one that is not positive semidefinite. A valid one comes back as it is. */
export function repairCorrelation(options: RepairOptions): CorrelationRepair {
  const { matrix, method } = parseOptions(schema, options, "repairCorrelation");
  const size = matrix.length;
  const entries = correlationEntries(matrix, "repairCorrelation.matrix");
  const spectrum = symmetricEigen(entries, size);
  const smallestEigenvalue = spectrum.values[size - 1];
  const repaired =
    smallestEigenvalue >= 0
      ? entries
      : positivePart(method === "spectral" ? spectrum : nearestCorrelation(entries, size));
  const changes = repaired.map((x, at) => Math.abs(x - entries[at]));
  return {
    matrix: matrix.map((_, i) => Array.from(rowOf(repaired, size, i))),
    distance: Math.sqrt(dot(changes, changes)),
    largestChange: changes.reduce((most, x) => Math.max(most, x)),
    smallestEigenvalue,
  };
}
