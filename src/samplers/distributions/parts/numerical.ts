// Bulk inversion by PINV, in a variable where the density has no pole and no heavy tail.
import { clamp } from "../../../numerics/basic.js";
import { sinh } from "../../../numerics/elementary.js";
import { pinvTableOf } from "../../density/pinv-table.js";
import { exponentiate } from "./closed-form.js";
import { type Bounds, type InPlace, type Definition, logPdfAt, type Probabilities } from "./definition.js";
import { asinh, logHypot1, logRatio } from "./logs.js";

/** A variable s that rises with x. */
export interface Variable {
  /** The log-density of s, up to a constant. */
  logPdf(s: number): number;
  /** At or near its peak. */
  mode: number;
  fromValue(x: number): number;
  /** Turns each s into its x. */
  toValues?: InPlace;
}

export function byPinv(support: Bounds, { logPdf, mode, fromValue, toValues }: Variable): Definition["inversion"] {
  return ([min, max] = support) => {
    const domain = [fromValue(min), fromValue(max)] as const;
    const table = pinvTableOf(logPdf, domain, clamp(mode, domain));
    return (kernel, uniforms, out, count) => {
      table.invert(kernel, uniforms, out, count);
      toValues?.(kernel, out, count);
    };
  };
}

/** x itself. */
export function plainVariable(logPdf: Variable["logPdf"], mode: number): Variable {
  return { logPdf, mode, fromValue: (x) => x };
}

/** s = power · log(x / centre), for a positive power. */
export function logVariable(logPdf: Variable["logPdf"], mode: number, centre: number, power = 1): Variable {
  return {
    logPdf,
    mode,
    fromValue: (x) => power * logRatio(x, centre),
    toValues: (kernel, block, count) => exponentiate(kernel, block, count, 1 / power, centre),
  };
}

/** s = asinh x, for a distribution around 0 with long tails. */
export function asinhVariable(definition: Probabilities): Variable {
  return {
    logPdf(s) {
      const x = sinh(s);
      return Number.isFinite(x) ? logPdfAt(definition, x) + logHypot1(x) : -Infinity;
    },
    mode: 0,
    fromValue: asinh,
    toValues: ({ wasm }, block, count) => wasm.sinhDraws(block, count),
  };
}
