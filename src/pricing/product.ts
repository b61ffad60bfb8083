import type * as v from "valibot";
import type { Address } from "../kernel/kernel.js";
import type { Model } from "../paths/model.js";
import type { Paths } from "../paths/paths.js";
import type { OptionsSchema } from "../validation/parse.js";

/** A product on one time grid. */
export interface Payoff {
  /** A new row of each path's payments, in today's money. `uniforms` has the rows that the product asked for. */
  value(paths: Paths, uniforms: Address): Address;
  /** Rows whose mean is exactly zero and that move with the value: the natural control variates. */
  controls?(paths: Paths): Address[];
}

/** A right to end the contract on some dates, for a payment. The engine fits a policy, and prices that. */
export interface EarlyExercise {
  /** The rows of the dates, rising. The last is the contract's end. */
  rows: Int32Array;
  /** A new row of what exercise on date `index` pays, in today's money. It is never taken where that is 0 or less. */
  payment(paths: Paths, index: number): Address;
  /** One to six rows on which the value of holding on depends, the most telling first. The engine scales them. */
  state(paths: Paths, index: number): Address[];
}

/** A contract, under one model. */
export interface Product {
  /** Every time that the contract mentions. */
  dates: readonly number[];
  /** Whether it watches the path between the grid's times. */
  continuous?: boolean;
  uniformsPerStep?: number;
  /** What it pays on its last date, where nothing about that is random any more. */
  settled?: number;
  /** `times` are the ends of the grid's steps, and hold every date after today. */
  payoff(times: readonly number[]): Payoff;
}

/** One entry of the table of products. `create` refuses a model that the product makes no sense under. */
export interface ProductType<Schema extends OptionsSchema = OptionsSchema> {
  schema: Schema;
  example: v.InferInput<Schema>;
  create(spec: v.InferOutput<Schema>, model: Model): Product;
}
