// The three ways to give a local volatility: an expression, a grid, or the implied volatilities that it must reprice.
import { invalid } from "../../errors.js";
import { compileExpressions, freeVariables, parseExpression } from "../../expression/index.js";
import { SmileStep } from "../../generated/kernel-layouts.js";
import { type Address, byteAt } from "../../kernel/address.js";
import type { Kernel } from "../../kernel/kernel.js";
import { allocateRows, LANES, ROW_BYTES, rowAt } from "../../kernel/rows.js";
import { packStructs } from "../../kernel/struct.js";
import { Table } from "../../kernel/table.js";
import { log } from "../../numerics/elementary.js";
import { dot } from "../../numerics/linalg/vectors.js";
import { countUpTo } from "../../numerics/sorted.js";
import { stepLengths } from "../../samplers/core/draws.js";
import { isZeroTree } from "../market/coefficients.js";
import { MAX_VOLATILITY } from "../market/fields.js";
import { carry, type ForwardTerms } from "../market/forward.js";
import { type LocalSurface, localSurfaceOf } from "../market/implied/local-surface.js";
import { atTheMoney, type ImpliedSurface } from "../market/implied/quotes.js";
import { stepDensities } from "../market/implied/step-density.js";
import { type SmileChoice, SmileTable } from "../market/smiles.js";
import { surfaceScope, type VolatilityGrid } from "../market/volatility-surface.js";
import { horizonOf, MOST_DEFAULT_STEPS, onLadder, timeAt } from "./grid.js";
import type { PathRequest } from "./model.js";

/** What stands for today. Steps read the surface at their middles, so one like 1 / √t is sound. */
const ONE_DAY = 1 / 365;

/** The matrices of one block of paths. Without `keepsVariances`, `variances` is one row that every step overwrites. */
export interface LocalRows {
  count: number;
  normals: Address;
  logs: Address;
  variances: Address;
  keepsVariances: boolean;
}

/** Takes Euler's steps from row `from` of the logarithms to row `to`. */
export type EulerSteps = (kernel: Kernel, rows: LocalRows, from: number, to: number) => void;

/** A surface of smiles on one grid: the smile of each step, and its `SmileStep`. `spot` is as in `smilePaths`. */
export interface SmileSteps {
  smiles: SmileTable;
  spot: number;
  choices: SmileChoice[];
  table: Table;
}

/** A local volatility, under one spot and one set of curves. */
export interface Surface {
  /** Whether it is zero everywhere, and whether it is the same everywhere. */
  zero: boolean;
  level: boolean;
  /** The times at which it jumps. */
  knots: readonly number[];
  /** The volatility at today's spot. */
  today(): number;
  defaultSteps(horizon: number): number;
  /** The steps a year that it wants before each date, where that is more in some spans than in others. */
  density?(request: PathRequest): (end: number) => number;
  /** A guess at the nanoseconds of a step. */
  stepCost: number;
  stepper(times: readonly number[]): EulerSteps;
  /** Set if it is made of straight pieces. */
  smileSteps?(times: readonly number[]): SmileSteps;
}

function usualSteps(horizon: number): number {
  return Math.max(128, 64 * horizon);
}

/** `text` is in the spot `S` and the time `t`. */
export function expressionSurface(
  text: string,
  parameters: Readonly<Record<string, number>> | undefined,
  terms: ForwardTerms,
): Surface {
  const scope = surfaceScope(parameters);
  const tree = parseExpression(text, scope);
  const program = compileExpressions(tree, scope.variables);
  const today = program.evaluate(terms.spot, ONE_DAY);
  if (!(today >= 0 && today <= MAX_VOLATILITY)) {
    throw invalid(scope.field, today, `from 0 to ${MAX_VOLATILITY} at today's spot`, "invalid-expression");
  }
  return {
    zero: isZeroTree(tree),
    level: freeVariables(tree).length === 0,
    knots: [],
    today: () => today,
    defaultSteps: usualSteps,
    stepCost: 12,
    stepper(times) {
      const carries = times.map((time, step) => carry(terms, timeAt(times, step), time));
      return (kernel, { count, normals, logs, variances, keepsVariances }, from, to) => {
        const [levels, middles] = [allocateRows(kernel), allocateRows(kernel)];
        for (let step = from; step < to; step++) {
          const [start, end] = [timeAt(times, step), times[step]];
          const [row, volatilities] = [rowAt(logs, step), rowAt(variances, keepsVariances ? step : 0)];
          kernel.wasm.expRows(row, levels, 1, count, terms.spot);
          kernel.view(middles, LANES).fill((start + end) / 2);
          program.evaluateBlock(kernel, [levels, middles], [volatilities], count);
          const rootDt = Math.sqrt(end - start);
          kernel.wasm.localVolatilityStep(row, volatilities, rowAt(normals, step), count, carries[step], rootDt);
        }
      };
    },
  };
}

/** `smileOf` gives a step's smile, and what turns log(S / S(0)) into its coordinate. `spot` is as in `smilePaths`. */
function stepsOn(
  smiles: SmileTable,
  terms: ForwardTerms,
  spot: number,
  times: readonly number[],
  smileOf: (from: number, to: number) => SmileChoice & { offset: number },
): SmileSteps {
  const choices = times.map((to, step) => smileOf(timeAt(times, step), to));
  const steps = choices.map((choice, step) => {
    const [from, to] = [timeAt(times, step), times[step]];
    return {
      offset: choice.offset,
      carry: carry(terms, from, to),
      rootDt: Math.sqrt(to - from),
      ...smiles.lookupOf(choice),
    };
  });
  return { smiles, spot, choices, table: new Table(packStructs(SmileStep, steps)) };
}

function smileStepper({ smiles, spot, table: stepTable }: SmileSteps): EulerSteps {
  return (kernel, { count, normals, logs, variances, keepsVariances }, from, to) =>
    kernel.wasm.smilePaths(
      byteAt(stepTable.address(kernel), from * SmileStep.bytes),
      to - from,
      smiles.table.address(kernel),
      kernel.allocate(smiles.longest),
      spot,
      rowAt(normals, from),
      rowAt(logs, from),
      rowAt(variances, keepsVariances ? from : 0),
      keepsVariances ? ROW_BYTES : 0,
      count,
    );
}

/** The entry of a rising list at or before `x`, and the share of the way to the next. It is level beyond the ends. */
export function bracket(points: readonly number[], x: number): { line: number; share: number } {
  const line = Math.max(countUpTo(points, x) - 1, 0);
  const inside = x > points[line] && line + 1 < points.length;
  return { line, share: inside ? (x - points[line]) / (points[line + 1] - points[line]) : 0 };
}

/** Linear in the spot and in time. */
export function gridSurface({ times: lineTimes, spots, values }: VolatilityGrid, terms: ForwardTerms): Surface {
  const level = values.every((row) => row.every((value) => value === values[0][0]));
  const mixed = ({ line, share }: ReturnType<typeof bracket>, at: (line: number) => number): number =>
    share === 0 ? at(line) : at(line) + share * (at(line + 1) - at(line));
  let smiles: SmileTable | undefined;
  return {
    zero: level && values[0][0] === 0,
    level,
    knots: [],
    today: () => mixed(bracket(lineTimes, ONE_DAY), (i) => mixed(bracket(spots, terms.spot), (j) => values[i][j])),
    defaultSteps: usualSteps,
    stepCost: 3,
    stepper(times) {
      return smileStepper(this.smileSteps!(times));
    },
    smileSteps(times) {
      smiles ??= new SmileTable([{ knots: spots.map(log), points: spots, lines: values }]);
      const offset = log(terms.spot);
      return stepsOn(smiles, terms, terms.spot, times, (from, to) => ({
        family: 0,
        offset,
        ...bracket(lineTimes, (from + to) / 2),
      }));
    },
  };
}

/** Dupire's local volatility, which is fitted only when it is first needed. */
export function impliedSurface(quotes: ImpliedSurface, terms: ForwardTerms): Surface {
  let built: LocalSurface | undefined;
  const local = (): LocalSurface => (built ??= localSurfaceOf(quotes, terms));
  return {
    zero: false,
    level: false,
    knots: quotes.times,
    today: () => atTheMoney(local().market.slices[0]),
    defaultSteps: usualSteps,
    density(request) {
      const horizon = horizonOf(request);
      const first = request.dates.reduce((least, date) => Math.min(least, date), horizon);
      const densities = stepDensities(local(), first, horizon);
      const ends = [
        ...local()
          .market.slices.slice(0, densities.length - 1)
          .map(({ expiry }) => expiry),
        horizon,
      ];
      const spans = stepLengths(ends);
      const share = Math.min(MOST_DEFAULT_STEPS / dot(densities, spans), 1);
      const perYear = spans.map((span, i) => onLadder(share * densities[i] * span) / span);
      return (end) => perYear[ends.findIndex((expiry) => end <= expiry)];
    },
    stepCost: 2,
    stepper(times) {
      return smileStepper(this.smileSteps!(times));
    },
    smileSteps(times) {
      const { smiles, market } = local();
      const expiries = market.slices.slice(0, -1).map(({ expiry }) => expiry);
      return stepsOn(smiles, terms, 0, times, (from, to) => ({
        family: countUpTo(expiries, (from + to) / 2),
        line: 0,
        share: 0,
        offset: -carry(terms, 0, from),
      }));
    },
  };
}
