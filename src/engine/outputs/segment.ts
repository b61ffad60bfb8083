// One chunk of a run with named outputs: one segment, summarised.
import { BATCHES } from "../../generated/kernel-layouts.js";
import { type Address, type Kernel, withKernel } from "../../kernel/kernel.js";
import { allocateRows, filledRows, rowAt } from "../../kernel/rows.js";
import { addRow, MOMENTS_LENGTH } from "../../statistics/moments.js";
import { applyControls } from "../control-variates.js";
import { hidesJumps, JumpFinder } from "../jumps.js";
import { batchOf } from "../means.js";
import { type Segment, segmentAt } from "../partition.js";
import { type GridSummer, gridSummer } from "../quantiles/grid-sums.js";
import { centredControls, copyRows, holdRows, presentRows, shapeOf, weighRow } from "./block-rows.js";
import { checkSameShape, type OutputPart, type OutputSetup, type SegmentOutputs } from "./parts.js";
import { hasGrids, isReplicated, isSimpleSample, type OutputsPlan } from "./plan.js";
import type { NamedRows, OutputBlock, OutputSource } from "./source.js";

/** Scratch rows that a segment's blocks share. */
type WorkRows = Record<"ones" | "weighed" | "corrected" | "other" | "pairs", Address>;

/** An output while its segment runs. */
interface OpenOutput {
  part: OutputPart;
  setup?: OutputSetup;
  summer?: GridSummer;
}

class SegmentSummer {
  private readonly outputs: Map<string, OpenOutput>[];
  private readonly rows: WorkRows;
  private readonly summary: SegmentOutputs;
  /** The samples that came before the current block. */
  private done = 0;
  private controls: Address[] = [];
  /** The first scenario's rows in the current block, as they enter its means. */
  private readonly baseline = new Map<string, Address>();
  private readonly summers = new Map<OutputSetup, GridSummer>();

  constructor(
    private readonly kernel: Kernel,
    private readonly plan: OutputsPlan,
    private readonly setups: readonly ReadonlyMap<string, OutputSetup>[],
    private readonly segment: Segment,
  ) {
    this.outputs = setups.map(() => new Map());
    this.summary = { scenarios: setups.map(() => []) };
    const row = (): Address => allocateRows(kernel);
    this.rows = { ones: filledRows(kernel, 1, 1), weighed: row(), corrected: row(), other: row(), pairs: row() };
    for (const byName of setups) {
      for (const setup of byName.values()) {
        if (setup.grids) this.summers.set(setup, gridSummer(kernel, setup.grids, isReplicated(plan)));
      }
    }
  }

  addBlock(block: OutputBlock): void {
    const { kernel, plan, summary } = this;
    const { count, weights } = block;
    this.controls = centredControls(kernel, plan, block);
    if (block.scenarios.length > 1) this.baseline.clear();
    for (const [scenario, outputs] of block.scenarios.entries()) {
      for (const rows of outputs) this.addOutput(this.open(scenario, rows), scenario, rows, block);
    }
    if (weights !== undefined) {
      const moments = (summary.weightMoments ??= new Float64Array(2 * MOMENTS_LENGTH));
      kernel.wasm.multiplyBlock(weights, weights, this.rows.other, count);
      [weights, this.rows.other].forEach((row, i) => this.addUnits(moments, i, row, count));
      if (plan.keepValues)
        (summary.weights ??= new Float64Array(this.segment.count)).set(kernel.view(weights, count), this.done);
    }
    this.done += count;
  }

  finish(): SegmentOutputs {
    for (const byName of this.outputs) {
      for (const { part, summer } of byName.values()) if (summer) part.gridSums = summer.sums();
    }
    return this.summary;
  }

  private open(scenario: number, rows: NamedRows): OpenOutput {
    let output = this.outputs[scenario].get(rows.name);
    if (!output) {
      const setup = this.setups[scenario].get(rows.name);
      const moments = new Float64Array(MOMENTS_LENGTH * (rows.entries ?? 1));
      // With the spread first, V8 would give each part a hidden class of its own and slow all that reads it.
      const part = { count: 0, moments, ...shapeOf(this.plan, rows) };
      output = { part, setup, summer: setup && this.summers.get(setup) };
      this.outputs[scenario].set(rows.name, output);
      this.summary.scenarios[scenario].push(part);
    }
    checkSameShape(output.setup ?? output.part, rows);
    return output;
  }

  /** Adds a row's independent units: its samples, or the means of its antithetic pairs. */
  private addUnits(moments: Float64Array, entry: number, row: Address, count: number): void {
    if (!this.plan.paired) return addRow(this.kernel, moments, entry, row, count);
    this.kernel.wasm.averagePairs(row, this.rows.pairs, count / 2);
    addRow(this.kernel, moments, entry, this.rows.pairs, count / 2);
  }

  private addOutput(output: OpenOutput, scenario: number, rows: NamedRows, block: OutputBlock): void {
    const { kernel, plan } = this;
    const { part, setup, summer } = output;
    const entries = rows.entries ?? 1;
    if (plan.keepValues) this.keepValues(part, rows, block.count);
    const present = presentRows(kernel, rows, block);
    const { values, weights = this.rows.ones, count, size } = present;
    if (count === 0) return;
    part.count += count;

    const partial = part.conditional || count < block.count;
    for (let entry = 0; entry < entries; entry++) {
      const row = rowAt(values, entry);
      if (!partial) this.addToMean(output, scenario, entry, row, block);
      else
        addRow(
          kernel,
          setup?.slopes ? (part.uncontrolled ??= new Float64Array(part.moments.length)) : part.moments,
          entry,
          row,
          count,
        );
      summer?.add(entry, row, weights, count, size);
    }
    if (hasGrids(plan) && !summer) {
      (part.held ??= []).push(
        holdRows(kernel, present, entries, batchOf(plan.partition, this.segment.replication) ?? 0),
      );
    }
    // In a simple sample any output may turn out to be conditional, and then its change is one between two ratios.
    const compared = block.scenarios.length > 1 && isSimpleSample(plan);
    if (rows.entries === undefined && (part.conditional || compared)) this.addToRatio(part, rows, block);
  }

  private addToMean(
    { part, setup }: OpenOutput,
    scenario: number,
    entry: number,
    values: Address,
    block: OutputBlock,
  ): void {
    const { kernel, plan, rows } = this;
    const { count, weights } = block;
    let row = weighRow(kernel, plan, block, values, plan.scale * (setup?.centres?.[entry] ?? 0), rows.weighed);
    if (weights !== undefined) {
      kernel.wasm.affineBlock(row, rows.other, count, -1, 0);
      kernel.wasm.extremeBlock(row, rows.other, rows.other, count, 1);
      kernel.wasm.multiplyBlock(rows.other, weights, rows.other, count);
      addRow(kernel, (part.exposure ??= new Float64Array(part.moments.length)), entry, rows.other, count);
    }
    if (setup?.slopes) {
      addRow(kernel, (part.uncontrolled ??= new Float64Array(part.moments.length)), entry, row, count);
      row = applyControls(kernel, row, this.controls, setup.slopes[entry], count, rows.corrected);
    }
    this.addUnits(part.moments, entry, row, count);
    if (block.scenarios.length > 1 && part.entries === undefined) this.addToChange(part, scenario, row, count);
  }

  private addToChange(part: OutputPart, scenario: number, row: Address, count: number): void {
    const { kernel, baseline } = this;
    const first = baseline.get(part.name);
    if (scenario > 0 && first === undefined) return;
    const copy = scenario === 0 ? allocateRows(kernel) : this.rows.other;
    kernel.wasm.affineBlock(row, copy, count, 1, 0);
    if (first === undefined) return void baseline.set(part.name, copy);
    kernel.wasm.addScaledBlock(first, copy, count, -1);
    this.addUnits((part.change ??= new Float64Array(MOMENTS_LENGTH)), 0, copy, count);
  }

  private addToRatio(
    part: OutputPart,
    { values, present = this.rows.ones }: NamedRows,
    { count, weights = this.rows.ones }: OutputBlock,
  ): void {
    const { kernel, plan, segment } = this;
    const sums = kernel.copyIn((part.ratioSums ??= new Float64Array(2 * BATCHES)));
    // Independent samples are dealt to the batches in turn.
    const [first, step] = isReplicated(plan) ? [segment.replication, 0] : [segment.start + this.done, 1];
    kernel.wasm.addToRatioBatches(
      values,
      weights,
      present,
      count,
      plan.paired ? count / 2 : count,
      first % BATCHES,
      step,
      sums,
    );
    part.ratioSums.set(kernel.view(sums, 2 * BATCHES));
  }

  private keepValues(part: OutputPart, { values, entries = 1, present }: NamedRows, count: number): void {
    const { kernel, segment, done } = this;
    const kept = (part.values ??= new Float64Array(entries * segment.count).fill(NaN));
    copyRows(kernel, values, entries, count, kept, done, segment.count);
    for (let lane = 0; present !== undefined && lane < count; lane++) {
      if (kernel.read(present, lane) !== 0) continue;
      for (let entry = 0; entry < entries; entry++) kept[entry * segment.count + done + lane] = NaN;
    }
  }
}

function addJumps(plan: OutputsPlan, source: OutputSource, { scenarios }: SegmentOutputs): void {
  const finders = scenarios.map((parts) => new Map(parts.map(({ name }) => [name, new JumpFinder()])));
  source.sweep?.((kernel, block) => {
    const weighed = allocateRows(kernel);
    for (const [scenario, outputs] of block.scenarios.entries()) {
      for (const { name, values, entries, present } of outputs) {
        if (entries !== undefined || present !== undefined) continue;
        finders[scenario].get(name)?.add(kernel, weighRow(kernel, plan, block, values, 0, weighed), block.count);
      }
    }
  });
  scenarios.forEach((parts, scenario) =>
    parts.forEach((part) => (part.jump = finders[scenario].get(part.name)!.largest)),
  );
}

/** Runs segment `index`. `setups` has those of each scenario, by name. */
export function summarizeSegment(
  plan: OutputsPlan,
  source: OutputSource,
  setups: readonly ReadonlyMap<string, OutputSetup>[],
  index: number,
): SegmentOutputs {
  const segment = segmentAt(plan.partition, index);
  source.precompute?.(segment, false);
  return withKernel((kernel) => {
    const summer = new SegmentSummer(kernel, plan, setups, segment);
    source.run({ index, ...segment }, (_, block) => summer.addBlock(block));
    const outputs = summer.finish();
    if (index === 0 && hidesJumps(plan)) addJumps(plan, source, outputs);
    return outputs;
  });
}
