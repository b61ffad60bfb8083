// An exercise policy, and what a path is worth under it. Going backwards leaves each path with its first exercise, and
// no decision looks at a later date.
import { ExerciseRule, ExerciseWork } from "../../generated/kernel-layouts.js";
import { type Address, doubleAt, NO_ADDRESS } from "../../kernel/address.js";
import { filledRows, rowAt } from "../../kernel/rows.js";
import { indicesOf } from "../../kernel/struct.js";
import { Table } from "../../kernel/table.js";
import type { Draws } from "../../samplers/core/draws.js";
import type { Paths } from "../models/paths.js";
import type { BumpedMarket, EarlyExercise, HedgeMarket, Offer } from "../products/product.js";
import { fixedRule } from "./rules.js";
import { allocateWork, SceneWriter, type Stage, stagesOf } from "./scenes.js";

/** For one set of dates. Plain data. */
export interface Policy {
  /** An `ExerciseRule` for each stage, with what follows it. */
  rules: Float64Array;
  /** Where each starts. */
  starts: number[];
  /** Whether the hedge is worth taking off the payoff. */
  hedged?: boolean;
  /** Whether the first thing that happens is that the contract is ended today. */
  endsToday?: boolean;
  /** What the holder can have at once, if anything. */
  floor?: number;
}

export function packRules(rules: readonly Float64Array[]): Pick<Policy, "rules" | "starts"> {
  let length = 0;
  const starts = rules.map((rule) => (length += rule.length) - rule.length);
  const packed = new Float64Array(length);
  rules.forEach((rule, stage) => packed.set(rule, starts[stage]));
  return { rules: packed, starts };
}

/** What an induction shows of one stage. */
export interface StageView {
  stage: number;
  offer: Offer | undefined;
  /** What continuing pays on each path. */
  continued: Address;
  /** A mask, with all of a lane's bits set where the stage's right is used. */
  exercised: Address;
}

export interface Induction {
  /** Those that made the paths. With them, the hedge's gains are taken off. */
  draws?: Draws;
  /** The market of the paths, if it is a bumped one. */
  bumped?: BumpedMarket;
  /** The earliest stage to go back to. Default: 0. */
  from?: number;
  /** Sees each stage, the last first. Any rows that it makes are scratch. */
  observe?(view: StageView): void;
}

/** A contract under a policy. */
export class Strategy {
  readonly stages: Stage[];
  private readonly policy: Policy;
  private readonly table: Table;
  private readonly bumpedStages = new WeakMap<BumpedMarket, Stage[]>();
  /** The stages before this have a regression. */
  private readonly regressed: number;

  /** With no policy, no right is used before the last date. */
  constructor(
    readonly exercise: EarlyExercise,
    private readonly market: HedgeMarket,
    policy: Policy | undefined,
  ) {
    this.stages = stagesOf(exercise, market);
    const last = this.stages.length - 1;
    this.policy = policy ?? packRules(this.stages.map(({ side }, at) => fixedRule(side, at === last ? 0 : Infinity)));
    this.table = new Table(this.policy.rules);
    this.regressed = policy ? last : 0;
  }

  private stagesUnder(bumped: BumpedMarket): Stage[] {
    if (!this.bumpedStages.has(bumped)) {
      const layout = { ...this.market.layout, times: bumped.times };
      this.bumpedStages.set(bumped, stagesOf(this.exercise, { model: bumped.model, layout }));
    }
    return this.bumpedStages.get(bumped)!;
  }

  /** Whether the side of a stage is sure of at least 0 by going on. */
  canWalkAway(stage: number): boolean {
    return this.policy.rules[this.policy.starts[stage] + indicesOf(ExerciseRule).floor] === 0;
  }

  /** A new row of the row at which each path is ended, or −1. */
  stoppingRows(paths: Paths, uniforms: Address): Address {
    const { kernel, count } = paths;
    const stops = filledRows(kernel, 1, -1);
    this.value(paths, uniforms, {
      observe: ({ stage, exercised }) => {
        const { side, row } = this.stages[stage];
        if (side) kernel.wasm.setWhere(exercised, row, stops, count);
      },
    });
    return stops;
  }

  /** A new row of each path's value, in today's money. */
  value(paths: Paths, uniforms: Address, { draws, bumped, from = 0, observe }: Induction = {}): Address {
    const { policy, regressed } = this;
    const stages = bumped ? this.stagesUnder(bumped) : this.stages;
    const { kernel, count } = paths;
    const hedged = policy.hedged && draws !== undefined;
    const writer = new SceneWriter(this.exercise, paths, uniforms, hedged ? draws : undefined);
    const [rules, values, continued] = [this.table.address(kernel), filledRows(kernel, 1, 0), filledRows(kernel, 1, 0)];
    const work = allocateWork(kernel);
    let stage = stages.length - 1;
    const stepBack = (): void => {
      const offer = writer.show(stages[stage]);
      const rule = doubleAt(rules, policy.starts[stage]);
      if (stage < regressed) kernel.wasm.evaluateRule(writer.scene, rule, work, hedged ? values : NO_ADDRESS);
      if (observe) kernel.wasm.affineBlock(values, continued, count, 1, 0);
      kernel.wasm.settleDate(writer.scene, rule, work, values);
      observe?.({ stage, offer, continued, exercised: rowAt(work, ExerciseWork.Exercised) });
    };
    for (; stage >= from; stage--) writer.withStage(stages[stage], stepBack);
    return values;
  }
}
