// Nonlinear least squares within bounds (Levenberg 1944; Marquardt 1963), with Nielsen's (1999) rule for the damping.
// The packages on npm use `**`, whose bits differ between engines, and stop only when the error itself is small.
import { clamp } from "./basic.js";
import { solveNormalEquations } from "./linalg/elimination.js";
import { dot } from "./linalg/vectors.js";

export interface Unknown {
  lower: number;
  upper: number;
  /** Its usual size, which sets the step of its derivative. */
  scale: number;
}

export interface LeastSquaresFit {
  point: number[];
  /** The sum of the squared residuals. */
  cost: number;
  converged: boolean;
  iterations: number;
  /** The unknowns that ended at a bound, and those that no residual depends on. */
  atBound: number[];
  idle: number[];
}

const MAX_ITERATIONS = 200;
const DERIVATIVE_STEP = 1e-6;
/** A step goes at most this share of the way to a bound, which keeps an early one out of the corners. */
const TO_BOUND = 0.8;
/** In units of an unknown's scale: a distance from a bound, and a step, that are as good as none. */
const NEAR_BOUND = 1e-6;
const SETTLED_STEP = 1e-8;
/** The search has settled too if an undamped step would take less than this share off the cost. */
const SETTLED_GAIN = 1e-8;
/** Where no step helps any more, the residuals' own rounding may be why, and both tests are this much wider. */
const STALLED = 1e4;
const LEAST_DAMPING = 1e-15;

/**
 * Minimises the sum of squares of `residuals`, which is undefined where it cannot be worked out, though not at `start`.
 * It yields after each evaluation, so that its caller may pause.
 */
export function* levenbergMarquardt(
  residuals: (point: readonly number[]) => number[] | undefined,
  unknowns: readonly Unknown[],
  start: readonly number[],
): Generator<void, LeastSquaresFit> {
  let point = [...start];
  let errors = residuals(point)!;
  let [damping, converged, iterations] = [0.01, false, 0];
  let [atBound, idle]: number[][] = [[], []];

  for (let stalled = false; !converged && !stalled && iterations < MAX_ITERATIONS; iterations++) {
    const columns: number[][] = [];
    for (const [i, { upper, scale }] of unknowns.entries()) {
      const step = DERIVATIVE_STEP * scale * (point[i] + DERIVATIVE_STEP * scale > upper ? -1 : 1);
      const moved = residuals(point.map((x, j) => (j === i ? x + step : x)));
      if (!moved) return { point, cost: dot(errors, errors), converged, iterations, atBound, idle };
      columns.push(moved.map((error, row) => ((error - errors[row]) / step) * scale));
      yield;
    }
    const descent = columns.map((column) => -dot(column, errors));
    const indices = [...unknowns.keys()];
    idle = indices.filter((i) => columns[i].every((slope) => slope === 0));
    atBound = indices.filter((i) => {
      const { lower, upper, scale } = unknowns[i];
      return descent[i] !== 0 && (descent[i] < 0 ? point[i] - lower : upper - point[i]) < NEAR_BOUND * scale;
    });
    const curvature = Math.max(...columns.map((column) => dot(column, column)));
    const cost = dot(errors, errors);

    const stepWith = (weight: number): { step: number[]; size: number; predicted: number } => {
      const step = dampedStep(columns, errors, weight * curvature, (i, change) => {
        const { lower, upper, scale } = unknowns[i];
        return atBound.includes(i)
          ? 0
          : clamp(change, [(TO_BOUND * (lower - point[i])) / scale, (TO_BOUND * (upper - point[i])) / scale]);
      });
      const linear = linearised(columns, errors, step);
      return { step, size: Math.max(...step.map(Math.abs)), predicted: cost - dot(linear, linear) };
    };
    // A damped step is also short in a narrow valley, so only the undamped one can show a minimum.
    const undamped = stepWith(LEAST_DAMPING);
    const unrest = Math.min(undamped.size / SETTLED_STEP, Math.abs(undamped.predicted) / (SETTLED_GAIN * cost) || 0);

    for (let growth = 2; unrest > 1; damping *= growth, growth *= 2) {
      const { step, size, predicted } = stepWith(damping);
      if ((stalled = !(size > SETTLED_STEP / STALLED))) break;
      const trial = point.map((x, i) => x + step[i] * unknowns[i].scale);
      const reached = residuals(trial);
      yield;
      const gain = reached ? cost - dot(reached, reached) : -Infinity;
      if (!(gain > 0)) continue;
      const quality = (2 * gain) / predicted - 1;
      damping = Math.max(damping * clamp(1 - quality * quality * quality, [1 / 10, 2]), LEAST_DAMPING);
      [point, errors] = [trial, reached!];
      break;
    }
    converged = unrest <= (stalled ? STALLED : 1);
  }
  return { point, cost: dot(errors, errors), converged, iterations, atBound, idle };
}

function linearised(columns: readonly number[][], errors: readonly number[], step: readonly number[]): number[] {
  return errors.map((error, row) => columns.reduce((sum, column, i) => sum + column[row] * step[i], error));
}

/** The damped Gauss–Newton step. The unknown whose change `limited` cuts most is held there, and the others are solved again. */
function dampedStep(
  columns: readonly number[][],
  errors: readonly number[],
  ridge: number,
  limited: (unknown: number, change: number) => number,
): number[] {
  const step = columns.map(() => 0);
  for (let free = [...columns.keys()]; ;) {
    const left = linearised(columns, errors, step);
    const gram = free.flatMap((i) => free.map((j) => dot(columns[i], columns[j]) + (i === j ? ridge : 0)));
    const changes = solveNormalEquations(
      gram,
      free.map((i) => -dot(columns[i], left)),
    );
    const allowed = free.map((i, k) => limited(i, changes[k]));
    const shares = changes.map((change, k) => (Math.abs(allowed[k]) < Math.abs(change) ? allowed[k] / change : 1));
    const first = shares.indexOf(Math.min(...shares));
    if (first < 0 || shares[first] === 1) {
      free.forEach((i, k) => (step[i] = changes[k]));
      return step;
    }
    step[free[first]] = allowed[first];
    free = free.filter((_, k) => k !== first);
  }
}
