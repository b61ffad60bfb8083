// The result of a run with named outputs.
import { WasmonteError } from "../../errors.js";
import { type Estimate, exactEstimate } from "../../statistics/estimate.js";
import type { OutputSummary } from "../../statistics/summary.js";
import { meetsTolerance, notConverged, sampleMoments, type TracePoint, tracePoint } from "../means.js";
import { batchSizes, samplesIn, type SamplingStage } from "../partition.js";
import { estimateGrids } from "../quantiles/grid-sums.js";
import type { RunReport } from "../results.js";
import {
  allowForLongTail,
  changeOf,
  isConditional,
  meanOf,
  momentsBehind,
  restoreMean,
  type Standing,
} from "./output-means.js";
import { checkSameShape } from "./parts.js";
import { isReplicated, type OutputsPlan } from "./plan.js";
import { emptyOutput, type OutputsState, type OutputTally, releaseHeld } from "./state.js";
import { weightingOf } from "./weights.js";

/** The outputs under one set of parameters. */
export interface ScenarioOutputs<Name extends string = string, Summary extends OutputSummary = OutputSummary> {
  /** Each output by name. A lone one is called `value`. */
  outputs: Record<Name, Summary>;
  /** Each series by name, if there are any: an estimate for each of its entries. */
  series?: Record<string, Summary[]>;
}

export interface ScenarioSummary<
  Name extends string = string,
  Summary extends OutputSummary = OutputSummary,
> extends ScenarioOutputs<Name, Summary> {
  /** Each output's mean less that of the first scenario, with the error of the paired difference. */
  changes: Record<Name, Estimate>;
}

/**
 * Its own `value`, `stdError`, `interval`, `quantiles`, `histogram`, `values` and `trace` are those of the first output,
 * or else of the first series' last entry. Its `warnings` are those of all outputs.
 */
export interface OutputsResult<Name extends string = string, Summary extends OutputSummary = OutputSummary>
  extends OutputSummary, ScenarioOutputs<Name, Summary>, RunReport {
  /** With `scenarios`: a result for each. The `outputs` and `series` above are the first one's. */
  scenarios?: ScenarioSummary<Name, Summary>[];
  /** With `proposals`: how many unweighted samples these are worth (Kong 1992). */
  effectiveSampleSize?: number;
  /** With `proposals` and `keepValues`: each sample's likelihood ratio. */
  weights?: Float64Array;
}

export function standingAt(plan: OutputsPlan, state: OutputsState, stage: SamplingStage): Standing {
  return { plan, state, stage, weighting: weightingOf(plan, state, stage) };
}

function isSeries({ entries }: OutputTally): boolean {
  return entries !== undefined;
}

/** The means that a tolerance applies to: the outputs, or if there are none the last entry of the first series. */
function headlines(tallies: readonly OutputTally[]): { tally: OutputTally; entry: number }[] {
  const outputs = tallies.filter((tally) => !isSeries(tally));
  const chosen = outputs.length > 0 ? outputs : tallies.filter(({ entries }) => entries).slice(0, 1);
  return chosen.map((tally) => ({ tally, entry: (tally.entries ?? 1) - 1 }));
}

function hasConverged(standing: Standing, tally: OutputTally, entry: number): boolean {
  const { plan, stage } = standing;
  const moments = momentsBehind(standing, tally, entry);
  // A conditional mean is over fewer samples than the stage has.
  const samples = isConditional(standing, tally) ? tally.count : samplesIn(stage);
  return meetsTolerance(meanOf(standing, tally, entry), { moments, samples, stage }, plan.tolerance!);
}

export function allConverged(standing: Standing): boolean {
  const judged = standing.state.scenarios.flatMap(headlines);
  return judged.length > 0 && judged.every(({ tally, entry }) => hasConverged(standing, tally, entry));
}

/** The first output's estimate, before a self-normalised mean is restored. */
export function firstTracePoint(standing: Standing): TracePoint | undefined {
  const [first] = headlines(standing.state.scenarios[0]);
  if (!first) return undefined;
  if (!isConditional(standing, first.tally)) return tracePoint(first.tally.means, first.entry, standing.stage);
  const { value, stdError } = meanOf(standing, first.tally, first.entry);
  return { samples: samplesIn(standing.stage), value, stdError };
}

function distributionsOf(
  { plan, stage }: Standing,
  tally: OutputTally,
): Pick<OutputSummary, "quantiles" | "histogram">[] {
  // The run may go on, so what it still holds is summed in a copy.
  const copy = tally.heldCount > 0 ? { ...tally, gridSums: tally.gridSums.map((sums) => sums && sums.slice()) } : tally;
  releaseHeld(plan, copy);
  const replicated = isReplicated(plan);
  const batches = copy.gridSums
    .slice(0, replicated ? batchSizes(stage).length : 1)
    .flatMap((sums) => (sums?.[0] ? [sums] : []));
  if (copy.grids && batches.length > 0)
    return estimateGrids(copy.grids, batches, { replicated, weighted: plan.weighted });
  return Array.from({ length: tally.entries ?? 1 }, () => unseenDistribution(plan));
}

/** The quantiles and histogram of an output that no sample had. */
function unseenDistribution({ levels, histogram }: OutputsPlan): Pick<OutputSummary, "quantiles" | "histogram"> {
  const warnings = (): Estimate["warnings"] => [{ code: "few-nonzero-samples", message: "No sample had this output." }];
  const unknown = (): Estimate => ({ value: NaN, stdError: NaN, interval: [NaN, NaN], warnings: warnings() });
  const noBins = { edges: [], probabilities: [], stdErrors: [], below: NaN, above: NaN, warnings: warnings() };
  return {
    ...(levels.length > 0 && {
      quantiles: levels.map((level) => ({ level, ...unknown(), expectedShortfall: unknown() })),
    }),
    ...(histogram && { histogram: noBins }),
  };
}

function trimmed(values: Float64Array, length: number): Float64Array {
  return values.length === length ? values : values.slice(0, length);
}

/** A summary for each entry. Only a `final` one has the kept values. */
function summariesOf(standing: Standing, tally: OutputTally, final: boolean): OutputSummary[] {
  const { plan, state, weighting } = standing;
  return distributionsOf(standing, tally).map((distribution, entry) => {
    const mean = meanOf(standing, tally, entry);
    // Weights, a scale and antithetic pairs leave no moments of the bare values.
    if (!plan.weighted && (tally.conditional || (plan.scale === 1 && !plan.paired))) {
      const moments = sampleMoments(tally.uncontrolled ?? tally.means, entry);
      distribution.quantiles?.forEach((quantile) => allowForLongTail(quantile, moments));
    }
    const doubt = !isConditional(standing, tally) && tally.controlWarnings?.[entry];
    if (doubt && !mean.warnings.some(({ code }) => code === doubt.code)) mean.warnings.push({ ...doubt });
    const uneven = !tally.conditional && weighting?.histogramWarning();
    if (uneven) distribution.histogram?.warnings.push(uneven);
    return {
      ...mean,
      ...(tally.count < state.samples && { count: tally.count }),
      ...distribution,
      ...(final && tally.values && { values: trimmed(tally.values[entry], state.samples) }),
    };
  });
}

/** The summaries of each tally's entries, sorted into outputs and series. */
function byName(summaries: ReadonlyMap<OutputTally, OutputSummary[]>): ScenarioOutputs {
  const [series, outputs] = [true, false].map((wanted) =>
    [...summaries].filter(([tally]) => isSeries(tally) === wanted),
  );
  return {
    outputs: Object.fromEntries(outputs.map(([{ name }, [summary]]) => [name, summary])),
    ...(series.length > 0 && { series: Object.fromEntries(series.map(([{ name }, entries]) => [name, entries])) }),
  };
}

/** The first scenario's outputs and series so far, for `onProgress`. */
export function previewOutputs(standing: Standing): (TracePoint & ScenarioOutputs) | undefined {
  const [tallies] = standing.state.scenarios;
  const [first] = headlines(tallies);
  if (!first) return undefined;
  const { value, stdError } = meanOf(standing, first.tally, first.entry);
  const summaries = new Map(tallies.map((tally) => [tally, summariesOf(standing, tally, false)]));
  return { value, stdError, samples: samplesIn(standing.stage), ...byName(summaries) };
}

/** Every scenario lists every output, even one that none of its own samples had. */
function alignedScenarios({ scenarios }: OutputsState): OutputTally[][] {
  const shapes = [...new Map(scenarios.flat().map((tally) => [tally.name, tally])).values()];
  return scenarios.map((tallies) => {
    const byName = new Map(tallies.map((tally) => [tally.name, tally]));
    return shapes.map((shape) => {
      const tally = byName.get(shape.name) ?? {
        ...emptyOutput(shape),
        values: shape.values?.map((row) => row.map(() => NaN)),
      };
      if (isSeries(tally) !== isSeries(shape)) checkSameShape(tally, shape);
      return tally;
    });
  });
}

interface SummarizedScenario extends ScenarioOutputs {
  /** The summaries of `headlines`. */
  judged: { name: string; summary: OutputSummary; converged: boolean }[];
}

function summarizeScenario(standing: Standing, tallies: readonly OutputTally[]): SummarizedScenario {
  const { tolerance } = standing.plan;
  const summaries = new Map(tallies.map((tally) => [tally, summariesOf(standing, tally, true)]));
  const judged = headlines(tallies).map(({ tally, entry }) => {
    const summary = summaries.get(tally)![entry];
    const converged = tolerance === undefined || hasConverged(standing, tally, entry);
    if (!converged) summary.warnings.push(notConverged(tolerance, standing.state.samples));
    return { name: tally.name, summary, converged };
  });
  return { ...byName(summaries), judged };
}

function changesOf(
  standing: Standing,
  tallies: readonly OutputTally[],
  first: readonly OutputTally[],
): Record<string, Estimate> {
  const changes = tallies.flatMap((tally, i) =>
    isSeries(tally) ? [] : [[tally.name, tallies === first ? exactEstimate(0) : changeOf(standing, tally, first[i])]],
  );
  return Object.fromEntries(changes);
}

export function outputsResult(standing: Standing): OutputsResult {
  const { plan, state, weighting } = standing;
  const tallies = alignedScenarios(state);
  const scenarios = tallies.map((list) => summarizeScenario(standing, list));
  const { judged, ...own } = scenarios[0];
  if (judged.length === 0)
    throw new WasmonteError("invalid-argument", "No sample gave an output, so there is nothing to estimate.");
  const warnings = scenarios.flatMap((scenario, i) =>
    scenario.judged.flatMap(({ name, summary }) => {
      const label = i > 0 ? `${name} in scenarios[${i}]: ` : judged.length > 1 || name !== "value" ? `${name}: ` : "";
      return summary.warnings.map(({ code, message }) => ({ code, message: label + message }));
    }),
  );
  const [{ tally, entry }] = headlines(tallies[0]);
  const restore = ({ samples, value, stdError }: TracePoint): TracePoint => ({
    samples,
    value: restoreMean(standing, tally.centres?.[entry] ?? 0, value),
    stdError: stdError / (weighting?.divisor ?? 1),
  });
  return {
    ...judged[0].summary,
    warnings,
    ...own,
    ...(plan.scenarios && {
      scenarios: scenarios.map(({ outputs, series }, i) => ({
        outputs,
        ...(series && { series }),
        changes: changesOf(standing, tallies[i], tallies[0]),
      })),
    }),
    ...(weighting && { effectiveSampleSize: weighting.effectiveSize }),
    ...(state.weights && { weights: trimmed(state.weights, state.samples) }),
    ...(plan.tolerance !== undefined && {
      converged: scenarios.every((scenario) => scenario.judged.every(({ converged }) => converged)),
    }),
    ...(plan.trace && { trace: tally.conditional ? state.trace : state.trace.map(restore) }),
  };
}
