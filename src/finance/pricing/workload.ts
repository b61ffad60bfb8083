// What a thread does for one group of trades: their values and Greeks, and the sums of their risk over each batch.
import type { Emit, Workload } from "../../engine/estimation.js";
import type { Segment } from "../../engine/partition.js";
import { WasmonteError } from "../../errors.js";
import { type Address, withKernel } from "../../kernel/kernel.js";
import { allocateRows } from "../../kernel/rows.js";
import { createRng } from "../../random/create-rng.js";
import type { Rng } from "../../random/rng.js";
import type { Valued } from "../risk/greek.js";
import type { SensitivitySums } from "../risk/sensitivities.js";
import { weightedTotal } from "../risk/sinks.js";
import { type Batching, batchingOf, masksOf, type Share } from "./batches.js";
import { type BookJob, tradeError } from "./plan-book.js";
import { fitPolicies, type FittedTrades, policiesOf } from "./policy-job.js";
import type { TradeError } from "./results.js";
import type { RiskPart } from "./risk-tally.js";
import { scenarioBlocks, scenarioTerms } from "./scenarios.js";
import { type Block, type Valuation, valuationOf } from "./valuation.js";

/** A job once its exercise policies have been fitted. */
export type FittedJob = BookJob & { fitted: FittedTrades };

interface Member {
  valuation: Valuation;
  /** Its first output in the group, and its first number in a batch's sums. */
  firstOutput: number;
  firstNumber: number;
}

interface ScenarioTrade {
  valuation: Valuation;
  fxRatio: number;
  blockOf: ReturnType<typeof scenarioBlocks>;
}

/** The numbers of a trade in a batch's sums: its outputs, then its sensitivities, then its scenarios. */
function numberCount({ outputs, sensitivities, terms }: Valuation): number {
  return outputs + (sensitivities?.keys.length ?? 0) + (terms.scenarios?.shifts.length ?? 0);
}

function sharesPaths(a: Valuation, b: Valuation | undefined): boolean {
  return a.pathKey === b?.pathKey && a.terms.model === b.terms.model;
}

/** A policy holds only near the model that it was fitted to, so each scenario gets its own. */
function scenarioTrade(job: BookJob, base: Valuation, index: number): ScenarioTrade {
  const { terms, grid, fxRatio } = scenarioTerms(base, index);
  let valuation = valuationOf(terms, undefined, grid);
  if (valuation.exercise && !valuation.exact) valuation = valuationOf(terms, fitPolicies(job, terms, grid), grid);
  return { valuation, fxRatio, blockOf: scenarioBlocks(base, valuation, base.terms.scenarios!.shifts[index]) };
}

/** The risk of a group's trades, a segment at a time. */
class RiskSums {
  private readonly length: number;
  private readonly sensitivities = new Map<Member, SensitivitySums>();
  private readonly scenarios = new Map<Member, ScenarioTrade[]>();
  private readonly errors: [estimand: number, error: TradeError][] = [];
  private segment!: Segment;
  private batching!: Batching;
  private sums: Float64Array[] = [];
  private block = 0;
  private shares: readonly Share[] = [];
  private masks: (Address | undefined)[] = [];

  constructor(
    private readonly job: BookJob,
    members: readonly Member[],
  ) {
    const last = members[members.length - 1];
    this.length = last.firstNumber + numberCount(last.valuation);
    for (const [estimand, member] of members.entries()) {
      const { valuation } = member;
      const planned: ScenarioTrade[] = [];
      try {
        if (valuation.sensitivities) this.sensitivities.set(member, valuation.sensitivities.open());
        valuation.terms.scenarios?.shifts.forEach((_, index) => planned.push(scenarioTrade(job, valuation, index)));
        this.scenarios.set(member, planned);
      } catch (cause) {
        const { code, message } = tradeError(cause);
        const field = `scenarios[${planned.length}]`;
        this.errors.push([estimand, tradeError(new WasmonteError(code, `Under ${field}: ${message}`, { field }))]);
      }
    }
  }

  start(segment: Segment): void {
    [this.segment, this.batching, this.block] = [segment, batchingOf(this.job.estimation, segment), -1];
    this.sums = this.batching.sizes.map(() => new Float64Array(this.length));
  }

  end(): RiskPart {
    return { sizes: this.batching.sizes, sums: this.sums, errors: this.errors };
  }

  nextBlock({ kernel, draws }: Block): void {
    this.shares = this.batching.shares[++this.block];
    this.masks = masksOf(kernel, this.shares, draws.count);
  }

  /** Adds `scale` times a row to `count` consecutive numbers. */
  addRow({ kernel, draws }: Block, number: number, values: Address, scale = 1, count = 1): void {
    for (let share = 0; share < this.shares.length; share++) {
      const [sums, sum] = [
        this.sums[this.shares[share].batch],
        scale * weightedTotal(kernel, values, this.masks[share], draws.count),
      ];
      for (let i = 0; i < count; i++) sums[number + i] += sum;
    }
  }

  addSensitivities(member: Member, valued: Valued, weights: Address | undefined): void {
    const sums = this.sensitivities.get(member);
    if (!sums) return;
    const { kernel, count } = valued.paths;
    for (const [share, { batch, ends }] of this.shares.entries()) {
      let own = this.masks[share] ?? weights;
      if (own !== weights && weights !== undefined)
        kernel.wasm.multiplyBlock(own!, weights, (own = allocateRows(kernel)), count);
      sums.add(valued, own);
      if (ends) sums.moveTo(this.sums[batch].subarray(member.firstNumber + member.valuation.outputs));
    }
  }

  /** The sums of a scenario are those of its values less today's, before any control variate. */
  subtractToday(member: Member, block: Block, values: Address): void {
    const count = this.scenarios.get(member)?.length;
    if (count) this.addRow(block, member.firstNumber + numberCount(member.valuation) - count, values, -1, count);
  }

  /** `run` are trades that share `today`'s paths, and so may share each scenario's. */
  addScenarios(run: readonly Member[], today: Block): void {
    const count = run[0].valuation.terms.scenarios?.shifts.length ?? 0;
    const spareRng = (): Rng => {
      const place = [this.job.streams.seed, this.segment.replication, this.segment.start, this.block];
      return createRng({ generator: "xoshiro256++", seed: `scenarios ${JSON.stringify(place)}` });
    };
    let [number, scale] = [0, 1];
    const emit: Emit = (_, values) => this.addRow(today, number, values, scale);
    const { kernel } = today;
    for (let index = 0; index < count; index++) {
      const mark = kernel.enter();
      try {
        let [leader, block]: [Valuation?, Block?] = [];
        for (const member of run) {
          const trade = this.scenarios.get(member)?.[index];
          if (!trade) continue;
          // Trades may share a model and a grid, and still take different numbers from the block.
          const same =
            sharesPaths(trade.valuation, leader) && trade.valuation.layout.uniforms === leader!.layout.uniforms;
          if (!same) [leader, block] = [trade.valuation, trade.blockOf(today, spareRng)];
          number = member.firstNumber + numberCount(member.valuation) - count + index;
          scale = trade.fxRatio;
          trade.valuation.evaluate(block!, emit);
        }
      } finally {
        kernel.leave(mark);
      }
    }
  }
}

export function groupWorkload(job: FittedJob, group: number): Workload {
  // Runs of trades with the same paths.
  const runs: Member[][] = [];
  let [firstOutput, firstNumber] = [0, 0];
  for (const row of job.members[group]) {
    const valuation = valuationOf(job.rows[row].terms!, policiesOf(job, job.fitted, row));
    if (!sharesPaths(valuation, runs.at(-1)?.[0].valuation)) runs.push([]);
    runs[runs.length - 1].push({ valuation, firstOutput, firstNumber });
    firstOutput += valuation.outputs;
    firstNumber += numberCount(valuation);
  }
  // A pilot of the controls starts no segment, and takes no risk.
  let risk: RiskSums | undefined;
  return {
    layout: runs[0][0].valuation.layout,
    ...(job.hasRisk && {
      startSegment: (segment) => (risk ??= new RiskSums(job, runs.flat())).start(segment),
      endSegment: () => risk!.end(),
    }),
    evaluate(kernel, draws, emit) {
      const plain: Block = { kernel, draws };
      let member: Member;
      const emitOwn: Emit = (output, values, controls) => {
        if (output === 0) risk?.subtractToday(member, plain, values);
        const corrected = emit(member.firstOutput + output, values, controls);
        risk?.addRow(plain, member.firstNumber + output, corrected ?? values);
      };
      const takeRisk = risk && ((valued: Valued, weights?: Address) => risk!.addSensitivities(member, valued, weights));
      risk?.nextBlock(plain);
      for (const run of runs) {
        withKernel(() => {
          const block: Block = { kernel, draws };
          for (member of run) member.valuation.evaluate(block, emitOwn, takeRisk);
          risk?.addScenarios(run, block);
        });
      }
    },
  };
}
