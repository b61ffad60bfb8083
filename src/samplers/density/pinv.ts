import * as v from "valibot";
import { invalid } from "../../errors.js";
import { type Address, type Kernel, kernel } from "../../kernel/kernel.js";
import { exp, log } from "../../numerics/elementary.js";
import { type Rng, streamOf } from "../../random/rng.js";
import type { Warning } from "../../statistics/estimate.js";
import { real } from "../../validation/fields.js";
import { parseOptions, parseValue } from "../../validation/parse.js";
import type { SamplerSpec } from "../core/sampler.js";
import { boundsOf, Density, densityFields, type Interval, intervalField, intervalToJSON } from "./density.js";
import { type Invertible, InvertingSampler } from "./inverting-sampler.js";
import { DEFAULT_U_ERROR, PinvTable } from "./pinv-table.js";
import { surveyDensity } from "./survey.js";

/** The largest u-error that may be asked for, and that a truncation may inflate it to. */
export const COARSEST_U_ERROR = 1e-5;

const schema = v.strictObject({
  ...densityFields,
  /** The largest |u − F(quantile(u))| allowed, from 1e-13 to 1e-5. Default: 1e-10. */
  uError: v.optional(real({ min: 1e-13, max: COARSEST_U_ERROR }), DEFAULT_U_ERROR),
  /** An interval to keep the draws in, as the method `truncate` does. */
  truncate: v.optional(intervalField()),
});

export type PinvOptions = v.InferInput<typeof schema>;

/** What the set-up found. */
export interface PinvInfo {
  /** The u-error measured. It passes the one asked for only after `truncate`, or where one ulp of x holds more mass. */
  readonly uError: number;
  /** The number of polynomials. */
  readonly intervals: number;
  /** The interval that draws come from. Each tail beyond it holds at most a hundredth of the u-error. */
  readonly support: readonly [number, number];
  /** The modes that the search found in the support, roughly placed. */
  readonly modes: readonly number[];
  /** The area under the density as it was given, and its logarithm, which cannot overflow. */
  readonly area: number;
  readonly logArea: number;
  /** `density-cliff`, if a function drops to zero where it still has mass. */
  readonly warnings: readonly Warning[];
}

/** A sampler by numerical inversion. */
export interface Pinv extends Invertible {
  readonly info: PinvInfo;
  /** The same distribution within an interval, with no new set-up. The u-error is divided by the interval's probability. */
  truncate(interval: Interval): Pinv;
}

export class PinvSampler extends InvertingSampler implements Pinv {
  readonly info: PinvInfo;
  /** The table's probabilities below the window and inside it. */
  private readonly below: number;
  private readonly inside: number;

  constructor(
    private readonly density: Density,
    private readonly uError: number,
    private readonly table: PinvTable,
    private readonly window?: readonly [number, number],
  ) {
    super();
    const lower = Math.max(table.support[0], window?.[0] ?? -Infinity);
    const upper = Math.min(table.support[1], window?.[1] ?? Infinity);
    this.below = lower > table.support[0] ? table.cdf(lower) : 0;
    this.inside = table.cdf(upper) - this.below;
    if (this.inside < 1 && !(table.uError <= COARSEST_U_ERROR * this.inside)) {
      const least = (table.uError / COARSEST_U_ERROR).toPrecision(2);
      const expected = `an interval of probability at least ${least} (for a rarer one, give it as the domain)`;
      throw invalid("truncate", window, expected);
    }
    const logArea = table.logArea + log(this.inside);
    this.info = Object.freeze({
      uError: table.uError / this.inside,
      intervals: table.intervals,
      support: Object.freeze([lower, upper] as const),
      modes: table.modes.filter((x) => x >= lower && x <= upper),
      area: exp(logArea),
      logArea,
      warnings: table.warnings,
    });
  }

  invert(kernel: Kernel, uniforms: Address, out: Address, count: number): void {
    if (this.window) kernel.wasm.affineBlock(uniforms, out, count, this.inside, this.below);
    this.table.invert(kernel, this.window ? out : uniforms, out, count, this.info.support);
  }

  protected override sampleOne(rng: Rng): number {
    return this.table.drawOne(kernel(), streamOf(rng), this.info.support, this.inside, this.below);
  }

  protected probabilityUpTo(x: number): number {
    return Math.max(0, Math.min(1, (this.table.cdf(x) - this.below) / this.inside));
  }

  truncate(interval: Interval): Pinv {
    const [lower, upper] = boundsOf(parseValue(intervalField(), interval, "truncate"));
    const [from, to] = this.window ?? [lower, upper];
    if (lower >= to || upper <= from) throw invalid("truncate", interval, `an interval that overlaps [${from}, ${to}]`);
    return new PinvSampler(this.density, this.uError, this.table, [Math.max(from, lower), Math.min(to, upper)]);
  }

  toJSON(): SamplerSpec {
    const { density, uError, window } = this;
    return { type: "pinv", ...density.toJSON(), uError, ...(window && { truncate: intervalToJSON(window) }) };
  }
}

/**
 * A sampler that inverts a density's distribution function numerically (Derflinger, Hörmann and Leydold 2010). The
 * density may have several modes, jumps and integrable poles.
 */
export function pinv(options: PinvOptions): Pinv {
  const { uError, truncate, ...fields } = parseOptions(schema, options, "pinv");
  const density = new Density(fields, "pinv");
  return new PinvSampler(
    density,
    uError,
    new PinvTable(surveyDensity(density, uError), uError),
    truncate && boundsOf(truncate),
  );
}
