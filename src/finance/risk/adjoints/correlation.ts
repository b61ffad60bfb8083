// From the derivatives by the Cholesky factor of a correlation matrix to those by the correlations.
import { Table } from "../../../kernel/table.js";
import type { Matrix } from "../../../samplers/multivariate/factor.js";
import { lowerFactor } from "../../models/assets.js";
import type { ModelSpec } from "../../models/models.js";
import { inputTable, type SetUp, type SetUpTable } from "../set-up.js";

/** Below this pivot the matrix is so nearly singular that a path's derivative by a correlation is mostly noise. */
const LEAST_PIVOT = 0.01;

interface CorrelationAdjoint {
  factor: Table;
  /** The factor, row after row. */
  table: SetUpTable;
  /** Those of the entries, if the correlation is a matrix. */
  keys(): (string | undefined)[];
  isSingular: boolean;
}

/** Cholesky's algorithm in reverse (Smith 1995). It turns `adjoints`, by the factor, into those by the lower triangle. */
function reverseCholesky(factor: Float64Array, adjoints: Float64Array, size: number): void {
  for (let i = size - 1; i >= 0; i--) {
    for (let j = i; j >= 0; j--) {
      const slope = (adjoints[i * size + j] /= (i === j ? 2 : 1) * factor[j * size + j]);
      if (i !== j) adjoints[j * size + j] -= slope * factor[i * size + j];
      for (let k = 0; k < j; k++) {
        adjoints[i * size + k] -= slope * factor[j * size + k];
        adjoints[j * size + k] -= slope * factor[i * size + k];
      }
    }
  }
}

export function correlationAdjoint(base: SetUp, size: number): CorrelationAdjoint {
  const correlationIn = (spec: ModelSpec): number | Matrix | undefined =>
    (spec as { correlation?: number | Matrix }).correlation;
  const factor = lowerFactor(correlationIn(base.spec), size);
  const isSingular = factor.some((entry, at) => at % (size + 1) === 0 && entry < LEAST_PIVOT);
  const table: SetUpTable = {
    size: size * size,
    partsOf: (spec) => [correlationIn(spec)],
    numbersOf: ({ spec }) =>
      correlationIn(spec) === correlationIn(base.spec) ? factor : lowerFactor(correlationIn(spec), size),
  };
  if (isSingular || typeof correlationIn(base.spec) === "number")
    return { factor: new Table(factor), table, keys: () => [], isSingular };

  const keyAt = (i: number, j: number): string | undefined => (j < i ? `model.correlation[${j}][${i}]` : undefined);
  let entries: SetUpTable | undefined;
  const entryTable = (): SetUpTable =>
    (entries ??= inputTable(Array.from(factor, (_, at) => keyAt(Math.floor(at / size), at % size))));
  table.pullBack = (adjoints, adjointsOf) => {
    reverseCholesky(factor, adjoints, size);
    adjointsOf(entryTable()).set(adjoints);
  };
  return { factor: new Table(factor), table, keys: () => [...entryTable().keys!], isSingular };
}
