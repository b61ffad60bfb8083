import * as v from "valibot";
import { invalid, WasmonteError } from "../../errors.js";
import {
  compileExpressions,
  expressionField,
  parametersField,
  parseExpression,
  type Program,
} from "../../expression/index.js";
import { Arrivals } from "../../generated/kernel-layouts.js";
import { NO_ADDRESS } from "../../kernel/address.js";
import { BLOCK } from "../../kernel/blocks.js";
import { type Address, type Kernel, withKernel } from "../../kernel/kernel.js";
import { newStruct } from "../../kernel/struct.js";
import { Table } from "../../kernel/table.js";
import { type Rng, streamOf } from "../../random/rng.js";
import { either, listOf, real } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { PointSampler, type SamplerSpec, type VectorSampler } from "../core/sampler.js";
import { MAX_COUNT, scaleField } from "../distributions/parts/fields.js";

/** The most events, or candidates for thinning, that a path may be expected to step through. */
const MOST_EVENTS = 1e7;
/** The rate is checked at this many times when the process is built, and later at every candidate. */
const PROBES = 256;

const schema = v.strictObject({
  /** Events per unit of time: a number, or an expression in `t`. */
  rate: either(real({ min: 0, max: 1e100 }), expressionField()),
  /** A bound on an expression's values up to the last time. The nearer it is, the fewer candidates are wasted. */
  maxRate: v.optional(scaleField),
  /** Named numbers for the expression to use. */
  parameters: v.optional(parametersField()),
  /** When the events since 0 are counted: one time, or up to 100,000 rising ones. The process ends at the last. */
  times: either(scaleField, listOf(scaleField, 100_000)),
});

export type PoissonProcessOptions = v.InferInput<typeof schema>;

/** A draw is the number of events up to each of the times. */
export interface PoissonProcess extends VectorSampler {
  /** The times of one path's events, in order. At most 1e7 may be expected. */
  events(rng: Rng): Float64Array;
}

class PoissonProcessSampler extends PointSampler implements PoissonProcess {
  readonly dimension: number;
  private readonly times: Table;
  private readonly horizon: number;
  private readonly maxRate: number;
  private readonly rate: Program | undefined;

  constructor(private readonly fields: v.InferOutput<typeof schema>) {
    super();
    const { rate, maxRate, parameters } = fields;
    const times = [fields.times].flat();
    const fall = times.findIndex((time, i) => time <= times[i - 1]);
    if (fall >= 0) throw invalid(`poissonProcess.times[${fall}]`, times[fall], `after ${times[fall - 1]}`);
    this.times = new Table(Float64Array.from(times));
    this.dimension = times.length;
    this.horizon = times[times.length - 1];
    if ((typeof rate === "string") !== (maxRate !== undefined)) {
      const expected = maxRate ? "left out when rate is a number" : "a bound on rate, when that is an expression";
      throw invalid("poissonProcess.maxRate", maxRate, expected);
    }
    this.maxRate = maxRate ?? Math.abs(rate as number);
    this.checkEvents(typeof rate === "string" ? MOST_EVENTS : MAX_COUNT);
    if (typeof rate === "number") return;
    const tree = parseExpression(rate, { variables: ["t"], parameters, field: "poissonProcess.rate" });
    this.rate = compileExpressions(tree, ["t"]);
    for (let i = 0; i < PROBES; i++) this.checkRate((this.horizon * (i + 0.5)) / PROBES);
  }

  override get valuesPerDraw(): number {
    return this.dimension + (this.rate ? Math.ceil(this.maxRate * this.horizon) : 0);
  }

  draw(kernel: Kernel, stream: Address, out: Address, count: number): void {
    kernel.wasm.fillEventCounts(this.layOut(kernel, stream), this.times.address(kernel), out, count);
  }

  events(rng: Rng): Float64Array {
    this.checkEvents(MOST_EVENTS);
    return withKernel((kernel) => {
      const arrivals = this.layOut(kernel, streamOf(rng));
      const block = kernel.allocate(BLOCK);
      const blocks: Float64Array[] = [];
      let count = BLOCK;
      while (count === BLOCK) {
        count = kernel.wasm.fillEventTimes(arrivals, block, BLOCK);
        blocks.push(kernel.copyOut(block, count));
      }
      const times = new Float64Array((blocks.length - 1) * BLOCK + count);
      blocks.forEach((each, k) => times.set(each, k * BLOCK));
      return times;
    });
  }

  toJSON(): SamplerSpec {
    return structuredClone({ type: "poissonProcess", ...this.fields });
  }

  private layOut(kernel: Kernel, stream: Address): Address {
    const refuse = kernel.register((time) => this.checkRate(kernel.read(time)));
    const { maxRate, horizon, dimension: readingCount } = this;
    const rate = this.rate?.address(kernel) ?? NO_ADDRESS;
    return newStruct(kernel, Arrivals, { stream, rate, refuse, readingCount, maxRate, horizon, now: 0 });
  }

  private checkRate(time: number): void {
    const rate = this.rate!.evaluate(time);
    if (rate >= 0 && rate <= this.maxRate) return;
    throw invalid("poissonProcess.rate", rate, `from 0 to maxRate, which is ${this.maxRate}, at t = ${time}`);
  }

  private checkEvents(most: number): void {
    if (this.maxRate * this.horizon <= most) return;
    const message = `A path of poissonProcess would take about ${this.maxRate * this.horizon} events, and the limit is ${most.toExponential()}. Use a lower rate or an earlier last time.`;
    throw new WasmonteError("limit-exceeded", message, { field: "poissonProcess.rate" });
  }
}

/** A Poisson process from time 0. A rate that varies is sampled by thinning (Lewis and Shedler 1979). */
export function poissonProcess(options: PoissonProcessOptions): PoissonProcess {
  return new PoissonProcessSampler(structuredClone(parseOptions(schema, options, "poissonProcess")));
}
