import type * as v from "valibot";
import type { Address } from "../../kernel/kernel.js";
import type { Draws, Layout } from "../../samplers/core/draws.js";
import type { OptionsSchema } from "../../validation/parse.js";
import type { History } from "../market/history.js";
import type { Model } from "../models/model.js";
import type { PathAdjoints } from "../models/path-adjoints.js";
import type { Paths } from "../models/paths.js";
import type { Right } from "./terms.js";

export const MAX_EXERCISES = 1000;
export const MAX_STATES = 6;

/**
 * The half-width of the window over which a jump is smoothed, in standard deviations of the quantity that jumps. With a
 * parabolic window the bias is 0.2% · (z² − 1) of the jump's part in a derivative, at z deviations from the mean.
 */
export const SMOOTHING_WIDTH = 0.15;

/** A payoff in reverse mode. */
export interface PayoffAdjoint {
  /** Whether it smooths a jump. The result then has a warning. */
  smoothed: boolean;
  /** Adds the derivatives of `values`, the row of `Payoff.value`. A jump must be smoothed, never left as a slope of zero. */
  sweep(adjoints: PathAdjoints, uniforms: Address, values: Address): void;
}

/** A model on a grid. */
export interface HedgeMarket {
  model: Model;
  layout: Layout;
}

/** A bumped model, and the times of its paths. */
export interface BumpedMarket {
  model: Model;
  times: readonly number[];
}

/** A product on one time grid. */
export interface Payoff {
  /** A new row of each path's payments, in today's money. `uniforms` has the rows that the product asked for. */
  value(paths: Paths, uniforms: Address): Address;
  /** Rows whose mean is exactly zero and that move with the value: the natural control variates. */
  controls?(paths: Paths): Address[];
  /**
   * Plans the backward sweep. `pilot` gives a full block of fixed paths, good until this returns, from which to take the
   * widths of any smoothing. Without an adjoint, derivatives are taken by differences.
   */
  adjoint?(pilot: () => Paths): PayoffAdjoint | undefined;
  /**
   * `value` less the gains of a hedge, whose mean is zero, for a block of paths and the draws that made it. If a bumped
   * model made them, `bumped` must say so.
   */
  hedgedValue?(paths: Paths, uniforms: Address, draws: Draws, bumped?: BumpedMarket): Address;
  /** Under a fitted policy for continuous payments: a new row of the row at which each path is ended, or −1. */
  stoppingRows?(paths: Paths, uniforms: Address): Address;
}

/** Who may end a contract: the holder, who wants the most, or the issuer, who wants to pay the least. */
export type Side = "holder" | "issuer";

export interface ExerciseDate {
  /** Its row of the paths. */
  row: number;
  /** Whose right it is. With none, the date only carries a flow. */
  side?: Side;
}

/** A block of paths on one date, had no right been used before. Amounts are the holder's, in today's money. */
export interface Offer {
  /** What was paid after the decision of the date before, and up to this one's. */
  flow?: Address;
  /** What ending the contract here pays. Where the right is not offered it is −∞ for the holder's, and +∞ for the issuer's. */
  payment?: Address;
  /** One to `MAX_STATES` rows on which the later flows and payments depend, the most telling first. */
  state: Address[];
  /** 0 where the contract has ended by itself. There it must have no later flow and offer no right. */
  live?: Address;
}

/** A contract with rights to end it. The engine fits a policy for both sides, and prices that. */
export interface EarlyExercise extends Pick<Payoff, "controls"> {
  /** In order. Several may share a row. Nothing is paid after the last. */
  dates: readonly ExerciseDate[];
  /**
   * Returns the offer of each date by its index, which may be asked in any order and in inner scopes. The engine never
   * changes an offer's rows. A date has the same fields and number of states in every block.
   */
  offers(paths: Paths, uniforms: Address): (index: number) => Offer;
  /** Mixes each asset's gain after `row` into the gains of the states. Default: the first assets' own. */
  stateGains?(paths: Paths, row: number, gains: Address[]): Address[];
  /**
   * Adds the derivatives of a date's payment, times each path's share. It is for a contract whose payments are continuous,
   * with no flows and a row for each date. Any other has its derivatives by differences, under the fitted policy.
   */
  paymentAdjoint?(adjoints: PathAdjoints, index: number, shares: Address): void;
  /** Where the dates stand in for exercise at any time: the same right on every second one, and not today. */
  coarser?(): EarlyExercise;
}

/** An option on a forward price or a swap rate. Its value is `annuity` times its mean payment. */
export interface ForwardOption {
  right: Right;
  strike: number;
  maturity: number;
  forward: number;
  annuity: number;
}

interface ProductTraits {
  /** Every time that the contract mentions. */
  dates: readonly number[];
  /** A guess at the nanoseconds of its payoff on one path, where that is more than a few. */
  cost?: number;
  /** Whether it watches the path between the grid's times. */
  continuous?: boolean;
  uniformsPerStep?: number;
  /** What it pays on its last date, where nothing about that is random any more. */
  settled?: number;
  /** A part of its value that is cash today, and earns the short rate as time passes. Only theta needs to know. */
  deposit?: number;
  /** Whether its dates only approximate the contract's. */
  biased?: boolean;
  /** Whether its dates before the last only stand in for any time. They then shrink in proportion as time passes. */
  floatingDates?: boolean;
  /** Whether it pays on its last date alone, and depends on nothing but the assets on its dates. */
  terminal?: boolean;
  /** Whether it may pay before its maturity, which a payment lag could not follow. */
  paysEarly?: boolean;
  /** Whether its payment jumps as the path moves. */
  jumps?: boolean;
  /** How far today's spot is from a barrier or a kink. A difference must not step over that. */
  spotMargin?: number;
  /** Its terms as the market quotes them, where it is one option on one forward. */
  forwardOption?(): ForwardOption | undefined;
  /** The exact price, where the model allows one. */
  closedForm?(): number | undefined;
}

/** A contract, under one model. `times` are the ends of the grid's steps, and hold every date after today. */
export type Product = ProductTraits &
  ({ payoff(times: readonly number[]): Payoff } | { exercise(times: readonly number[]): EarlyExercise });

/** One entry of the table of products. `create` refuses a model that the product makes no sense under. */
export interface ProductType<Schema extends OptionsSchema = OptionsSchema> {
  schema: Schema;
  example: v.InferInput<Schema>;
  create(spec: v.InferOutput<Schema>, model: Model): Product;
  /**
   * For a product with `payments`: the fields that hold the time after which they fall (default: today) and the time of
   * the last. A swap's interest accrues from its start, and a bond's from the coupon before.
   */
  leg?: { start?: string; end: string; accruesFromStart?: boolean };
  /** Whether a `start` that is left out means the valuation date, which then stays where it is as days pass. */
  startsToday?: boolean;
  /** The time after which nothing is left of it. Default: `maturity`. */
  lastDate?(spec: v.InferOutput<Schema>): number;
  /**
   * Given a checked spec with some times below 0, the same trade as it would be written today, which may be of another
   * `type`; or nothing, if its past has ended it.
   */
  age?(spec: v.InferOutput<Schema>, history: History): object | undefined;
  /** The unchecked spec with `change` applied to each count or list of times that lies deeper than its own fields. */
  mapNestedDates?(
    spec: Record<string, unknown>,
    change: (dates: unknown, path: string) => unknown,
  ): Record<string, unknown>;
}
