// The Markov transitions. Adding one is a kernel and an entry here.
import { invalid, type WasmonteError } from "../errors.js";
import type { Address, Kernel } from "../kernel/kernel.js";
import type { BlockSampler } from "../samplers/core/sampler.js";
import { Conditionals } from "./gibbs.js";
import type { ChainSettings } from "./options.js";
import { Proposal } from "./proposal.js";
import type { Target } from "./target.js";

/** A chain in the kernel's memory, and the gain of its step-size adaptation, which is 0 after the burn-in. */
interface RunningChain {
  kernel: Kernel;
  chain: Address;
  gain: number;
}

export interface Transition {
  /** Takes `count` steps, and writes the point after each. With a `proposal`, `out` comes with a draw of it for each step. */
  move(moving: RunningChain, out: Address, count: number): void;
  proposal?: Proposal;
  badConditional?(coordinate: number, point: Float64Array): WasmonteError;
}

export type Adaptation = "covariance" | "variances" | "nothing";

interface Method {
  /** The options that it takes, of those that some methods do not. The first is required if `needsFirst`. */
  fields: readonly (keyof ChainSettings)[];
  needsFirst?: boolean;
  /** What the burn-in can estimate for it. */
  learns(settings: ChainSettings): Adaptation;
  /** Whether it can reject a step, and so has an acceptance rate. */
  rejects: boolean;
  /** About how often a step evaluates the target. */
  evaluations(dimension: number, walkers: number): number;
  prepare(settings: ChainSettings, target: Target, proposal: BlockSampler | undefined): Transition;
}

const SLICE_EVALUATIONS = 6;
const DEFAULT_TEMPERATURES = [1, 2, 4, 8, 16, 32, 64, 128];

export function temperaturesOf({ method, temperatures = DEFAULT_TEMPERATURES }: ChainSettings): readonly number[] {
  if (temperatures[0] !== 1 || temperatures.some((each, k) => k > 0 && each <= temperatures[k - 1])) {
    throw invalid("temperatures", temperatures, "a list that rises from 1");
  }
  return method === "tempering" ? temperatures : [1];
}

const tuned: Pick<Method, "fields" | "learns"> = { fields: ["scale", "adapt"], learns: () => "covariance" };

const randomWalk: Method = {
  ...tuned,
  rejects: true,
  evaluations: (_, walkers) => walkers,
  prepare(_, { variables }) {
    // The best rate falls from 0.44 in one dimension to 0.234 in many (Gelman, Roberts and Gilks 1996).
    const aim = 0.234 + 0.206 / variables.length;
    return { move: ({ kernel, chain, gain }, out, count) => kernel.wasm.randomWalkSteps(chain, out, count, gain, aim) };
  },
};

export const METHODS: Record<ChainSettings["method"], Method> = {
  slice: {
    ...tuned,
    rejects: false,
    evaluations: (dimension) => SLICE_EVALUATIONS * dimension,
    prepare: () => ({ move: ({ kernel, chain }, out, count) => kernel.wasm.sliceSteps(chain, out, count) }),
  },
  "hit-and-run": {
    ...tuned,
    rejects: false,
    evaluations: () => SLICE_EVALUATIONS,
    prepare: () => ({ move: ({ kernel, chain }, out, count) => kernel.wasm.hitAndRunSteps(chain, out, count) }),
  },
  "random-walk": randomWalk,
  tempering: { ...randomWalk, fields: [...tuned.fields, "temperatures"] },
  independence: {
    fields: ["proposal", "proposalLogPdf"],
    needsFirst: true,
    learns: () => "nothing",
    rejects: true,
    evaluations: () => 3,
    prepare({ proposalLogPdf }, target, sampler) {
      const proposal = new Proposal(sampler!, proposalLogPdf, target);
      return {
        proposal,
        move({ kernel, chain }, out, count) {
          kernel.wasm.independenceSteps(chain, out, count, proposal.logDensities(kernel, out, count));
        },
      };
    },
  },
  gibbs: {
    fields: ["conditionals", ...tuned.fields],
    needsFirst: true,
    learns: ({ conditionals }) => (conditionals!.includes("slice") ? "variances" : "nothing"),
    rejects: false,
    evaluations: (dimension) => 2 * dimension,
    prepare(settings, target) {
      const conditionals = new Conditionals(settings.conditionals!, target);
      return {
        move: ({ kernel, chain }, out, count) =>
          kernel.wasm.gibbsSteps(chain, out, count, conditionals.address(kernel)),
        badConditional: (coordinate, point) => conditionals.refusal(coordinate, point),
      };
    },
  },
};
