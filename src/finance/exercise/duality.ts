// How much more than its policy a side could get at best, by the primal-dual method of Andersen and Broadie (2004).
//
// The policy's own value gives a martingale. Along an outer path, a side that knew the future but had to pay that
// martingale would gain max over k of (payment − policy's value) at k + the sum over its earlier exercises of
// (continuation − payment). The mean of that bounds the policy's loss. Inner paths estimate each continuation value, and
// their noise can only raise the bound. The other side, if there is one, keeps to its policy.
import type { Address } from "../../kernel/address.js";
import type { Kernel } from "../../kernel/kernel.js";
import { LANES, rowAt } from "../../kernel/rows.js";
import { sum } from "../../numerics/basic.js";
import type { Draws, Layout } from "../../samplers/core/draws.js";
import type { Side } from "../products/product.js";
import type { Strategy } from "./policy.js";
import { signOfSide } from "./rules.js";
import type { SimulatedBlock } from "./scenes.js";

export interface NestedPaths {
  layout: Layout;
  /** How many of the layout's uniforms are the model's. The product's follow. */
  modelUniforms: number;
  /** Inner paths for each continuation value: a power of two, up to a block. */
  innerPaths: number;
  /** Visits a block of fresh draws, which may be changed, in a scope of its own. */
  draw(count: number, visit: (kernel: Kernel, draws: Draws) => void): void;
  simulate(kernel: Kernel, draws: Draws): SimulatedBlock;
}

/** One stage of the outer paths, by lane. */
interface Decisions {
  payments: Float64Array;
  exercised: boolean[];
}

function decisionsOf(strategy: Strategy, { paths, uniforms }: SimulatedBlock): (Decisions | undefined)[] {
  const { kernel, count } = paths;
  const decisions = new Array<Decisions | undefined>(strategy.stages.length);
  strategy.value(paths, uniforms, {
    observe({ stage, offer, exercised }) {
      if (!strategy.stages[stage].side) return;
      // A mask's lane is a NaN where it is set.
      decisions[stage] = {
        payments: kernel.copyOut(offer!.payment!, count),
        exercised: Array.from(kernel.view(exercised, count), Number.isNaN),
      };
    },
  });
  return decisions;
}

/** Gives each run of inner paths the first `steps` steps of one of the outer `lanes`. */
function sharePast(
  kernel: Kernel,
  nested: NestedPaths,
  outer: Draws,
  inner: Draws,
  lanes: readonly number[],
  steps: number,
): void {
  const { layout, modelUniforms, innerPaths } = nested;
  const list = kernel.copyInWords(lanes);
  const share = (from: Address, to: Address, rows: number): void =>
    kernel.wasm.repeatLanes(from, to, (rows / layout.times.length) * steps, list, lanes.length, innerPaths);
  share(outer.brownian, inner.brownian, layout.times.length * layout.factors);
  share(outer.normals, inner.normals, layout.normals);
  share(outer.uniforms, inner.uniforms, modelUniforms);
  share(rowAt(outer.uniforms, modelUniforms), rowAt(inner.uniforms, modelUniforms), layout.uniforms - modelUniforms);
}

/** What continuing at a stage is worth under the policy, for each of the outer `lanes`. */
function continuations(
  strategy: Strategy,
  nested: NestedPaths,
  outer: Draws,
  at: number,
  lanes: readonly number[],
): number[] {
  if (at === strategy.stages.length - 1) return lanes.map(() => 0);
  const { innerPaths } = nested;
  const means: number[] = [];
  while (means.length < lanes.length) {
    const batch = lanes.slice(means.length, means.length + LANES / innerPaths);
    nested.draw(batch.length * innerPaths, (kernel, draws) => {
      sharePast(kernel, nested, outer, draws, batch, strategy.stages[at].row);
      const { paths, uniforms } = nested.simulate(kernel, draws);
      strategy.value(paths, uniforms, {
        draws,
        from: at,
        observe({ stage, continued }) {
          if (stage !== at) return;
          const values = kernel.view(continued, draws.count);
          batch.forEach((_, run) =>
            means.push(sum(values.subarray(run * innerPaths, (run + 1) * innerPaths)) / innerPaths),
          );
        },
      });
    });
  }
  return means;
}

/** For each of `count` outer paths, up to a block, a sample of the most that `side` could gain over its policy. */
export function dualityGaps(strategy: Strategy, nested: NestedPaths, side: Side, count: number): Float64Array {
  const sign = signOfSide(side);
  const gaps = new Float64Array(count).fill(-Infinity);
  /** What the side has gained by going on where its policy stops. */
  const gained = new Float64Array(count);
  nested.draw(count, (kernel, draws) => {
    let running = Array.from(gaps.keys());
    for (const [at, decisions] of decisionsOf(strategy, nested.simulate(kernel, draws)).entries()) {
      if (!decisions) continue;
      const { payments, exercised } = decisions;
      if (strategy.stages[at].side !== side) {
        running = running.filter((lane) => !exercised[lane]);
        continue;
      }
      const useless = strategy.canWalkAway(at) ? 0 : -Infinity;
      const lanes = running.filter((lane) => sign * payments[lane] > useless);
      continuations(strategy, nested, draws, at, lanes).forEach((continuation, i) => {
        const lane = lanes[i];
        const advantage = sign * (payments[lane] - continuation);
        gaps[lane] = Math.max(gaps[lane], gained[lane] + (exercised[lane] ? 0 : advantage));
        if (exercised[lane]) gained[lane] -= advantage;
      });
    }
  });
  return gaps.map((gap, lane) => Math.max(gap, gained[lane]));
}
