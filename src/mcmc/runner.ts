// Moves one chain on by some steps. All that a chain knows is plain data, so it can go on anywhere.
import { WasmonteError } from "../errors.js";
import { FARTHEST } from "../generated/kernel-layouts.js";
import { type Address, doubleAt } from "../kernel/address.js";
import { BLOCK } from "../kernel/blocks.js";
import { withKernel } from "../kernel/kernel.js";
import { restoreRng } from "../random/restore-rng.js";
import { type Rng, streamOf } from "../random/rng.js";
import type { SavedRng } from "../random/saved-rng.js";
import type { BlockSampler } from "../samplers/core/sampler.js";
import { addToWindow, emptyWindow, learntFactor, type ChainPhase, type RunningCovariance } from "./adaptation.js";
import { layOutChain, logDensities } from "./chain.js";
import { METHODS, type Mover, temperaturesOf } from "./methods.js";
import type { ChainSettings } from "./options.js";
import { showPoint } from "../samplers/density/log-density.js";
import { perCoordinate, ranOff, type Target, targetOf } from "./target.js";
import { eachWalker, WALKER } from "./walker.js";

export interface ChainState {
  rng: SavedRng;
  walkers: Float64Array;
  factor: Float64Array;
  /** Present in the middle of a stage that learns. */
  window?: RunningCovariance;
}

/** The steps `from` up to `to` of a stage. */
export interface Leg {
  stage: ChainPhase;
  from: number;
  to: number;
}

/** The best step of a random walk on a normal target, times √dimension (Gelman, Roberts and Gilks 1996). */
const BEST_STEP = 2.38;

export class ChainRunner {
  readonly target: Target;
  private readonly dimension: number;
  readonly mover: Mover;

  /** Throws if the settings do not describe a chain. `proposal` is the sampler of their spec. */
  constructor(
    private readonly settings: ChainSettings,
    proposal: BlockSampler | undefined,
  ) {
    const { starts, method, conditionals } = settings;
    this.dimension = starts[0].length;
    this.target = targetOf(settings, this.dimension, conditionals?.includes("slice") ?? true);
    this.mover = METHODS[method].prepare(settings, this.target, proposal);
  }

  begin(start: readonly number[], rng: Rng): ChainState {
    const { dimension, settings } = this;
    const temperatures = temperaturesOf(settings);
    const walkers = new Float64Array(temperatures.length * (WALKER.point + dimension));
    const [logDensity, logProposal] = this.heightsAt(start);
    eachWalker(walkers, dimension).forEach((walker, k) => {
      walker[WALKER.logDensity] = logDensity;
      walker[WALKER.logProposal] = logProposal;
      walker[WALKER.coldness] = 1 / temperatures[k];
      walker[WALKER.step] = Math.sqrt(temperatures[k]);
      walker.set(start, WALKER.point);
    });
    const factor = new Float64Array(dimension * dimension);
    const scales = perCoordinate([settings.scale ?? 1].flat(), dimension, "scale");
    scales.forEach((scale, i) => (factor[i * dimension + i] = scale));
    return { rng: rng.toJSON(), walkers, factor };
  }

  /** The state after the leg, and the draws to keep from it. `state` is left as it is. */
  advance(state: ChainState, leg: Leg): { state: ChainState; draws: Float64Array } {
    const { dimension, settings } = this;
    const { burnIn, thin } = settings;
    const keptBy = (step: number): number => Math.floor(Math.max(0, step - burnIn) / thin);
    const draws = new Float64Array((keptBy(leg.to) - keptBy(leg.from)) * dimension);
    const { learns } = leg.stage;
    const window = learns === "nothing" ? undefined : (structuredClone(state.window) ?? emptyWindow(dimension));
    const rng = restoreRng(state.rng);
    let filled = 0;
    const walkers = this.walk(state, rng, leg, (points, first) => {
      if (window) addToWindow(window, points);
      if (first < burnIn) return;
      const skipped = thin - 1 - ((first - burnIn) % thin);
      for (let at = skipped * dimension; at < points.length; at += thin * dimension) {
        for (let i = 0; i < dimension; i++) draws[filled++] = points[at + i];
      }
    });
    const next: ChainState = { rng: rng.toJSON(), walkers, factor: state.factor.slice() };
    if (leg.to < leg.stage.end) return { state: { ...next, ...(window && { window }) }, draws };

    if (window) next.factor = learntFactor(window, state.factor, learns === "covariance");
    for (const walker of eachWalker(walkers, dimension)) {
      if (window) walker[WALKER.step] = BEST_STEP / Math.sqrt(dimension * walker[WALKER.coldness]);
      if (leg.to === burnIn) walker[WALKER.accepted] = walker[WALKER.swapped] = 0;
    }
    return { state: next, draws };
  }

  /** Takes the steps, shows each block of points to `see` with the steps before it, and returns the walkers. */
  private walk(
    state: ChainState,
    rng: Rng,
    { stage, from, to }: Leg,
    see: (points: Float64Array, first: number) => void,
  ): Float64Array {
    const { dimension, settings, target } = this;
    const mover =
      stage.method === settings.method ? this.mover : METHODS[stage.method].prepare(settings, target, undefined);
    const blockSteps = Math.ceil(BLOCK / dimension);
    return withKernel((kernel) => {
      const stream = streamOf(rng);
      const walkers = kernel.copyIn(state.walkers);
      const chain = layOutChain(kernel, target, {
        stream,
        factor: kernel.copyIn(state.factor),
        walkers,
        walkerCount: state.walkers.length / (WALKER.point + dimension),
        badConditional: mover.badConditional,
      });
      const block = kernel.allocate(blockSteps * dimension);
      for (let first = from; first < to; first += blockSteps) {
        const count = Math.min(blockSteps, to - first);
        withKernel(() => mover.move({ kernel, chain, stream, gain: stage.gain }, block, count));
        const last = kernel.view(doubleAt(block, dimension * (count - 1)), dimension);
        if (!last.every((x) => Math.abs(x) < FARTHEST)) throw ranOff(last);
        see(kernel.view(block, count * dimension), first);
      }
      return kernel.copyOut(walkers, state.walkers.length);
    });
  }

  /** The log-densities of the target and of the proposal at a start. 0 stands for one that there is not. */
  private heightsAt(start: readonly number[]): [number, number] {
    const { target, mover } = this;
    return withKernel((kernel) => {
      const point = kernel.copyIn(start);
      const read = (address: Address | undefined): number => (address ? kernel.read(address) : 0);
      const logDensity = read(target.logDensity && logDensities(kernel, target, point, 1));
      if (logDensity === -Infinity) {
        const message = `start must be strictly inside the domain and have a positive density, but ${showPoint(start)} has none.`;
        throw new WasmonteError("invalid-argument", message, { field: "start" });
      }
      return [logDensity, read(mover.proposal?.logDensities(kernel, point, 1))];
    });
  }
}
