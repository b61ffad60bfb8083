// How the normal steps of a lognormal asset, and the discount factor, move with an input.
import { Table } from "../../kernel/table.js";
import { log } from "../../numerics/elementary.js";
import { stepLengths } from "../../samplers/core/draws.js";
import type { Model, ModelInput } from "../models/model.js";
import { movedTimes, type Position } from "./greek.js";

/** These are smooth closed forms, so a central difference this small is good to about ten digits. */
const NUDGE = 1e-5;

interface StepLaw {
  mean: number;
  deviation: number;
}

function stepLawsOf(model: Model, times: readonly number[], asset: number): StepLaw[] {
  let before = { mean: 0, variance: 0 };
  return times.map((time) => {
    const after = model.logReturn!(asset, time);
    const law = { mean: after.mean - before.mean, deviation: Math.sqrt(after.variance - before.variance) };
    before = after;
    return law;
  });
}

/** Whether every asset is lognormal, and moves at random on every step. */
export function hasNormalSteps({ model, times }: Position): boolean {
  if (!model.logReturn || times.length === 0) return false;
  return model.spots.every((_, asset) => stepLawsOf(model, times, asset).every(({ deviation }) => deviation > 0));
}

/** The first step's law with these slopes, as `StepLaw` in `assembly/finance/risk/greeks.ts`. */
export function firstStepTable({ model, times }: Position, slopes: (deviation: number) => [number, number]): Table {
  const [{ mean, deviation }] = stepLawsOf(model, times.slice(0, 1), 0);
  return new Table(Float64Array.of(mean, deviation, ...slopes(deviation)));
}

/** A nudge must stay well inside the first step, and must not take a tiny volatility through zero. */
function scaleOf({ model, times }: Position, input: ModelInput, asset: number): number {
  if (input !== "volatility") return input === "time" ? times[0] : 1;
  const lengths = stepLengths(times);
  return stepLawsOf(model, times, asset).reduce(
    (least, { deviation }, step) => Math.min(least, (100 * deviation) / Math.sqrt(lengths[step])),
    1,
  );
}

/** Every asset's table of `StepLaw`s for an input of `movedAsset`, and the slope of the last discount factor's logarithm. */
export function slopesOf(
  position: Position,
  input: ModelInput,
  movedAsset: number,
): { tables: Table[]; discountSlope: number } {
  const { model, times } = position;
  const nudge = NUDGE * scaleOf(position, input, movedAsset);
  const ends = [nudge, -nudge].map((by) => ({
    model: position.moved(input, by, movedAsset),
    times: movedTimes(times, input, by),
  }));
  const slope = (up: number, down: number): number => (up - down) / (2 * nudge);

  const tables = model.spots.map((_, asset) => {
    const [up, down] = ends.map((end) => stepLawsOf(end.model, end.times, asset));
    const rows = stepLawsOf(model, times, asset).flatMap(({ mean, deviation }, step) => [
      mean,
      deviation,
      slope(up[step].mean, down[step].mean),
      slope(up[step].deviation, down[step].deviation),
    ]);
    return new Table(Float64Array.from(rows));
  });
  const [upDiscount, downDiscount] = ends.map((end) => log(end.model.discount(end.times[times.length - 1])));
  return { tables, discountSlope: slope(upDiscount, downDiscount) };
}
