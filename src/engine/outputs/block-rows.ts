// The rows of a block as the statistics need them: without the samples that lack an output, or weighted.
import type { Address, Kernel } from "../../kernel/kernel.js";
import { allocateRows, rowAt } from "../../kernel/rows.js";
import { sum } from "../../numerics/basic.js";
import type { HeldBlock, OutputShape } from "./held.js";
import { isSimpleSample, type OutputsPlan } from "./plan.js";
import type { NamedRows, OutputBlock } from "./source.js";

/** The samples of a block that have an output, side by side. */
export interface PresentRows extends Pick<HeldBlock, "count" | "size"> {
  values: Address;
  weights?: Address;
}

export function shapeOf(plan: OutputsPlan, { name, entries, present }: NamedRows): OutputShape {
  return { name, entries, ...(present !== undefined && !isSimpleSample(plan) && { conditional: true }) };
}

export function presentRows(
  kernel: Kernel,
  { values, entries = 1, present }: NamedRows,
  block: OutputBlock,
): PresentRows {
  const { wasm } = kernel;
  let { count, weights } = block;
  if (present === undefined && weights === undefined) return { values, count, size: count };

  const kept = allocateRows(kernel, entries + 1);
  const keep = (row: Address, to: number): Address => {
    if (present === undefined) wasm.affineBlock(row, rowAt(kept, to), count, 1, 0);
    else count = wasm.keepPresent(row, present, rowAt(kept, to), block.count);
    return rowAt(kept, to);
  };
  if (weights !== undefined) weights = keep(weights, entries);
  for (let entry = 0; entry < entries; entry++) {
    const row = keep(rowAt(values, entry), entry);
    if (weights !== undefined) wasm.dropUnweighted(row, weights, count);
  }
  const size = present !== undefined && weights !== undefined ? sum(kernel.view(weights, count)) : count;
  return { values: kept, weights, count, size };
}

export function holdRows(
  kernel: Kernel,
  { values, weights, count, size }: PresentRows,
  entries: number,
  batch: number,
): HeldBlock {
  const held = new Float64Array(entries * count);
  copyRows(kernel, values, entries, count, held, 0, count);
  return {
    batch,
    count,
    size,
    values: held,
    ...(weights !== undefined && { weights: kernel.copyOut(weights, count) }),
  };
}

/** Copies `count` lanes of each row to `out`, from index `start` on and `stride` apart. */
export function copyRows(
  kernel: Kernel,
  matrix: Address,
  rows: number,
  count: number,
  out: Float64Array,
  start: number,
  stride: number,
): void {
  for (let row = 0; row < rows; row++) {
    const [from, to] = [rowAt(matrix, row), start + row * stride];
    // A view costs as much as copying some tens of values.
    if (count > 32) out.set(kernel.view(from, count), to);
    else for (let lane = 0; lane < count; lane++) out[to + lane] = kernel.read(from, lane);
  }
}

/** weight · (scale · row − centre), in `out`; or the row itself if that changes nothing. */
export function weighRow(
  kernel: Kernel,
  { scale }: OutputsPlan,
  { count, weights }: OutputBlock,
  row: Address,
  centre: number,
  out: Address,
): Address {
  if (scale === 1 && centre === 0 && weights === undefined) return row;
  kernel.wasm.affineBlock(row, out, count, scale, -centre);
  if (weights !== undefined) {
    kernel.wasm.dropUnweighted(out, weights, count);
    kernel.wasm.multiplyBlock(out, weights, out, count);
  }
  return out;
}

/** The control variates as rows whose means are exactly zero. */
export function centredControls(kernel: Kernel, plan: OutputsPlan, block: OutputBlock): Address[] {
  return plan.controlMeans.map((mean, i) =>
    weighRow(kernel, plan, block, block.controls![i], mean, allocateRows(kernel)),
  );
}
