// Generalised adaptive rejection sampling (Martino and Míguez 2010, 2011 and 2011b).
import * as v from "valibot";
import { invalid } from "../../errors.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { exp, log1p } from "../../numerics/elementary.js";
import { flag, oneOf, real } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { type Sampler, type SamplerSpec, ScalarSampler } from "../core/sampler.js";
import { boundsOf } from "../density/density.js";
import { RejectionLoop } from "../density/rejection-loop.js";
import { distributionField, type NamedDistribution } from "../distributions/parts/distribution.js";
import { envelopesScheme, linesScheme } from "./exponential-hats.js";
import { GarsHat, MAX_INTERVALS } from "./hat.js";
import { HatTable } from "./hat-table.js";
import { keptFactorScheme } from "./kept-factor.js";
import type { HatConstruction } from "./piece.js";
import { Potential, potentialFields } from "./potential.js";
import { ratioOfUniformsScheme } from "./ratio-of-uniforms.js";
import { supportOf, type Term } from "./term.js";

const SCHEMES = {
  lines: linesScheme,
  envelopes: envelopesScheme,
  "ratio-of-uniforms": ratioOfUniformsScheme,
} satisfies Record<string, (terms: readonly Term[], support: readonly number[]) => HatConstruction>;

/** An adaptive hat starts no looser than this, so that no draw takes thousands of trials. */
const FIRST_ACCEPTANCE = 0.02;
const CELLS_PER_PIECE = 8;

const schema = v.strictObject({
  ...potentialFields,
  /** How the hat is built. `"ratio-of-uniforms"` takes tails as heavy as 1/x². Default: `"lines"`, unless there is a `factor`. */
  method: v.optional(oneOf(["lines", "envelopes", "ratio-of-uniforms"])),
  /** A continuous named distribution whose density multiplies exp(−V), and gives the hat its tails. */
  factor: v.optional(distributionField),
  /** The hat is refined until this share of candidates is accepted: 0.1 to 0.995. Default: 0.98. */
  acceptance: v.optional(real({ min: 0.1, max: 0.995 }), 0.98),
  /** Start from a rough hat and refine it at each rejected point, which suits a few draws. Default: false. */
  adaptive: v.optional(flag(), false),
});
type Options = v.InferOutput<typeof schema>;
export type GarsOptions = v.InferInput<typeof schema>;

/** A hat as it stands. */
export interface GarsInfo {
  method: keyof typeof SCHEMES | "factor";
  /** How many intervals the hat has. */
  intervals: number;
  /** The points between the intervals. They include every root, turn and inflection that was found. */
  points: number[];
  /** The share of candidates that this hat accepts, estimated by quadrature. */
  acceptance: number;
  /** The area under the hat, which is at least the density's. */
  hatArea: number;
  /** The logarithm of `hatArea`, for a density beyond the range of doubles. */
  logHatArea: number;
  /** The candidates that this sampler has tried so far, and the draws that it has made. */
  trials: number;
  draws: number;
}

export interface Gars extends Sampler {
  readonly info: GarsInfo;
}

/** The part of the domain on which a factor has mass. */
function domainUnder(
  { definition: { support, discrete } }: NamedDistribution,
  { domain, method }: Options,
): [number, number] {
  if (method !== undefined) throw invalid("gars.method", method, "left out, since a factor has its own hat of steps");
  const [lower, upper] = boundsOf(domain ?? [null, null]);
  const [from, to] = [Math.max(lower, support[0]), Math.min(upper, support[1])];
  if (discrete) throw invalid("gars.factor", "a discrete distribution", "a continuous distribution");
  if (from >= to)
    throw invalid("gars.domain", [lower, upper], `partly in the factor's support, [${support.join(", ")}]`);
  return [from, to];
}

class GarsSampler extends ScalarSampler implements Gars {
  private readonly potential: Potential;
  private readonly factor: NamedDistribution | undefined;
  private readonly hat: GarsHat;
  private table: HatTable;
  private readonly loop = new RejectionLoop();

  constructor(private readonly options: Options) {
    super();
    const factor = (this.factor = options.factor as NamedDistribution | undefined);
    this.potential = new Potential(factor ? { ...options, domain: domainUnder(factor, options) } : options, "gars");
    const { terms, lower, upper, hints } = this.potential;
    const support = supportOf(terms, lower, upper, hints);
    const scheme = factor
      ? keptFactorScheme(terms, factor.definition)
      : SCHEMES[options.method ?? "lines"](terms, support);
    this.potential.checkCliffs((x) => log1p(Math.abs(x)) + (factor?.logPdf(x) ?? 0));
    this.hat = new GarsHat(this.potential, scheme, support);
    this.hat.refine(options.adaptive ? FIRST_ACCEPTANCE : options.acceptance);
    this.table = this.tableOfHat();
  }

  get info(): GarsInfo {
    const { intervals, acceptance, logArea } = this.hat;
    return {
      method: this.factor ? "factor" : (this.options.method ?? "lines"),
      intervals: intervals.length,
      points: intervals.slice(1).map(({ left }) => left),
      acceptance,
      hatArea: exp(logArea),
      logHatArea: logArea,
      trials: this.loop.trials,
      draws: this.loop.draws,
    };
  }

  private get isAdapting(): boolean {
    return this.hat.acceptance < this.options.acceptance && this.hat.intervals.length < MAX_INTERVALS;
  }

  draw(kernel: Kernel, stream: Address, out: Address, count: number): void {
    this.loop.fill(out, count, 1, (at, missing) => {
      const { isAdapting } = this;
      const tried = isAdapting ? 1 : missing;
      const kept = this.table.trials(kernel, stream, at, tried);
      if (isAdapting && kept === 0) {
        this.hat.adapt(kernel.read(at));
        this.table = this.tableOfHat();
      }
      return { tried, kept };
    });
  }

  /** An adaptive sampler is saved as the ordinary one for its density, whose draws do not depend on earlier ones. */
  toJSON(): SamplerSpec {
    const { method, acceptance } = this.options;
    const hat = this.factor ? { factor: this.factor.toJSON() } : { method: method ?? "lines" };
    return { type: "gars", ...this.potential.toJSON(), ...hat, acceptance };
  }

  private tableOfHat(): HatTable {
    return new HatTable(this.hat, this.potential, this.factor, this.isAdapting ? 1 : CELLS_PER_PIECE);
  }
}

/** Exact draws from exp(−Σ potential(of(x))), which may have several modes. It needs no mode, bound or area. */
export function gars(options: GarsOptions): Gars {
  return new GarsSampler(parseOptions(schema, options, "gars"));
}

/** `gars` for a spec. A job needs draws that do not depend on what a worker drew before. */
export function restoreGars(fields: GarsOptions): Gars {
  if (fields.adaptive) {
    throw invalid("gars.adaptive", fields.adaptive, "false in a spec: call gars() for an adaptive sampler");
  }
  return gars(fields);
}
