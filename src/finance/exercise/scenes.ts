// The dates of an induction, and a block of paths on each of them, in the form that the kernels read.
import { ExerciseScene, ExerciseWork } from "../../generated/kernel-layouts.js";
import { type Address, NO_ADDRESS, WORD_BYTES, wordIndex } from "../../kernel/address.js";
import type { Kernel } from "../../kernel/kernel.js";
import { allocateRows, filledRows, rowAt } from "../../kernel/rows.js";
import { indicesOf } from "../../kernel/struct.js";
import type { Draws } from "../../samplers/core/draws.js";
import type { Paths } from "../models/paths.js";
import type { EarlyExercise, ExerciseDate, HedgeMarket, Offer } from "../products/product.js";
import { type ShockMaker, shockMaker } from "./shocks.js";

/** A block of paths, with the random numbers that made it and those that the product asked for. */
export interface SimulatedBlock {
  paths: Paths;
  draws: Draws;
  uniforms: Address;
}

/** A date of the induction, and the span to the next. The first is today, so that the hedge covers the whole path. */
export interface Stage extends ExerciseDate {
  /** Among the contract's dates, or −1. */
  index: number;
  shocks: ShockMaker | undefined;
}

export function stagesOf(exercise: EarlyExercise, market: HedgeMarket): Stage[] {
  const dates: Omit<Stage, "shocks">[] = exercise.dates.map(({ row, side }, index) => ({ row, side, index }));
  if (dates[0].row > 0) dates.unshift({ row: 0, side: undefined, index: -1 });
  return dates.map((date, i) => ({
    ...date,
    shocks: shockMaker(market, exercise, date.row, (dates[i + 1] ?? date).row),
  }));
}

/** Each field's word in a scene. */
export const SCENE = /* @__PURE__ */ indicesOf(ExerciseScene);
/** The word of a scene's first state. */
export const FIRST_INPUT = ExerciseScene.bytes / WORD_BYTES;
/** With room for the most states, shocks and normals. */
export const SCENE_WORDS = 32;
/** More than the most further regressors. */
const FURTHER_ROWS = 64;

export function allocateWork(kernel: Kernel): Address {
  return allocateRows(kernel, ExerciseWork.Further + FURTHER_ROWS);
}

/** Shows one block at any stage. It makes few objects, since it runs for every date of every block. */
export class SceneWriter {
  /** The `ExerciseScene` of the stage last shown. */
  readonly scene: Address;
  /** The row that stands in for the state of a date that has none, and for absent shocks. */
  readonly zeros: Address;
  private readonly knownDeflator: Address;
  private readonly offerAt: (index: number) => Offer;

  /** Without the `draws` that made the paths there are no shocks. */
  constructor(
    exercise: EarlyExercise,
    private readonly paths: Paths,
    uniforms: Address,
    private readonly draws?: Draws,
  ) {
    const { kernel } = paths;
    this.scene = kernel.allocateBytes(SCENE_WORDS * WORD_BYTES);
    this.zeros = filledRows(kernel, 1, 0);
    this.knownDeflator = allocateRows(kernel);
    this.offerAt = exercise.offers(paths, uniforms);
  }

  private deflator(row: number): Address {
    const { kernel, count, data } = this.paths;
    if (typeof data.deflators === "number") return rowAt(data.deflators, row);
    kernel.wasm.affineBlock(this.zeros, this.knownDeflator, count, 0, data.deflators[row]);
    return this.knownDeflator;
  }

  /** Returns the word after the last. */
  private append(first: number, rows: readonly Address[] | undefined, counter: number): number {
    const { i32 } = this.paths.kernel;
    const count = rows?.length || 1;
    for (let i = 0; i < count; i++) i32[first + i] = rows?.[i] ?? this.zeros;
    i32[counter] = count;
    return first + count;
  }

  /** Runs `work`, which shows `stage`, in a scope whose rows can be used again while they are in cache. */
  withStage({ row }: Stage, work: () => void): void {
    // The paths keep their spots, which would keep the whole scope.
    if (this.paths.data.states.length === 1) this.paths.spot(row);
    this.paths.withScratch(work);
  }

  show({ index, row, side, shocks: shocksOf }: Stage): Offer | undefined {
    const { paths, draws } = this;
    const offer = index < 0 ? undefined : this.offerAt(index);
    const shocks = draws && shocksOf?.(paths, draws);
    const { i32 } = paths.kernel;
    const at = wordIndex(this.scene);
    i32[at + SCENE.deflator] = this.deflator(row);
    i32[at + SCENE.payment] = (side && offer?.payment) ?? NO_ADDRESS;
    i32[at + SCENE.flow] = offer?.flow ?? NO_ADDRESS;
    i32[at + SCENE.live] = offer?.live ?? NO_ADDRESS;
    i32[at + SCENE.count] = paths.count;
    const afterStates = this.append(at + FIRST_INPUT, offer?.state, at + SCENE.states);
    this.append(this.append(afterStates, shocks?.linear, at + SCENE.shocks), shocks?.normals, at + SCENE.normals);
    return offer;
  }
}

/** One word of a scene. */
export function rowIn(kernel: Kernel, scene: Address, word: number): Address {
  return kernel.readWord(scene, word) as Address;
}
