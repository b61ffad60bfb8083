// Fits a policy by one backward induction over paths of its own (Longstaff and Schwartz 2001). The hedge takes nearly all
// the noise out of the regressions, so some thousands of paths place the exercise boundary closely.
import { medianDraws } from "../../engine/blocks.js";
import { ExerciseRule, ExerciseWork } from "../../generated/kernel-layouts.js";
import { type Address, bytesOf, DOUBLE_BYTES, NO_ADDRESS } from "../../kernel/address.js";
import { type Kernel, withKernel } from "../../kernel/kernel.js";
import { filledRows, rowAt } from "../../kernel/rows.js";
import { writeStruct } from "../../kernel/struct.js";
import type { Draws } from "../../samplers/core/draws.js";
import { mergeMoments, momentsOf, NO_MOMENTS } from "../../statistics/moments.js";
import type { EarlyExercise, HedgeMarket, Side } from "../products/product.js";
import { type FittingPaths, recordScenes } from "./fitting-paths.js";
import { packRules, type Policy, Strategy } from "./policy.js";
import { fixedRule, fixedThreshold, layOutRule, signOfSide } from "./rules.js";
import { allocateWork, rowIn, SCENE, type SimulatedBlock, stagesOf } from "./scenes.js";

/** Jumps are not hedged, so their regressions are noisier and need wider cells. */
const PATHS_PER_COEFFICIENT = { diffusion: 40, jumps: 320 };
/**
 * The share of a path's residual that is carried to the date before. With none (Tsitsiklis and Van Roy 2001) there is
 * least noise, which suits one state, where the cells fit closely. With more states most is kept, so that the errors of
 * the basis do not pile up.
 */
const KEPT_RESIDUAL = 0.85;
/** With fewer trial paths that pay, the hedge is mostly noise, and would hide that the payoff is a rare event. */
const FEWEST_PAYING = 10;

/** The state of an induction, with a row for each block. Amounts are in today's money. */
class BackwardFit {
  /** Whether the stage last fitted is sure to be exercised. */
  exercised = false;
  /** What the holder is sure of, if that stage is today and gives the holder a right. */
  floor: number | undefined;
  private readonly work: Address;
  /** What is regressed. */
  private readonly targets: Address;
  /** The sides that a later flow or the other side's right may leave with a loss. */
  private readonly exposed = new Set<Side>();

  constructor(
    private readonly kernel: Kernel,
    blocks: number,
    private readonly pathsPerCoefficient: number,
  ) {
    this.work = allocateWork(kernel);
    this.targets = filledRows(kernel, blocks, 0);
  }

  private noteExposure(side: Side | undefined, scene: Address): void {
    const flows = rowIn(this.kernel, scene, SCENE.flow) !== NO_ADDRESS;
    if (flows || side === "issuer") this.exposed.add("holder");
    if (flows || side === "holder") this.exposed.add("issuer");
  }

  lastStage(side: Side | undefined, scenes: readonly Address[]): Float64Array {
    const rule = fixedRule(side, 0);
    const address = this.kernel.copyIn(rule);
    scenes.forEach((scene, block) =>
      this.kernel.wasm.settleDate(scene, address, this.work, rowAt(this.targets, block)),
    );
    this.noteExposure(side, scenes[0]);
    return rule;
  }

  /** Fits one stage's rule, and takes the blocks back over it. `certain` says that every path is in the same place. */
  stage(side: Side | undefined, scenes: readonly Address[], certain: boolean): Float64Array {
    const { kernel, work, targets } = this;
    const { wasm } = kernel;
    const { rule, length, cells, size } = layOutRule(kernel, scenes, work, this.pathsPerCoefficient);
    const sums = kernel.filled((cells * wasm.cellSumsBytes(size + 1)) / DOUBLE_BYTES, 0);
    scenes.forEach((scene, block) => wasm.addToNormalEquations(scene, rule, work, rowAt(targets, block), sums));
    wasm.solveCells(scenes[0], rule, sums);

    // A side that can walk away for nothing takes no payment of 0 or less, whatever the fit says.
    const [sign, floor] = [signOfSide(side), side && !this.exposed.has(side) ? 0 : -Infinity];
    const continuation = rowAt(work, ExerciseWork.Continuation);
    writeStruct(kernel, ExerciseRule, rule, { sign, floor, ceiling: Infinity });
    [this.exercised, this.floor] = [false, undefined];
    if (certain && side) {
      // A fit at one point says nothing of the bumped points near it, so the decision itself is kept.
      wasm.evaluateRule(scenes[0], rule, work, NO_ADDRESS);
      const [payment, flow] = [SCENE.payment, SCENE.flow]
        .map((word) => rowIn(kernel, scenes[0], word))
        .map((row) => row && kernel.read(row));
      if (side === "holder" && Number.isFinite(payment)) this.floor = payment + flow;
      this.exercised = sign * payment > Math.max(sign * kernel.read(continuation), floor);
      writeStruct(kernel, ExerciseRule, rule, fixedThreshold(side, this.exercised ? -Infinity : Infinity));
    }

    const kept = kernel.readWord(scenes[0], SCENE.states) === 1 ? 0 : KEPT_RESIDUAL;
    scenes.forEach((scene, block) => {
      const [target, live] = [rowAt(targets, block), rowIn(kernel, scene, SCENE.live)];
      const count = kernel.readWord(scene, SCENE.count);
      wasm.evaluateRule(scene, rule, work, kept > 0 ? target : NO_ADDRESS);
      if (kept > 0) wasm.mixRows(target, continuation, target, count, kept, 1 - kept, 0);
      else kernel.copyBytes(continuation, target, bytesOf(count));
      if (live) wasm.multiplyBlock(target, live, target, count);
      wasm.settleDate(scene, rule, work, target);
    });
    this.noteExposure(side, scenes[0]);
    return kernel.copyOut(rule, length);
  }
}

function hedgeHelps(strategy: Strategy, fitting: FittingPaths): boolean {
  let [plain, hedged] = [NO_MOMENTS, NO_MOMENTS];
  fitting.runTrial(({ paths, uniforms, draws }) => {
    plain = mergeMoments(plain, momentsOf(paths.kernel, strategy.value(paths, uniforms), paths.count));
    hedged = mergeMoments(hedged, momentsOf(paths.kernel, strategy.value(paths, uniforms, { draws }), paths.count));
  });
  // Under heavy tails a trial misses the paths that hold the plain variance, but sees that the hedged values are steady.
  const steady = hedged.squares < hedged.count * hedged.mean * hedged.mean;
  return steady || (plain.nonZero >= FEWEST_PAYING && hedged.squares <= plain.squares);
}

export function fitPolicy(exercise: EarlyExercise, market: HedgeMarket, paths: FittingPaths): Policy {
  const stages = stagesOf(exercise, market);
  return withKernel((kernel) => {
    const fit = new BackwardFit(
      kernel,
      paths.blocks,
      PATHS_PER_COEFFICIENT[market.model.jumps ? "jumps" : "diffusion"],
    );
    const rules = new Array<Float64Array>(stages.length);
    recordScenes(exercise, stages, paths, (at, all) => {
      const { side, row } = stages[at];
      // Paths that were spread on their first step say nothing of today.
      const scenes = row === 0 ? all.slice(0, paths.plainBlocks) : all;
      rules[at] =
        at === stages.length - 1
          ? fit.lastStage(side, scenes)
          : fit.stage(side, scenes, row === 0 || market.model.deterministic);
    });
    const policy = { ...packRules(rules), hedged: true, endsToday: fit.exercised, floor: fit.floor };
    return { ...policy, hedged: hedgeHelps(new Strategy(exercise, market, policy), paths) };
  });
}

/** Where there is only one path, a fit on it is the best policy. */
export function foresight(
  exercise: EarlyExercise,
  market: HedgeMarket,
  simulate: (kernel: Kernel, draws: Draws) => SimulatedBlock,
): Policy {
  const run: FittingPaths["run"] = (_, visit) =>
    withKernel((kernel) => visit(simulate(kernel, medianDraws(kernel, market.layout, 1)), 0));
  return fitPolicy(exercise, market, { blocks: 1, plainBlocks: 1, run, runTrial() {} });
}
