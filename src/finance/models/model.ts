import type * as v from "valibot";
import type { Kernel } from "../../kernel/kernel.js";
import type { Draws, Layout } from "../../samplers/core/draws.js";
import type { OptionsSchema } from "../../validation/parse.js";
import type { Paths } from "./paths.js";

/** What a product asks of a model. */
export interface PathRequest {
  /** The times that the grid must hold, in any order. */
  dates: readonly number[];
  /** The user's number of steps. Without one the model picks. */
  steps: number | undefined;
  /** Whether the product watches the path between the grid's times. */
  continuous: boolean;
  /** The least that the model may pick. */
  fewestSteps?: number;
}

/** A model on one time grid. */
export interface Scheme {
  layout: Layout;
  /** Whether the paths, or a bridge between their points where one was asked for, only approximate the model. */
  biased: boolean;
  /** The bias falls as this power of the step. Default: 1. */
  weakOrder?: 1 | 2;
  /** A guess at the nanoseconds that one path takes, its random numbers aside. */
  cost: number;
  /** One block of paths, in the current scope's scratch memory. */
  simulate(kernel: Kernel, draws: Draws): Paths;
}

export type AffineParameters = Record<
  "v0" | "kappa" | "theta" | "xi" | "rho" | "jumpIntensity" | "jumpMean" | "jumpSd",
  number
>;

/** A market under the pricing measure. */
export interface Model {
  /** Each asset's value today. */
  spots: readonly number[];
  /** Whether nothing in it is random, so that every path is the same. */
  deterministic: boolean;
  /** Whether its paths are log-returns that do not depend on the spots, and to which the rate only adds a drift. */
  proportional?: boolean;
  /** Whether its assets can go far without its Brownian factors. */
  jumps?: boolean;
  /** Whether its paths' discount factors are random. */
  randomRates?: boolean;
  /** The latest maturity that `PathData.bond` prices. Only a model of interest rates has one. */
  lastBond?: number;
  /** What `simulate` calls the assets and then the hidden states. Default: "spot", or "spot1", "spot2" and so on. */
  names?: readonly string[];
  /** Today's price of 1 paid at `time`. */
  discount(time: number): number;
  /** Today's price of the asset delivered at `time`, where the scheme gives just that mean. */
  prepaidForward?(asset: number, time: number): number | undefined;
  /** The rising times at which an asset falls by a cash dividend. */
  dividendTimes?: readonly number[];
  /** Mean and variance of log(S(time) / S(0)), where that is normal with independent increments and rates are known. */
  logReturn?(asset: number, time: number): { mean: number; variance: number };
  /** Where the scheme gives the first hidden state the mean decay · x + shift, `span` years after it was x, for a hedge. */
  hiddenMean?(span: number): { decay: number; shift: number };
  /** Where its one asset follows Heston's model, with or without jumps: the numbers that prices by Fourier inversion need. */
  affine?: AffineParameters;
  /** The variance of the logarithm of a bond's price at `time`, `tenor` years before its end, where that is normal. */
  bondVariance?(time: number, tenor: number): number;
  /** Roughly the lognormal volatility of its diffusion, where it has no `logReturn`. It sets the steps of a Greek's difference. */
  typicalVolatility?(): number;
  /** The size of an input that is not of the size that a share's would be. A Greek's difference is a small part of it. */
  inputScale?(input: ModelInput, asset: number): number | undefined;
  scheme(request: PathRequest): Scheme;
}

/** What a Greek moves. `time` is the passing of time, with every curve fixed in the calendar. */
export type ModelInput = "spot" | "volatility" | "rate" | "time";

/** One entry of the table of models. */
export interface ModelType<Schema extends OptionsSchema = OptionsSchema> {
  schema: Schema;
  example: v.InferInput<Schema>;
  create(spec: v.InferOutput<Schema>): Model;
  /**
   * The spec with `by` added to one input, of `asset` where each has its own; or nothing, if the model has no such
   * input. The result is not checked, and its scheme must have the same layout when given the old grid as its dates.
   */
  moved(spec: v.InferOutput<Schema>, input: ModelInput, by: number, asset: number): v.InferOutput<Schema> | undefined;
  /**
   * Marks `spec` as a slightly bumped copy of `base`, whose scheme has the grid `times`. Its model may then reuse the
   * set-up of the base, to first order, and must not refuse what the bump alone has brought about.
   */
  near?(spec: v.InferOutput<Schema>, base: v.InferOutput<Schema>, times: readonly number[]): v.InferOutput<Schema>;
}
