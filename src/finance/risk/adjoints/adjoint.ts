import type { Address } from "../../../kernel/kernel.js";
import type { Draws } from "../../../samplers/core/draws.js";
import type { PathAdjoints } from "../../models/path-adjoints.js";
import type { InputPath } from "../inputs.js";
import type { Sink } from "../sinks.js";

/** A model's steps on one grid, in reverse mode (Giles and Glasserman 2006). */
export interface SchemeAdjoint {
  /** Takes the derivatives by the paths back through the steps, to the set-up's tables. */
  sweep(adjoints: PathAdjoints, draws: Draws, sink: Sink): void;
  /** Takes the derivatives by the logarithm of a bond's price to the paths and the tables. It runs before `sweep`. */
  bond(row: number, tenor: number, slopes: Address, adjoints: PathAdjoints, sink: Sink): void;
  /** Whether a path's derivatives by the volatility and the time are much noisier than differences. */
  noisy?: boolean;
  /** The keys of the inputs that reach the sweep through tables of inputs alone. */
  tabulated?(): Iterable<string | undefined>;
  /** Whether a path has no derivative by this input, as by a correlation of 1. It is then left to differences. `["time"]` asks about theta. */
  isSingular?(path: InputPath): boolean;
}
