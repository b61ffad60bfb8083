// Fields and checks that several distributions share. The ranges keep every draw finite.
import * as v from "valibot";
import { invalid, WasmonteError } from "../../../errors.js";
import { type Field, field, oneOf, real } from "../../../validation/fields.js";
import type { Bounds, Probabilities } from "./definition.js";

const FARTHEST = 1e100;
const SHORTEST_INTERVAL = 1e-100;
/** Counts up to here, and some way past it, are exact in a double. */
export const MAX_COUNT = 1e15;

export const positionField = /* @__PURE__ */ real({ min: -FARTHEST, max: FARTHEST });
export const scaleField = /* @__PURE__ */ real({ min: 1e-100, max: FARTHEST });
export const shapeField = /* @__PURE__ */ real({ min: 1e-60, max: 1e15 });
/** The power with which a heavy tail falls, or another whose inverse a draw is raised to. */
export const powerField = /* @__PURE__ */ real({ min: 0.1, max: 1e6 });
export const chanceField = /* @__PURE__ */ real({ min: 0, max: 1 });

/** An end of an interval. */
const endField: Field<number | null> = /* @__PURE__ */ field(
  { kinds: ["number"], expected: "a number from -1e100 to 1e100, or infinite or null for no bound" },
  (x) => x === null || x === Infinity || x === -Infinity || positionField.accepts(x),
);

export const methodFields = {
  /** `"inversion"` makes each draw the quantile of one uniform. Default: `"auto"`, the distribution's own exact method. */
  method: v.optional(oneOf(["auto", "inversion"])),
};

export const scaleFields = {
  /** From 1e-100 to 1e100. Default: 1. */
  scale: v.optional(scaleField, 1),
};

export const locationScaleFields = {
  /** Within ±1e100. Default: 0. */
  location: v.optional(positionField, 0),
  ...scaleFields,
};

export const boundFields = {
  /** The least value, within ±1e100. Default: no bound, as for `null` and -Infinity. */
  min: v.optional(endField),
  /** The greatest value, within ±1e100. Default: no bound, as for `null` and Infinity. */
  max: v.optional(endField),
};

/** The interval from `min` to `max`, which must be at least 1e-100 long, unless one point will do. */
export function orderedBounds(
  type: string,
  fields: { min?: number | null; max?: number | null },
  onePoint = false,
): Bounds {
  const [min, max] = [fields.min ?? -Infinity, fields.max ?? Infinity];
  if (max - min >= (onePoint ? 0 : SHORTEST_INTERVAL)) return [min, max];
  throw invalid(`${type}.max`, max, `${onePoint ? "at least" : "more than 1e-100 above"} min, which is ${min}`);
}

/** Whether `orderedBounds` would take these as finite ends. It allocates nothing. */
export function isInterval(min: number, max: number): boolean {
  return positionField.accepts(min) && positionField.accepts(max) && max - min >= SHORTEST_INTERVAL;
}

/** Refuses a distribution whose parameters are each in range, but together give it a tail past `limit`. */
export function checkTail(type: string, definition: Probabilities, remedy: string, limit = 1e280): void {
  if (definition.tails(limit).upper < 1e-17) return;
  const message = `${type} with these parameters has draws above ${limit.toExponential()}, its limit. ${remedy}`;
  throw new WasmonteError("limit-exceeded", message, { field: type });
}
