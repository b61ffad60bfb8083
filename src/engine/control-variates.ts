// Coefficients come from a pilot with a stream of its own. Fitting them on the samples that they correct would bias
// the estimate (Lavenberg, Moeller and Welch 1982).
import type { Address, Kernel } from "../kernel/kernel.js";
import { LANES } from "../kernel/rows.js";
import { square } from "../numerics/elementary.js";
import { solveNormalEquations } from "../numerics/linalg/elimination.js";
import type { Rng } from "../random/rng.js";
import { largestShare, ROUNDING, type Warning } from "../statistics/estimate.js";
import { mergeMoments, type Moments, momentsOf, NO_MOMENTS } from "../statistics/moments.js";
import { pilotRunner } from "./blocks.js";
import type { Estimation, Workload } from "./estimation.js";

export const PILOT_SAMPLES = 4096;
/** A control is heavy-tailed if one pilot sample holds more of its variance. A normal's holds 0.3%, and e^normal's 7%. */
const HEAVY_SHARE = 0.04;
/** In standard errors, how far the pilot's mean of a control may be from its stated one. */
const WIDEST_MISS = { light: 6, heavy: 3 };

export interface ControlFit {
  /** One for each control. */
  slopes: number[];
  warning?: Warning;
}

/** For each output, the coefficient of each of its controls. */
export type Coefficients = number[][];

/** What the pilot found to doubt in one output of one group. */
export interface ControlWarning extends Warning {
  group: number;
  output: number;
}

function isHeavy(control: Moments): boolean {
  return largestShare(control) > HEAVY_SHARE;
}

/** A control comes less its stated mean. One that never varied in the pilot may be a rare event, and proves nothing. */
function missesItsMean(control: Moments): boolean {
  const { count, mean, squares, lowest, highest } = control;
  const widest = WIDEST_MISS[isHeavy(control) ? "heavy" : "light"];
  return highest - lowest > ROUNDING * Math.abs(mean) && Math.abs(mean) * count > widest * Math.sqrt(squares);
}

function isContradicted(control: Moments): boolean {
  return missesItsMean(control) && !isHeavy(control);
}

function warningFor(controls: readonly Moments[], slopes: readonly number[]): Warning | undefined {
  const ignored = controls.findIndex(isContradicted);
  if (ignored >= 0) {
    const message = `Control ${ignored + 1} was left out, since a pilot run found it far from its mean. If it is your own, check that mean.`;
    return { code: "control-ignored", message };
  }
  if (!controls.some((control, i) => slopes[i] !== 0 && missesItsMean(control))) return undefined;
  const message =
    "Much of a control's mean is in samples too rare to be drawn, so the error is unreliable. Use importance sampling.";
  return { code: "dominant-sample", message };
}

/** Sums of products of the rows 1, the controls and the values, from which the regression with an intercept follows. */
export interface Regression {
  gram: Float64Array;
  products: Float64Array;
  squares: number;
  controls: Moments[];
}

export function emptyRegression(controls: number): Regression {
  const size = 1 + controls;
  return {
    gram: new Float64Array(size * size),
    products: new Float64Array(size),
    squares: 0,
    controls: new Array<Moments>(controls).fill(NO_MOMENTS),
  };
}

/** `regressors` are a row of ones, and then the controls. */
export function addToRegression(
  sums: Regression,
  kernel: Kernel,
  regressors: readonly Address[],
  values: Address,
  count: number,
): void {
  const { wasm } = kernel;
  sums.squares += wasm.dotProduct(values, values, count);
  for (const [i, row] of regressors.entries()) {
    if (i > 0) sums.controls[i - 1] = mergeMoments(sums.controls[i - 1], momentsOf(kernel, row, count));
    sums.products[i] += wasm.dotProduct(row, values, count);
    for (const [j, other] of regressors.entries())
      sums.gram[i * regressors.length + j] += wasm.dotProduct(row, other, count);
  }
}

export function mergeRegressions(a: Regression, b: Regression): Regression {
  return {
    gram: a.gram.map((x, i) => x + b.gram[i]),
    products: a.products.map((x, i) => x + b.products[i]),
    squares: a.squares + b.squares,
    controls: a.controls.map((control, i) => mergeMoments(control, b.controls[i])),
  };
}

function fitWithout(
  { gram, products, squares }: Regression,
  dropped: readonly boolean[],
): { slopes: number[]; residualSquares: number } {
  // A zero on the diagonal gets the coefficient 0.
  const kept = gram.slice();
  dropped.forEach((isDropped, i) => isDropped && (kept[(i + 1) * (products.length + 1)] = 0));
  const coefficients = solveNormalEquations(kept, products);
  return {
    // A value that is not finite is reported from the estimate itself.
    slopes: coefficients.slice(1).map((slope) => (Number.isFinite(slope) ? slope : 0)),
    residualSquares: coefficients.reduce((left, coefficient, i) => left - coefficient * products[i], squares),
  };
}

export function fitRegression(sums: Regression): ControlFit {
  const contradicted = sums.controls.map(isContradicted);
  const first = fitWithout(sums, contradicted);
  // Much of a heavy tail's mean is in samples that a run never draws. That cancels if the values share the tail, as a
  // call shares the asset's; but a put, or a payoff under a drift shift, would inherit it as a hidden error.
  const dropped = sums.controls.map(
    (control, i) =>
      contradicted[i] || (isHeavy(control) && square(first.slopes[i]) * control.squares < first.residualSquares),
  );
  const { slopes } = fitWithout(sums, dropped);
  const warning = warningFor(sums.controls, slopes);
  return warning ? { slopes, warning } : { slopes };
}

/** Writes values − Σ slope · control to `out`, and returns that. */
export function applyControls(
  kernel: Kernel,
  values: Address,
  controls: readonly Address[],
  slopes: readonly number[],
  count: number,
  out: Address,
): Address {
  kernel.wasm.affineBlock(values, out, count, 1, 0);
  controls.forEach((control, i) => slopes[i] && kernel.wasm.addScaledBlock(control, out, count, -slopes[i]));
  return out;
}

export function fitControls(estimation: Estimation, workload: Workload, outputs: number, rng: Rng): ControlFit[] {
  const regressions = new Array<Regression | undefined>(outputs).fill(undefined);
  pilotRunner(estimation, workload.layout)(rng, PILOT_SAMPLES, (kernel, draws) => {
    const ones = kernel.filled(LANES, 1);
    workload.evaluate(kernel, draws, (output, values, controls) => {
      if (!controls?.length) return;
      const sums = (regressions[output] ??= emptyRegression(controls.length));
      addToRegression(sums, kernel, [ones, ...controls], values, draws.count);
    });
  });
  return regressions.map((sums) => (sums ? fitRegression(sums) : { slopes: [] }));
}
