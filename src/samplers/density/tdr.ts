// Transformed density rejection: exact draws from any T-concave density.
import * as v from "valibot";
import { invalid } from "../../errors.js";
import { doubleAt, NO_ADDRESS } from "../../kernel/address.js";
import { type Address, type Kernel, kernel, withKernel } from "../../kernel/kernel.js";
import { Table } from "../../kernel/table.js";
import { exp, log } from "../../numerics/elementary.js";
import { type Rng, streamOf } from "../../random/rng.js";
import type { Warning } from "../../statistics/estimate.js";
import { either, field, flag, listOf, real, whole } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { type Sampler, type SamplerSpec, ScalarSampler } from "../core/sampler.js";
import { Density, densityFields } from "./density.js";
import { checkEverywhere, risesAgain } from "./tdr-check.js";
import { TdrHat, heightOf, MAX_PIECES } from "./tdr-hat.js";
import { firstPoints } from "./tdr-points.js";
import { climbedStart, searchedStart, type TdrStart } from "./tdr-start.js";
import { STAGED_DOUBLES, tableOf, TESTED } from "./tdr-table.js";
import { TransformedDensity } from "./tdr-tangents.js";
import { transformationFor } from "./tdr-transformation.js";

const DEFAULT_RHO = 1.01;
/** A draw whose cell of the guide table starts in another share leaves the SIMD loop: about one in 200. */
const CELLS_PER_PIECE = 64;
/** An adaptive draw that has failed this often has a hat that no longer learns. */
const MAX_ADAPTIVE_TRIALS = 1000;
/** An adaptive sampler that skipped the search makes it before it passes this many draws, which by then cost as much. */
const UNCHECKED_DRAWS = 100;
const UNCHECKED: Warning = {
  code: "concavity-unchecked",
  message: `The density has been examined only near its peak, so a second mode or an overflow further out would be missed. A search follows after ${UNCHECKED_DRAWS} draws. To have it at once, leave out mode and points.`,
};

export const tdrFields = {
  ...densityFields,
  /** The transformation: `0` for log(f), or `-0.5` for −1/√f, which is faster and takes more densities. Default: -0.5. */
  c: v.optional(
    field<0 | -0.5>({ kinds: ["number"], expected: "0 or -0.5" }, (c) => c === 0 || c === -0.5),
    -0.5,
  ),
  /** Points are added until the hat's area is at most this times the squeeze's: 1.0001 to 100. Default: 1.01. */
  rho: v.optional(real({ min: 1.0001, max: 100 })),
  /** Up to 10,000 construction points, or a number of equidistributed ones. Without `rho`, none are added unless the hat needs them. */
  points: v.optional(either(whole({ min: 1, max: MAX_PIECES }), listOf(real({ min: -1e100, max: 1e100 }), MAX_PIECES))),
  /**
   * Start from a few points and add one wherever sampling evaluates the density. With a rough `mode` or a list of
   * `points` there is no search either, which suits one draw from each of many densities. Default: false.
   */
  adaptive: v.optional(flag(), false),
};

const schema = v.strictObject(tdrFields);
type Options = v.InferOutput<typeof schema>;
export type TdrOptions = v.InferInput<typeof schema>;

/** A hat as it stands. Areas are in the units of the density as it was given. */
export interface TdrInfo {
  c: 0 | -0.5;
  /** How many intervals the hat has. */
  intervals: number;
  /** The construction point of each interval. */
  points: number[];
  /** The ends of the intervals, one more than there are points. */
  edges: number[];
  /** `hatArea` over `squeezeArea`. It bounds the expected trials for a draw. */
  rho: number;
  /** The density's own area lies between these two. */
  hatArea: number;
  squeezeArea: number;
  /** The logarithm of `hatArea`, for a density beyond the range of doubles. */
  logHatArea: number;
  /** `density-cliff` for a function that may overflow, and `concavity-unchecked` until an adaptive sampler has searched. */
  warnings: readonly Warning[];
}

export interface Tdr extends Sampler {
  readonly info: TdrInfo;
  /** The function above the density that candidates are drawn from. It is zero outside the domain. */
  hat(x: number): number;
  /** The function below the density, under which a candidate is accepted at once. */
  squeeze(x: number): number;
}

function startOf(density: Density, { adaptive, points }: Options): TdrStart {
  const hints = typeof points === "object" ? points : [];
  const outside = hints.find((x) => x < density.lower || x > density.upper);
  if (outside !== undefined) {
    throw invalid("tdr.points", outside, `in the domain, from ${density.lower} to ${density.upper}`);
  }
  const guess = density.mode ?? hints.at(hints.length >> 1);
  if (!adaptive || guess === undefined) return searchedStart(density);
  const spread = hints.reduce((widest, x) => Math.max(widest, Math.abs(x - guess)), 0);
  return climbedStart(density, guess, spread || 1);
}

export class TdrSampler extends ScalarSampler implements Tdr {
  readonly envelope: TdrHat;
  private readonly density: Density;
  /** Missing while the hat is still adapting. */
  private table: Table | undefined;
  /** Missing until the whole density has been checked against the hat. */
  private warnings: Warning[] | undefined;
  private uncheckedDraws = 0;

  constructor(private readonly options: Options) {
    super();
    const { c, rho, points, adaptive } = options;
    const density = (this.density = new Density(options, "tdr"));
    const target = new TransformedDensity(density, transformationFor(c), startOf(density, options));
    this.envelope = new TdrHat(target, firstPoints(target, points));
    this.envelope.refine(adaptive ? Infinity : (rho ?? (points === undefined ? DEFAULT_RHO : Infinity)));
    if (target.start.mass || risesAgain(this.envelope)) this.check();
    if (!adaptive) this.freeze();
  }

  get info(): TdrInfo {
    const { pieces, area, rho, target } = this.envelope;
    const logHatArea = log(area) + target.start.peak.logHeight;
    return {
      c: this.options.c,
      intervals: pieces.length,
      points: pieces.map(({ point }) => point),
      edges: [pieces[0].left, ...pieces.map(({ right }) => right)],
      rho,
      hatArea: exp(logHatArea),
      squeezeArea: exp(logHatArea - log(rho)),
      logHatArea,
      warnings: this.warnings ?? [{ ...UNCHECKED }],
    };
  }

  hat(x: number): number {
    return this.boundAt(x, false);
  }

  squeeze(x: number): number {
    return this.boundAt(x, true);
  }

  draw(kernel: Kernel, stream: Address, out: Address, count: number): void {
    if (!this.warnings && (this.uncheckedDraws += count) > UNCHECKED_DRAWS) this.check();
    const program = this.density.program?.address(kernel) ?? NO_ADDRESS;
    const handle = program ? 0 : this.density.register(kernel);
    let done = 0;
    for (let failures = 0; !this.table && done < count;) {
      const x = this.adaptiveTrial(stream, program, handle);
      if (!Number.isNaN(x)) {
        kernel.write(out, done++, x);
        failures = 0;
      } else if (++failures === MAX_ADAPTIVE_TRIALS) this.freeze();
    }
    if (!this.table) return;
    const staged = kernel.allocate(STAGED_DOUBLES);
    kernel.wasm.fillTdr(stream, this.table.address(kernel), program, handle, staged, doubleAt(out, done), count - done);
  }

  protected override sampleOne(rng: Rng): number {
    const { program } = this.density;
    if (!program || !this.table || !this.warnings) return super.sampleOne(rng);
    const active = kernel();
    return active.wasm.drawTdr(streamOf(rng), this.table.address(active), program.address(active), 0);
  }

  /** An adaptive sampler is saved as the ordinary one for its density, whose draws do not depend on earlier ones. */
  toJSON(): SamplerSpec {
    const { c, rho, points, adaptive } = this.options;
    const kept = points !== undefined && !adaptive;
    return {
      type: "tdr",
      ...this.density.toJSON(),
      c,
      ...(rho && { rho }),
      ...(kept && { points: typeof points === "number" ? points : [...points] }),
    };
  }

  private check(): void {
    this.warnings = checkEverywhere(this.envelope);
  }

  private freeze(): void {
    this.table = new Table(tableOf(this.envelope, CELLS_PER_PIECE));
  }

  private adaptiveTrial(stream: Address, program: Address, handle: number): number {
    const { envelope } = this;
    return withKernel((kernel) => {
      const table = kernel.copyIn(tableOf(envelope, 1));
      const x = kernel.wasm.tdrTrial(stream, table, program, handle);
      const tested = kernel.read(table, TESTED);
      if (!Number.isNaN(tested)) envelope.adapt(tested);
      if (envelope.rho <= (this.options.rho ?? DEFAULT_RHO)) this.freeze();
      return x;
    });
  }

  private boundAt(x: number, isSqueeze: boolean): number {
    if (typeof x !== "number" || Number.isNaN(x)) throw invalid("x", x, "a number");
    const { envelope } = this;
    const piece = envelope.pieces.find(({ left, right }) => left <= x && x <= right);
    if (!piece) return 0;
    const height = heightOf(envelope, piece, x) * (isSqueeze ? piece.squeeze : 1);
    return exp(log(height) + envelope.target.start.peak.logHeight);
  }
}

/** A sampler for a density f whose transform, −1/√f or log(f), is concave. It needs no derivative, mode or area. */
export function tdr(options: TdrOptions): Tdr {
  const parsed = parseOptions(schema, options, "tdr");
  return new TdrSampler(typeof parsed.points === "object" ? { ...parsed, points: [...parsed.points] } : parsed);
}

/** `tdr` for a spec. A job needs draws that do not depend on what a worker drew before. */
export function restoreTdr(fields: TdrOptions): Tdr {
  if (fields.adaptive)
    throw invalid("tdr.adaptive", fields.adaptive, "false in a spec: call tdr() for an adaptive sampler");
  return tdr(fields);
}
