// What passes between a run with named outputs and its chunks.
import { WasmonteError } from "../../errors.js";
import type { OutputGrid } from "../quantiles/grid.js";
import { describeOutput, type HeldBlock, type OutputShape } from "./held.js";

/** What earlier rounds decided for an output. Each list has an item for each entry. */
export interface OutputSetup extends OutputShape {
  /** The coefficients of the control variates. */
  slopes?: number[][];
  /** A self-normalised mean is estimated as a deviation from the pilot's. */
  centres?: number[];
  grids?: OutputGrid[];
}

/** Packed moments, with a set for each entry. */
export interface OutputMoments {
  /** Of the weighted, controlled samples or antithetic pairs. For a conditional output, of its bare values. */
  moments: Float64Array;
  /** Of the samples before the controls. */
  uncontrolled?: Float64Array;
  /** Of weight² · |value|, which tells how much the output matters where the weights are large. */
  exposure?: Float64Array;
  /** Of the difference from the first scenario. */
  change?: Float64Array;
}

/** One output of one scenario, over one segment. */
export interface OutputPart extends OutputShape, OutputMoments {
  /** The samples that had it. */
  count: number;
  /** For each batch, Σ weight · value and Σ weight over its present samples. */
  ratioSums?: Float64Array;
  /** With the first segment of a design that stratifies: the largest jump in a weighted sample. */
  jump?: number;
  gridSums?: Float64Array;
  held?: HeldBlock[];
  /** With `keepValues`: the segment's values, for each entry in turn. */
  values?: Float64Array;
}

export interface SegmentOutputs {
  scenarios: OutputPart[][];
  /** The packed moments of the weight and of its square. */
  weightMoments?: Float64Array;
  /** With `keepValues`. */
  weights?: Float64Array;
}

export function checkSameShape(known: OutputShape, { entries }: Pick<OutputShape, "entries">): void {
  if (known.entries === entries) return;
  const say = (length: number | undefined): string => (length === undefined ? "one number" : `${length} entries`);
  const message = `${describeOutput(known)} has ${say(known.entries)} in one sample and ${say(entries)} in another. Every sample must give the same.`;
  throw new WasmonteError("invalid-argument", message);
}
