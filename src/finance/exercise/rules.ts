// Lays out the rule of one date: where the fitting paths were, and the cells that cut their first state.
import { ExerciseRule, ExerciseStateRange, STATE_BUCKETS } from "../../generated/kernel-layouts.js";
import { type Address, byteAt, DOUBLE_BYTES, WORD_BYTES } from "../../kernel/address.js";
import type { Kernel } from "../../kernel/kernel.js";
import { doublesIn, packStructs, type StructValues, tableMemory, writeStruct } from "../../kernel/struct.js";
import { clamp, sum } from "../../numerics/basic.js";
import type { Side } from "../products/product.js";
import { FIRST_INPUT, rowIn, SCENE } from "./scenes.js";

const MAX_CELLS = 32;
/** A state has a long tail if it reaches this many times its median. */
const LONG_TAIL = 4;
/** The quantiles of a state come from about this many paths. */
const QUANTILE_SAMPLES = 128;
/** A rule is laid out by the paths of every so many blocks. */
const COUNTED_STRIDE = 5;

type Threshold = Pick<StructValues<typeof ExerciseRule>, "sign" | "floor" | "ceiling">;

export function signOfSide(side: Side | undefined): number {
  return side === "issuer" ? -1 : 1;
}

/** The right is used where it gains its side more than `threshold`, whatever the continuation value. */
export function fixedThreshold(side: Side | undefined, threshold: number): Threshold {
  return { sign: signOfSide(side), floor: threshold, ceiling: threshold };
}

/** A rule with no regression. */
export function fixedRule(side: Side | undefined, threshold: number): Float64Array {
  const memory = tableMemory(ExerciseRule.bytes);
  writeStruct(memory, ExerciseRule, 0, fixedThreshold(side, threshold));
  return memory.f64;
}

/** The lowest and highest live values of one state, and a sorted sample of them from all the blocks. */
function survey(kernel: Kernel, scenes: readonly Address[], state: number): { range: number[]; sample: Float64Array } {
  const each = Math.ceil(QUANTILE_SAMPLES / scenes.length);
  const sample = new Float64Array(each * scenes.length);
  const extremes = kernel.copyIn([Infinity, -Infinity]);
  let size = 0;
  for (const scene of scenes) {
    const [row, live] = [rowIn(kernel, scene, FIRST_INPUT + state), rowIn(kernel, scene, SCENE.live)];
    const count = kernel.readWord(scene, SCENE.count);
    kernel.wasm.widenRange(row, live, count, extremes);
    for (let lane = 0, end = size + each; lane < count && size < end; lane++) {
      const value = kernel.read(row, lane);
      if (Number.isFinite(value) && (!live || kernel.read(live, lane) !== 0)) sample[size++] = value;
    }
  }
  if (size === 0) return { range: [0, 0, 0], sample };
  const sorted = sample.subarray(0, size).sort();
  return { range: [kernel.read(extremes, 0), sorted[size >> 1], kernel.read(extremes, 1)], sample: sorted };
}

/** A polynomial fits a state with a long upper tail, such as a variance that is mostly near zero, far better in its root. */
function stateRange([lowest, median, highest]: readonly number[]): StructValues<typeof ExerciseStateRange> {
  const rooted = lowest >= 0 && highest > LONG_TAIL * median;
  return { lowest, highest, rooted: Number(rooted), centre: rooted ? Math.sqrt(median) : median };
}

/** The cell of each bucket. Cells of equal weight would be too wide in the tails, so the outer ones hold about a third as much. */
function cutIntoCells(counts: Int32Array, wanted: number): Uint8Array {
  const total = sum(counts);
  const weightBelow = (u: number): number => total * (u / 4 + (3 / 4) * u * u * (3 - 2 * u));
  const fewest = weightBelow(1 / wanted) / 2;
  const cells = new Uint8Array(counts.length);
  let [cell, edge, below, inCell] = [0, 1, 0, 0];
  for (let bucket = 0; bucket < counts.length; bucket++) {
    if (counts[bucket] > 0 && below >= weightBelow(edge / wanted) && inCell >= fewest && total - below >= fewest) {
      while (edge < wanted && below >= weightBelow(edge / wanted)) edge++;
      [cell, inCell] = [cell + 1, 0];
    }
    cells[bucket] = cell;
    below += counts[bucket];
    inCell += counts[bucket];
  }
  return cells;
}

/** A new rule for these scenes, with its length in doubles. Its threshold and its coefficients are left to fill in. */
export function layOutRule(
  kernel: Kernel,
  all: readonly Address[],
  work: Address,
  pathsPerCoefficient: number,
): { rule: Address; length: number; cells: number; size: number } {
  const scenes = all.filter((_, block) => block % COUNTED_STRIDE === 0);
  const size = kernel.wasm.regressorCount(scenes[0]);
  const [first, ...others] = Array.from({ length: kernel.readWord(scenes[0], SCENE.states) }, (_, state) =>
    survey(kernel, scenes, state),
  );
  const ranges = packStructs(
    ExerciseStateRange,
    others.map(({ range }) => stateRange(range)),
  );
  const head = doublesIn(ExerciseRule) + STATE_BUCKETS / DOUBLE_BYTES + ranges.length;
  const rule = kernel.filled(head + MAX_CELLS * size, 0);
  const [lowest, centre, highest] = first.range;
  const eighth = first.sample.length >> 3;
  const spreadBelow = centre - first.sample[eighth] || (centre - lowest) / 8 || 1;
  const spreadAbove = first.sample[first.sample.length - 1 - eighth] - centre || (highest - centre) / 8 || 1;
  writeStruct(kernel, ExerciseRule, rule, { lowest, centre, highest, spreadBelow, spreadAbove, size });

  const counted = kernel.filled((STATE_BUCKETS * WORD_BYTES) / DOUBLE_BYTES, 0);
  for (const scene of scenes) kernel.wasm.countBuckets(scene, rule, work, counted);
  const counts = kernel.wordView(counted, STATE_BUCKETS);
  const wanted = clamp(Math.floor((COUNTED_STRIDE * sum(counts)) / (size * pathsPerCoefficient)), [1, MAX_CELLS]);
  const cellOfBucket = cutIntoCells(counts, wanted);
  const cells = cellOfBucket[STATE_BUCKETS - 1] + 1;
  writeStruct(kernel, ExerciseRule, rule, { cells });
  kernel.writeBytes(byteAt(rule, ExerciseRule.bytes), cellOfBucket);
  kernel.writeAll(byteAt(rule, ExerciseRule.bytes + STATE_BUCKETS), ranges);
  return { rule, length: head + cells * size, cells, size };
}
