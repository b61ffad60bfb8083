import * as v from "valibot";
import { invalid } from "../../errors.js";
import { log, square } from "../../numerics/elementary.js";
import { swapped, type Tails } from "../../numerics/tails.js";
import { closedForm } from "./parts/closed-form.js";
import { type Definition, extend, type Probabilities } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { methodFields, orderedBounds, positionField } from "./parts/fields.js";

export const triangularSchema = v.strictObject({
  /** Within ±1e100. */
  min: positionField,
  /** The peak, from `min` to `max`. */
  mode: positionField,
  /** Above `min`, and within ±1e100. */
  max: positionField,
  ...methodFields,
});

export type TriangularOptions = v.InferInput<typeof triangularSchema>;

function defineTriangular(min: number, mode: number, max: number): Definition {
  const [width, rise, fall] = [max - min, mode - min, max - mode];
  const pdf = (x: number): number => (2 / width) * (x === mode ? 1 : x < mode ? (x - min) / rise : (max - x) / fall);
  /** The tails at a point on the side of length `near`, this far from the end and from the peak. */
  const tailsOnSide = (fromEnd: number, fromPeak: number, near: number, far: number): Tails => ({
    lower: (fromEnd / near) * (fromEnd / width),
    upper: Math.min(1, (far + fromPeak * (1 + fromEnd / near)) / width),
  });
  const definition: Probabilities = {
    support: [min, max],
    pdf,
    logPdf: (x) => log(pdf(x)),
    tails: (x) =>
      x < mode ? tailsOnSide(x - min, mode - x, rise, fall) : swapped(tailsOnSide(max - x, x - mode, fall, rise)),
  };
  return extend(definition, {
    quantile({ lower, upper }) {
      const isRising = lower <= upper ? lower < rise / width : upper > fall / width;
      // Each distance from an end is taken from the tail that has the digits.
      const distance = (tail: number, rest: number, near: number, far: number, isNear: boolean): number =>
        isNear ? width * Math.sqrt(tail * (near / width)) : (near + tail * far) / (1 + Math.sqrt(rest * (far / width)));
      return lower <= upper
        ? min + distance(lower, upper, rise, fall, isRising)
        : max - distance(upper, lower, fall, rise, !isRising);
    },
    moments: () => ({ mean: (min + mode + max) / 3, variance: (square(width) + square(rise) + square(fall)) / 36 }),
    inversion: closedForm(definition, ({ wasm }, block, count, upper) => {
      if (upper) wasm.triangularQuantiles(block, count, max, min, fall / width);
      else wasm.triangularQuantiles(block, count, min, max, rise / width);
      wasm.clampDraws(block, count, min, max);
    }),
  });
}

/** The triangular distribution. */
export function triangular(options: TriangularOptions): Distribution {
  return createDistribution("triangular", triangularSchema, options, ({ mode, ...ends }) => {
    const [min, max] = orderedBounds("triangular", ends);
    if (mode < min || mode > max) throw invalid("triangular.mode", mode, `from min to max, ${min} to ${max}`);
    return defineTriangular(min, mode, max);
  });
}
