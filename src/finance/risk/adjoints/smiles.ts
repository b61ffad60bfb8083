// The derivatives by a local volatility that is made of straight pieces: a grid, or the fit to an implied surface.
import { SmileReading, SmileStep } from "../../../generated/kernel-layouts.js";
import { type Address, byteAt } from "../../../kernel/address.js";
import { allocateRows, rowAt } from "../../../kernel/rows.js";
import { log } from "../../../numerics/elementary.js";
import { addScaled } from "../../../numerics/linalg/matrix.js";
import { carry, type ForwardTerms } from "../../market/forward.js";
import { nearbySmiles, pullBack } from "../../market/implied/fit-derivatives.js";
import { localSurfaceOf } from "../../market/implied/local-surface.js";
import type { ImpliedSurface } from "../../market/implied/quotes.js";
import { PIECE_DOUBLES, writePieces } from "../../market/smiles.js";
import type { VolatilityGrid } from "../../market/volatility-surface.js";
import { overSteps } from "../../models/grid.js";
import { bracket, gridSurface, impliedSurface, type SmileSteps } from "../../models/local-surfaces.js";
import { keyOf } from "../inputs.js";
import { inputTable, type SetUp, setUpTable, type SetUpTable } from "../set-up.js";
import type { Sink } from "../sinks.js";
import type { AssetBlock, AssetOf } from "./equity.js";

export interface LocalAsset extends ForwardTerms {
  volatility?: string | VolatilityGrid;
  impliedVolatility?: ImpliedSurface;
  parameters?: Readonly<Record<string, number>>;
}

/** A local volatility, as the backward sweep of one block sees it. */
interface SurfaceRows {
  /** Fills these two rows for a step: the volatility, and its derivative by the logarithm of the price. */
  read(step: number): void;
  volatilities: Address;
  slopes: Address;
  /** Takes the derivatives by the volatility that was last read on to the surface's tables. */
  add(step: number, byVolatility: Address): void;
}

export interface SurfaceAdjoint {
  open(block: AssetBlock, sink: Sink): SurfaceRows;
  tabulated?(): readonly (string | undefined)[];
}

function doublesOf(knots: number): number {
  return PIECE_DOUBLES * (knots + 1);
}

/** The transpose of `writePieces`: from the derivatives by a smile's pieces to those by its value at each knot. */
function byKnots(byPieces: Float64Array, points: readonly number[]): Float64Array {
  const out = new Float64Array(points.length);
  out[0] = byPieces[0];
  points.forEach((point, i) => {
    const [byValue, bySlope] = byPieces.subarray(PIECE_DOUBLES * (i + 1));
    out[i] += byValue;
    if (i + 1 === points.length) return;
    const tilt = (bySlope - byValue * point) / (points[i + 1] - point);
    out[i] -= tilt;
    out[i + 1] += tilt;
  });
  return out;
}

function readerOf(
  { smiles, table, spot }: SmileSteps,
  { kernel, count, logs }: AssetBlock,
): Omit<SurfaceRows, "add"> & Record<"points" | "places", Address> {
  const [matrix, scratch] = [allocateRows(kernel, SmileReading.Length), kernel.allocate(smiles.longest)];
  const [steps, pieces] = [table.address(kernel), smiles.table.address(kernel)];
  return {
    read: (step: number) =>
      kernel.wasm.readSmile(
        byteAt(steps, step * SmileStep.bytes),
        pieces,
        scratch,
        spot,
        rowAt(logs, step),
        matrix,
        count,
      ),
    volatilities: rowAt(matrix, SmileReading.Volatility),
    slopes: rowAt(matrix, SmileReading.Slope),
    points: rowAt(matrix, SmileReading.Point),
    places: rowAt(matrix, SmileReading.Place),
  };
}

/** The keys of a surface's values, row after row. */
function valueKeys(asset: AssetOf, field: string, rows: readonly (readonly unknown[])[]): string[] {
  const root = keyOf("model", [...asset.path, field, "values"]);
  return rows.flatMap((row, i) => row.map((_, j) => `${root}[${i}][${j}]`));
}

export function gridAdjoint(base: SetUp, asset: AssetOf<LocalAsset>): SurfaceAdjoint {
  const own = asset.in(base.spec);
  const grid = own.volatility as VolatilityGrid;
  const { spots, values } = grid;
  const steps = gridSurface(grid, own).smileSteps!(base.times);
  const width = doublesOf(spots.length);
  // The first step has a smile of its own after the lines, since the passing of time moves its middle in the calendar.
  const firstStep = width * values.length;
  function mixFirst(pieces: Float64Array, { line, share }: ReturnType<typeof bracket>, transposed: boolean): void {
    for (const [at, weight] of [
      [line, 1 - share],
      [line + 1, share],
    ]) {
      const [from, to] = [pieces.subarray(width * at, width * (at + 1)), pieces.subarray(firstStep)];
      if (weight !== 0) addScaled(transposed ? from : to, transposed ? to : from, weight);
    }
  }
  let nodes: SetUpTable | undefined;
  const nodeTable = (): SetUpTable => (nodes ??= inputTable(valueKeys(asset, "volatility", values)));
  const table: SetUpTable = {
    size: firstStep + width,
    partsOf: (spec) => [asset.in(spec).volatility],
    numbersOf({ spec, times }) {
      const bumped = asset.in(spec).volatility as VolatilityGrid;
      const pieces = new Float64Array(firstStep + width);
      bumped.values.forEach((line, i) => writePieces(pieces.subarray(width * i), spots, line));
      mixFirst(pieces, bracket(bumped.times, times[0] / 2), false);
      return pieces;
    },
    pullBack(adjoints, adjointsOf) {
      mixFirst(adjoints, steps.choices[0], true);
      values.forEach((_, i) =>
        adjointsOf(nodeTable()).set(byKnots(adjoints.subarray(width * i), spots), i * spots.length),
      );
    },
  };
  return {
    tabulated: () => nodeTable().keys!,
    open(block, sink) {
      const [{ places, points, ...rows }, pieces] = [readerOf(steps, block), sink.open(table)];
      function add(step: number, byVolatility: Address): void {
        const { line, share } = step === 0 ? { line: values.length, share: 0 } : steps.choices[step];
        pieces?.addToPieces(width * line, places, byVolatility, points, 1 - share);
        if (share !== 0) pieces?.addToPieces(width * (line + 1), places, byVolatility, points, share);
      }
      return { ...rows, add };
    },
  };
}

/** A quote keeps its strike as the spot and the curves move, so they change the fitted smiles too. */
export function impliedAdjoint(base: SetUp, asset: AssetOf<LocalAsset>): SurfaceAdjoint {
  const own = asset.in(base.spec);
  const quotes = own.impliedVolatility!;
  const fit = localSurfaceOf(quotes, own);
  const steps = impliedSurface(quotes, own).smileSteps!(base.times);
  const starts = fit.fitted.reduce((all, { smile }) => [...all, all.at(-1)! + doublesOf(smile.knots.length)], [0]);
  const size = starts.at(-1)!;
  const rowStarts = quotes.values.reduce((all: number[], row) => [...all, all.at(-1)! + row.length], [0]);
  const quoteTable = inputTable(valueKeys(asset, "impliedVolatility", quotes.values));
  const byTerms: SetUpTable = {
    size,
    partsOf: (spec) =>
      (["spot", "rate", "dividend", "dividends", "impliedVolatility"] as const).map((name) => asset.in(spec)[name]),
    numbersOf({ spec }) {
      const [pieces, bumped] = [new Float64Array(size), asset.in(spec)];
      for (const [i, { knots, volatilities }] of nearbySmiles(fit, bumped.impliedVolatility!, bumped).entries()) {
        writePieces(pieces.subarray(starts[i]), knots, volatilities);
      }
      return pieces;
    },
  };
  const table: SetUpTable = {
    ...byTerms,
    pullBack(adjoints, adjointsOf) {
      adjointsOf(byTerms).set(adjoints);
      const byQuote = pullBack(
        fit,
        fit.fitted.map(({ smile }, i) => byKnots(adjoints.subarray(starts[i]), smile.knots)),
      );
      const out = adjointsOf(quoteTable);
      fit.market.slices.forEach(({ row, quotes }, i) =>
        quotes.forEach(({ column }, j) => (out[rowStarts[row] + column] = byQuote[i][j])),
      );
    },
  };
  // The smiles are read at log S less these.
  const offsetTable = setUpTable(
    base,
    (spec) => [asset.in(spec).spot, asset.in(spec).rate, asset.in(spec).dividend],
    (times, spot, rate, dividend) => overSteps(times, (from) => log(spot) + carry({ rate, dividend }, 0, from)),
  );
  return {
    tabulated: () => quoteTable.keys!,
    open(block, sink) {
      const { places, points, ...rows } = readerOf(steps, block);
      const [pieces, offsets] = [sink.open(table), sink.open(offsetTable)];
      function add(step: number, byVolatility: Address): void {
        pieces?.addToPieces(starts[steps.choices[step].family], places, byVolatility, points, 1);
        offsets?.add(step, byVolatility, rows.slopes, -1);
      }
      return { ...rows, add };
    },
  };
}
