// What a job hands over to get the statistics of its named outputs. `estimate` and `replicate` are two such sources.
import type { Address, Kernel } from "../../kernel/kernel.js";
import type { Segment } from "../partition.js";

/** One output, or one series, in one block. The engine only reads these rows. */
export interface NamedRows {
  name: string;
  /** A row; or for a series, a matrix with a row for each entry. */
  values: Address;
  /** The length of a series, which must be the same in every block. */
  entries?: number;
  /**
   * A row that is zero for the samples that lack this output, whose values may be anything. A source of independent,
   * unweighted samples may give it only where it is needed, leave out an output that a whole block lacks, and give one
   * with a series. Any other source gives it in every block of the output or in none.
   */
  present?: Address;
}

/** Up to 256 samples. */
export interface OutputBlock {
  count: number;
  /** The outputs of each scenario, on the same random numbers. A job without scenarios has one list. */
  scenarios: readonly (readonly NamedRows[])[];
  /** A row for each of the plan's `controlMeans`, which serves every scenario. */
  controls?: readonly Address[];
  /** The likelihood ratios, if the plan is `weighted`. */
  weights?: Address;
}

/** A source calls this in a scope of its own for each block. */
export type BlockVisitor = (kernel: Kernel, block: OutputBlock) => void;

/** A run before the main one: to fit the control variates, or to place the edges of quantiles and histograms. */
export type PilotPurpose = "controls" | "grids";

/** `run` and `runPilot` are called inside an open scope, and visit their samples in order. */
export interface OutputSource {
  /**
   * Called outside any scope, before `run` or a pilot of the controls visits these samples. A user's own code belongs
   * here: inside a scope, every generator and table that it made would keep its memory until the scope's end.
   */
  precompute?(range: { start: number; count: number }, isPilot: boolean): void;
  run(segment: Segment & { index: number }, visit: BlockVisitor): void;
  /** Independent samples on other random numbers than the run's. The plan says how many, and in what chunks. */
  runPilot(range: { start: number; count: number }, visit: BlockVisitor, purpose: PilotPurpose): void;
  /** Under a design that stratifies: the blocks of `sweepDiagonal`. */
  sweep?(visit: BlockVisitor): void;
}
