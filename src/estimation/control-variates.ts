// Coefficients come from a pilot with a stream of its own. Fitting them on the samples that they correct would bias
// the estimate (Lavenberg, Moeller and Welch 1982).
import type { Address, Kernel } from "../kernel/kernel.js";
import { solveNormalEquations } from "../numerics/least-squares.js";
import type { Rng } from "../random/rng.js";
import { LANES } from "../sampling/draws.js";
import { pilotRunner } from "./blocks.js";
import type { Study, Workload } from "./study.js";

export const PILOT_SAMPLES = 4096;

/** For each output, the coefficient of each of its controls. */
export type Coefficients = number[][];

/** Sums of products of the rows 1, the controls and the values, from which the regression with an intercept follows. */
class Regression {
  private readonly gram: Float64Array;
  private readonly moments: Float64Array;

  constructor(private readonly size: number) {
    this.gram = new Float64Array(size * size);
    this.moments = new Float64Array(size);
  }

  add({ wasm }: Kernel, regressors: readonly Address[], values: Address, count: number): void {
    for (const [i, row] of regressors.entries()) {
      this.moments[i] += wasm.dotProduct(row, values, count);
      for (const [j, other] of regressors.entries()) this.gram[i * this.size + j] += wasm.dotProduct(row, other, count);
    }
  }

  slopes(): number[] {
    const [, ...slopes] = solveNormalEquations(this.gram, this.moments);
    // A value that is not finite is reported from the estimate itself.
    return slopes.map((slope) => (Number.isFinite(slope) ? slope : 0));
  }
}

export function fitControls(study: Study, workload: Workload, outputs: number, rng: Rng): Coefficients {
  const regressions = new Array<Regression | undefined>(outputs).fill(undefined);
  pilotRunner(study, workload.layout)(rng, PILOT_SAMPLES, (kernel, draws) => {
    const ones = kernel.filled(LANES, 1);
    workload.evaluate(kernel, draws, (output, values, controls) => {
      if (!controls?.length) return;
      (regressions[output] ??= new Regression(1 + controls.length)).add(
        kernel,
        [ones, ...controls],
        values,
        draws.count,
      );
    });
  });
  return regressions.map((regression) => regression?.slopes() ?? []);
}
