// A user's simulation and its results, as types. The names of the fields that it returns carry through to the result.
import type { IfAsked } from "../../engine/outputs/asked.js";
import type { OutputsResult } from "../../engine/outputs/results.js";
import type { Rng } from "../../random/rng.js";
import type { PlainSeed } from "../../random/seed.js";
import type { Estimate } from "../../statistics/estimate.js";
import type { OutputSummary } from "../../statistics/summary.js";

/** One run of a simulation, which draws from `rng` alone. The generator is good until the function returns. */
export type Simulation<Parameters = unknown, Output = number | Record<string, number>> = (
  rng: Rng,
  context: { index: number; parameters: Parameters },
) => Output;

type Single = number | boolean;
type List = ArrayLike<Single>;

/** What a simulation may return. A boolean is 1 or 0, a list is a series, and null or undefined is an absent field. */
export type Returnable<Output> =
  Single | List | (object & { [Name in keyof Output]: Single | List | null | undefined });

declare const SIMULATION: unique symbol;

/** The `module` of a job, marked with the type of the simulation that it exports: `SimulationModule<typeof simulate>`. */
export type SimulationModule<Run = AnySimulation> = (string | URL) & { readonly [SIMULATION]?: Run };

/** A `Worker`, of a browser or of Node, marked with the type of the simulation that it serves. */
export interface SimulationWorker<Run = AnySimulation> {
  postMessage(message: unknown): void;
  terminate(): unknown;
  readonly [SIMULATION]?: Run;
}

export type AnySimulation = Simulation<never, unknown>;

/** The mean of one output, and what else was asked of its distribution. */
export type OutputEstimate = OutputSummary;

type Fields<Output> = [Output] extends [Single | List] ? { value: Output } : Exclude<Output, Single | List>;

/** The fields that hold a `Kind`. */
type Names<Output, Kind> = {
  [Name in keyof Output]-?: [Extract<Output[Name], Kind>] extends [never] ? never : Name;
}[keyof Output];

/** A field that may be absent has no result if no replication gave it. */
type Each<Output, Kind, Control, Result> = {
  [Name in Exclude<Names<Output, Kind>, Control> & keyof Output]:
    Result | ([Extract<Output[Name], null | undefined>] extends [never] ? never : undefined);
};

type ScenarioOf<Output, Summary, Control> = {
  /** Each field that holds a number or a boolean. A bare one is called `value`. */
  outputs: Each<Fields<Output>, Single, Control, Summary>;
} & ([Names<Fields<Output>, List>] extends [never]
  ? { series?: Record<string, Summary[]> }
  : {
      /** Each field that holds a list: an estimate for each of its entries. */
      series: Each<Fields<Output>, List, Control, Summary[]>;
    });

/**
 * Its own `value`, `stdError`, `interval`, `quantiles`, `histogram` and `values` are the first output's. Its `warnings`
 * are those of all.
 */
export interface ReplicateResult extends Omit<OutputsResult, "effectiveSampleSize" | "weights"> {
  /** How many were run: with a `tolerance`, perhaps fewer than allowed. */
  replications: number;
  seed: PlainSeed;
}

type ScenarioList<Output, Summary, Control> = (ScenarioOf<Output, Summary, Control> & {
  /** Each output's mean less that of the first scenario, with the error of the paired difference. */
  changes: Each<Fields<Output>, Single, Control, Estimate>;
})[];

/** `ReplicateResult`, with the simulation's own names. */
export type ResultFor<Output, Summary, Control, Scenarios> = Omit<ReplicateResult, "outputs" | "series" | "scenarios"> &
  Summary &
  ScenarioOf<Output, Summary, Control> & { scenarios?: ScenarioList<Output, Summary, Control> } & IfAsked<
    Scenarios,
    { scenarios: ScenarioList<Output, Summary, Control> }
  >;
