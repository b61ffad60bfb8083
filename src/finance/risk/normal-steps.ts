// How the normal steps of a lognormal asset, and the discount factor, move with an input.
import { NormalStep } from "../../generated/kernel-layouts.js";
import { packStructs } from "../../kernel/struct.js";
import { Table } from "../../kernel/table.js";
import { log } from "../../numerics/elementary.js";
import type { Model, ModelInput } from "../models/model.js";
import { movedModel, movedTimes, nudgeOf, type Position } from "./greek.js";

function normalStepsOf(model: Model, times: readonly number[], asset: number): { mean: number; deviation: number }[] {
  let before = { mean: 0, variance: 0 };
  return times.map((time) => {
    const after = model.logReturn!(asset, time);
    const step = { mean: after.mean - before.mean, deviation: Math.sqrt(after.variance - before.variance) };
    before = after;
    return step;
  });
}

/** Whether every asset is lognormal, and moves at random on every step. */
export function hasNormalSteps({ model, times }: Position): boolean {
  if (!model.logReturn || times.length === 0) return false;
  return model.spots.every((_, asset) => normalStepsOf(model, times, asset).every(({ deviation }) => deviation > 0));
}

/** The first step's distribution, with these derivatives of its mean and its deviation. */
export function firstStepTable({ model, times }: Position, slopes: (deviation: number) => [number, number]): Table {
  const [{ mean, deviation }] = normalStepsOf(model, times.slice(0, 1), 0);
  const [meanSlope, deviationSlope] = slopes(deviation);
  return new Table(packStructs(NormalStep, [{ mean, deviation, meanSlope, deviationSlope }]));
}

/** The one asset's `NormalStep`s for an input, and the slope of the last discount factor's logarithm. */
export function slopesOf(position: Position, input: ModelInput): { steps: Table; discountSlope: number } {
  const nudge = nudgeOf(position, input, 0);
  const [up, down] = [nudge, -nudge].map((by) => {
    const [model, times] = [movedModel(position, input, by, 0), movedTimes(position.times, input, by)];
    return { steps: normalStepsOf(model, times, 0), logDiscount: log(model.discount(times[times.length - 1])) };
  });
  const steps = normalStepsOf(position.model, position.times, 0).map(({ mean, deviation }, step) => ({
    mean,
    deviation,
    meanSlope: (up.steps[step].mean - down.steps[step].mean) / (2 * nudge),
    deviationSlope: (up.steps[step].deviation - down.steps[step].deviation) / (2 * nudge),
  }));
  return {
    steps: new Table(packStructs(NormalStep, steps)),
    discountSlope: (up.logDiscount - down.logDiscount) / (2 * nudge),
  };
}
