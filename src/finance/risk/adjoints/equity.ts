// The backward sweep of assets under known interest rates. Their spots, cash dividends, correlations, quanto drifts and
// discount factors are here, and each asset's model gives only the adjoint of a step of its logarithm.
import type { Address, Kernel } from "../../../kernel/kernel.js";
import { allocateRows, LANES, ROW_BYTES, rowAt } from "../../../kernel/rows.js";
import { log } from "../../../numerics/elementary.js";
import { type Draws, stepLengths } from "../../../samplers/core/draws.js";
import { average, type RateCurve } from "../../market/curve.js";
import type { ForwardTerms } from "../../market/forward.js";
import { payoutsOn } from "../../models/dividends.js";
import { timeAt } from "../../models/grid.js";
import type { ModelSpec } from "../../models/models.js";
import type { PathAdjoints } from "../../models/path-adjoints.js";
import type { InputPath } from "../inputs.js";
import { type SetUp, setUpTable, type SetUpTable } from "../set-up.js";
import type { Sink } from "../sinks.js";
import type { SchemeAdjoint } from "./adjoint.js";
import { correlationAdjoint } from "./correlation.js";

/** One asset in a block of paths. */
export interface AssetBlock {
  kernel: Kernel;
  count: number;
  logs: Address;
  /** The matrix of its variance, if its model has a second factor. */
  hidden: Address | undefined;
  /** The derivatives by the asset's logarithm at the end of the step. A step turns them into those at its start. */
  byLog: Address;
}

/** What one step of one asset reads and writes beside its block. */
export interface AssetStep {
  step: number;
  /** The normals of the asset's own Brownian motion, and of its model's second one. */
  normals: Address;
  second: Address;
  /** The derivatives by the step's variance, if a bridge has used it. */
  byVariance: Address | undefined;
  /** Where to write the derivatives by `normals`, if they are wanted. */
  byNormal: Address | undefined;
}

export interface AssetAdjoint {
  /** The Brownian motions of its model. */
  factors: 1 | 2;
  noisy?: boolean;
  /** Returns the function that takes one step back. Steps come from the last to the first. */
  open(block: AssetBlock, sink: Sink): (step: AssetStep) => void;
  tabulated?(): Iterable<string | undefined>;
  /** `name` is a field of the asset's model, or `"time"`. */
  isSingular?(name: unknown): boolean;
}

/** One asset of a model. */
export interface AssetOf<Spec = ForwardTerms> {
  /** Its own model, out of the whole one or a bumped copy. */
  in(spec: ModelSpec): Spec;
  index: number;
  /** The path of its own model. */
  path: InputPath;
}

/** The fields of a model of assets that are not any one asset's. */
interface Shared {
  rate: RateCurve;
  quanto?: readonly number[];
}

function logDiscount(rate: RateCurve, time: number): number {
  return -average(rate, 0, time) * time;
}

/** `assets` and their `adjoints` are in the order of the model's spots. */
export function equityAdjoint(
  base: SetUp,
  assets: readonly AssetOf[],
  adjoints: readonly AssetAdjoint[],
): SchemeAdjoint {
  const sharedIn = (spec: ModelSpec): Shared => spec as unknown as Shared;
  const { times } = base;
  const { quanto } = sharedIn(base.spec);
  const rootDts = stepLengths(times).map(Math.sqrt);
  const correlation = assets.length > 1 ? correlationAdjoint(base, assets.length) : undefined;
  // Each asset's own normals come first in a step, and then the second ones of the models that have them.
  let factors = assets.length;
  let hidden = 0;
  const places = adjoints.map((each) => (each.factors === 2 ? { second: factors++, hidden: hidden++ } : undefined));

  const rateOf = (spec: ModelSpec): [RateCurve] => [sharedIn(spec).rate];
  const deflators = setUpTable(base, rateOf, (times, rate) => times.map((time) => logDiscount(rate, time)));
  const bonds = new Map<string, SetUpTable>();
  const tables = assets.map((asset, i) => ({
    payouts: payoutsOn(times, asset.in(base.spec).dividends),
    spot: setUpTable(
      base,
      (spec) => [asset.in(spec).spot],
      (_, spot) => [log(spot)],
    ),
    amounts: setUpTable(
      base,
      (spec) => [asset.in(spec).dividends],
      (times, dividends) => payoutsOn(times, dividends).map(({ amount }) => amount),
    ),
    drifts:
      quanto &&
      setUpTable(
        base,
        (spec) => [sharedIn(spec).quanto![i]],
        (times, drift) => stepLengths(times).map((dt) => -drift * Math.sqrt(dt)),
      ),
  }));

  /** A matrix with a row for each step and asset: the normals that its model was given. */
  function normalsOf(kernel: Kernel, { brownian, count }: Draws): { matrix: Address; stride: number } {
    if (!correlation && !quanto?.[0]) return { matrix: brownian, stride: factors };
    const matrix = allocateRows(kernel, times.length * assets.length);
    for (const [step, rootDt] of rootDts.entries()) {
      const [from, to] = [rowAt(brownian, step * factors), rowAt(matrix, step * assets.length)];
      if (correlation)
        kernel.wasm.multiplyLinesLower(correlation.factor.address(kernel), assets.length, from, to, ROW_BYTES, count);
      quanto?.forEach(
        (drift, i) =>
          drift && kernel.wasm.affineBlock(rowAt(correlation ? to : from, i), rowAt(to, i), count, 1, -drift * rootDt),
      );
    }
    return { matrix, stride: assets.length };
  }

  function sweep({ paths, states, variances, deflators: byDeflator }: PathAdjoints, draws: Draws, sink: Sink): void {
    const { kernel, count, data } = paths;
    const { wasm } = kernel;
    const discounts = sink.open(deflators);
    for (let row = 1; discounts && row <= data.steps; row++) {
      const slopes = byDeflator.at(row);
      if (slopes !== undefined) discounts.add(row - 1, slopes);
    }

    const { matrix, stride } = normalsOf(kernel, draws);
    const loadings = correlation && sink.open(correlation.table);
    const [byLog, scratch] = [allocateRows(kernel), allocateRows(kernel)];
    for (const [asset, { payouts, spot, amounts, drifts }] of tables.entries()) {
      const [logs, place] = [data.states[asset], places[asset]];
      const [cash, drift] = [sink.open(amounts), drifts && sink.open(drifts)];
      const stepBack = adjoints[asset].open(
        { kernel, count, logs, hidden: place && data.hidden![place.hidden], byLog },
        sink,
      );
      const byNormal = loadings || drift ? scratch : undefined;
      kernel.view(byLog, LANES).fill(0);
      for (let row = data.steps, payout = payouts.length - 1; ; row--) {
        const own = states[asset].at(row);
        if (own !== undefined) wasm.addScaledBlock(own, byLog, count, 1);
        if (row === 0) break;
        if (payouts[payout]?.row === row) {
          wasm.dividendAdjoint(rowAt(logs, row), byLog, scratch, count, data.spots[asset], payouts[payout].amount);
          cash?.add(payout, scratch);
          payout--;
        }
        const step = row - 1;
        const independent = rowAt(draws.brownian, step * factors);
        const [normals, second] = [rowAt(matrix, step * stride + asset), rowAt(independent, place?.second ?? 0)];
        stepBack({ step, normals, second, byVariance: variances[asset].at(step), byNormal });
        drift?.add(step, scratch);
        for (let j = 0; loadings && j <= asset; j++)
          loadings.add(asset * assets.length + j, scratch, rowAt(independent, j));
      }
      sink.open(spot)?.add(0, byLog);
    }
  }

  return {
    sweep,
    noisy: adjoints.some(({ noisy }) => noisy),
    bond(row, tenor, slopes, _, sink) {
      const key = `${row} ${tenor}`;
      const logPrice = (times: readonly number[], rate: RateCurve): number[] => [
        logDiscount(rate, timeAt(times, row) + tenor) - logDiscount(rate, timeAt(times, row)),
      ];
      if (!bonds.has(key)) bonds.set(key, setUpTable(base, rateOf, logPrice));
      sink.open(bonds.get(key)!)?.add(0, slopes);
    },
    tabulated: () => [...(correlation?.keys() ?? []), ...adjoints.flatMap((each) => [...(each.tabulated?.() ?? [])])],
    isSingular(path) {
      if (path[0] === "correlation") return correlation?.isSingular ?? false;
      if (path[0] === "time") return adjoints.some((each) => each.isSingular?.("time"));
      return path[0] === "assets"
        ? !!adjoints[path[1] as number].isSingular?.(path[2])
        : !!adjoints[0].isSingular?.(path[0]);
    },
  };
}
