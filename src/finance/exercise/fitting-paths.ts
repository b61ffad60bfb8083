// The paths that a policy is fitted on. An induction needs all of them on one date at a time, the last date first.
import { type Address, bytesOf, NO_ADDRESS, WORD_BYTES, wordAt, wordIndex } from "../../kernel/address.js";
import { type Kernel, withKernel } from "../../kernel/kernel.js";
import { allocateRows, LANES, ROW_BYTES, rowAt } from "../../kernel/rows.js";
import type { Draws, Layout } from "../../samplers/core/draws.js";
import type { EarlyExercise } from "../products/product.js";
import { FIRST_INPUT, SCENE, SCENE_WORDS, SceneWriter, type SimulatedBlock, type Stage } from "./scenes.js";

/** The most that is recorded at once. Beyond it the paths are simulated again for each run of dates. */
const RECORD_BYTES = 48 << 20;

export interface FittingPaths {
  blocks: number;
  /** How many of them, from the first, follow the model from today. */
  plainBlocks: number;
  /** Visits the first `blocks` blocks, each in a scope of its own. They are the same on every call. */
  run(blocks: number, visit: (block: SimulatedBlock, index: number) => void): void;
  /** Visits a few other blocks, on which to try what was fitted. */
  runTrial(visit: (block: SimulatedBlock) => void): void;
}

/** In standard deviations of a whole path. */
interface Spread {
  reach: number;
  /** Of the first factor. */
  shift: number;
}

/**
 * Widens the first step of a block. A regression needs true steps after
 * its date but not before, so this is a free way to fit where few paths go and where a bumped spot starts.
 */
export function spreadFirstStep(
  kernel: Kernel,
  draws: Draws,
  { times, factors }: Layout,
  { reach, shift }: Spread,
): void {
  const wholePath = Math.sqrt(times[times.length - 1] / times[0]);
  const scale = Math.max(reach * wholePath, 1);
  for (let factor = 0; factor < factors; factor++) {
    const normals = rowAt(draws.brownian, factor);
    kernel.wasm.affineBlock(normals, normals, draws.count, scale, factor === 0 ? shift * wholePath : 0);
  }
}

/** The words of a scene that hold rows. */
function rowWords(kernel: Kernel, scene: Address): number[] {
  const inputs = [SCENE.states, SCENE.shocks, SCENE.normals].reduce(
    (sum, word) => sum + kernel.readWord(scene, word),
    0,
  );
  const words = [SCENE.deflator, SCENE.payment, SCENE.flow, SCENE.live];
  for (let input = 0; input < inputs; input++) words.push(FIRST_INPUT + input);
  return words.filter((word) => kernel.readWord(scene, word) !== NO_ADDRESS);
}

/** For each stage, the words of its scene whose rows differ from block to block, and those whose rows do not. */
function classifyRows(
  exercise: EarlyExercise,
  stages: readonly Stage[],
  paths: FittingPaths,
): Record<"own" | "common", number[]>[] {
  let classes: Record<"own" | "common", number[]>[] = [];
  paths.run(1, (block) => {
    const { kernel, data } = block.paths;
    const writer = new SceneWriter(exercise, block.paths, block.uniforms, block.draws);
    const isCommon = (word: number): boolean =>
      word === SCENE.deflator
        ? typeof data.deflators !== "number"
        : kernel.readWord(writer.scene, word) === writer.zeros;
    classes = stages.map((stage) => {
      writer.show(stage);
      const words = rowWords(kernel, writer.scene);
      return { own: words.filter((word) => !isCommon(word)), common: words.filter(isCommon) };
    });
  });
  return classes;
}

/** Calls `visit` with every block's scene at each stage, the last first, in a scope of its own. */
export function recordScenes(
  exercise: EarlyExercise,
  stages: readonly Stage[],
  paths: FittingPaths,
  visit: (stage: number, scenes: Address[]) => void,
): void {
  const { blocks } = paths;
  const classes = classifyRows(exercise, stages, paths);
  const rowsOf = (stage: number): number => classes[stage].own.length * blocks + classes[stage].common.length;

  function recordAndVisit(kernel: Kernel, from: number, to: number, rows: number): void {
    // A stage's rows lie together, so that the induction reads memory in order.
    let next = allocateRows(kernel, rows);
    const free = classes.slice(from, to).map((_, i) => {
      const first = next;
      next = rowAt(next, rowsOf(from + i));
      return first;
    });
    const scenes = kernel.allocateBytes((to - from) * blocks * SCENE_WORDS * WORD_BYTES);
    const sceneAt = (stage: number, block: number): Address =>
      wordAt(scenes, ((stage - from) * blocks + block) * SCENE_WORDS);
    function keep(stage: number, scene: Address, word: number): void {
      const row = free[stage - from];
      kernel.copyBytes(kernel.readWord(scene, word) as Address, row, bytesOf(LANES));
      kernel.i32[wordIndex(scene) + word] = row;
      free[stage - from] = rowAt(row, 1);
    }

    paths.run(blocks, (block, index) => {
      const writer = new SceneWriter(exercise, block.paths, block.uniforms, block.draws);
      let stage = to - 1;
      function recordStage(): void {
        writer.show(stages[stage]);
        const scene = sceneAt(stage, index);
        kernel.copyBytes(writer.scene, scene, SCENE_WORDS * WORD_BYTES);
        for (const word of classes[stage].own) keep(stage, scene, word);
        for (const word of classes[stage].common) {
          if (index === 0) keep(stage, scene, word);
          else kernel.i32[wordIndex(scene) + word] = kernel.readWord(sceneAt(stage, 0), word);
        }
      }
      for (; stage >= from; stage--) writer.withStage(stages[stage], recordStage);
    });
    for (let stage = to - 1; stage >= from; stage--) {
      withKernel(() =>
        visit(
          stage,
          Array.from({ length: blocks }, (_, block) => sceneAt(stage, block)),
        ),
      );
    }
  }

  for (let to = stages.length, from = to; to > 0; to = from) {
    let rows = rowsOf(--from);
    while (from > 0 && (rows + rowsOf(from - 1)) * ROW_BYTES <= RECORD_BYTES) rows += rowsOf(--from);
    withKernel((kernel) => recordAndVisit(kernel, from, to, rows));
  }
}
