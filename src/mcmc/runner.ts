// Moves one chain on by some steps. All that a chain knows is plain data, so it can go on anywhere.
import { WasmonteError } from "../errors.js";
import { FARTHEST } from "../generated/kernel-layouts.js";
import { type Address, doubleAt } from "../kernel/address.js";
import { BLOCK } from "../kernel/blocks.js";
import { withKernel } from "../kernel/kernel.js";
import { restoreRng } from "../random/restore-rng.js";
import { type Rng, streamOf } from "../random/rng.js";
import type { SavedRng } from "../random/saved-rng.js";
import { drawMany } from "../samplers/core/draw-many.js";
import type { BlockSampler } from "../samplers/core/sampler.js";
import { showPoint } from "../samplers/density/log-density.js";
import { addToWindow, emptyWindow, adaptedFactor, type ChainPhase, type RunningCovariance } from "./adaptation.js";
import { layOutChain, logDensities } from "./chain.js";
import { METHODS, type Transition, temperaturesOf } from "./methods.js";
import type { ChainSettings } from "./options.js";
import { perCoordinate, diverged, type Target, targetOf } from "./target.js";
import { eachWalker, WALKER } from "./walker.js";

export interface ChainState {
  rng: SavedRng;
  walkers: Float64Array;
  factor: Float64Array;
  /** Present in the middle of a phase that adapts. */
  window?: RunningCovariance;
  /** Draws of the proposal that a range which was cut short did not reach. */
  proposals?: Float64Array;
}

/** The steps `from` up to `to` of a phase. */
export interface StepRange {
  stage: ChainPhase;
  from: number;
  to: number;
  /** Where the range was planned to end, if the clock may have cut it short. */
  plannedEnd?: number;
}

/** The best step of a random walk on a normal target, times √dimension (Gelman, Roberts and Gilks 1996). */
const BEST_STEP = 2.38;

export class ChainRunner {
  readonly target: Target;
  private readonly dimension: number;
  readonly transition: Transition;

  /** Throws if the settings do not describe a chain. `proposal` is the sampler of their spec. */
  constructor(
    private readonly settings: ChainSettings,
    proposal: BlockSampler | undefined,
  ) {
    const { starts, method, conditionals } = settings;
    this.dimension = starts[0].length;
    this.target = targetOf(settings, this.dimension, conditionals?.includes("slice") ?? true);
    this.transition = METHODS[method].prepare(settings, this.target, proposal);
  }

  begin(start: readonly number[], rng: Rng): ChainState {
    const { dimension, settings } = this;
    const temperatures = temperaturesOf(settings);
    const walkers = new Float64Array(temperatures.length * (WALKER.point + dimension));
    const [logDensity, logProposal] = this.logDensitiesAt(start);
    eachWalker(walkers, dimension).forEach((walker, k) => {
      walker[WALKER.logDensity] = logDensity;
      walker[WALKER.logProposal] = logProposal;
      walker[WALKER.inverseTemperature] = 1 / temperatures[k];
      walker[WALKER.step] = Math.sqrt(temperatures[k]);
      walker.set(start, WALKER.point);
    });
    const factor = new Float64Array(dimension * dimension);
    const scales = perCoordinate([settings.scale ?? 1].flat(), dimension, "scale");
    scales.forEach((scale, i) => (factor[i * dimension + i] = scale));
    return { rng: rng.toJSON(), walkers, factor };
  }

  /** The state after the steps, and the draws to keep from it. `state` is left as it is. */
  advance(state: ChainState, range: StepRange): { state: ChainState; draws: Float64Array } {
    const { dimension, settings } = this;
    const { burnIn, thin } = settings;
    const keptBy = (step: number): number => Math.floor(Math.max(0, step - burnIn) / thin);
    const draws = new Float64Array((keptBy(range.to) - keptBy(range.from)) * dimension);
    const { learns } = range.stage;
    const window = learns === "nothing" ? undefined : (structuredClone(state.window) ?? emptyWindow(dimension));
    const rng = restoreRng(state.rng);
    let filled = 0;
    const moved = this.walk(state, rng, range, (points, first) => {
      if (window) addToWindow(window, points);
      if (first < burnIn) return;
      const skipped = thin - 1 - ((first - burnIn) % thin);
      for (let at = skipped * dimension; at < points.length; at += thin * dimension) {
        for (let i = 0; i < dimension; i++) draws[filled++] = points[at + i];
      }
    });
    const next: ChainState = { rng: rng.toJSON(), ...moved, factor: state.factor.slice() };
    if (range.to < range.stage.end) return { state: { ...next, ...(window && { window }) }, draws };

    if (window) next.factor = adaptedFactor(window, state.factor, learns === "covariance");
    for (const walker of eachWalker(next.walkers, dimension)) {
      if (window) walker[WALKER.step] = BEST_STEP / Math.sqrt(dimension * walker[WALKER.inverseTemperature]);
      if (range.to === burnIn) walker[WALKER.accepted] = walker[WALKER.swapped] = 0;
    }
    return { state: next, draws };
  }

  /** Takes the steps, and calls `visit` with each block of points and the index of its first step. */
  private walk(
    state: ChainState,
    rng: Rng,
    { stage, from, to, plannedEnd = to }: StepRange,
    visit: (points: Float64Array, first: number) => void,
  ): Pick<ChainState, "walkers" | "proposals"> {
    const { dimension, settings, target } = this;
    const transition =
      stage.method === settings.method ? this.transition : METHODS[stage.method].prepare(settings, target, undefined);
    const blockSteps = Math.ceil(BLOCK / dimension);
    return withKernel((kernel) => {
      const stream = streamOf(rng);
      const walkers = kernel.copyIn(state.walkers);
      const chain = layOutChain(kernel, target, {
        stream,
        factor: kernel.copyIn(state.factor),
        walkers,
        walkerCount: state.walkers.length / (WALKER.point + dimension),
        badConditional: transition.badConditional,
      });
      const block = kernel.allocate(blockSteps * dimension);
      let proposals = state.proposals ?? new Float64Array(0);
      for (let first = from, count; first < to; first += count) {
        count = Math.min(blockSteps, to - first);
        if (transition.proposal) {
          // A block of proposals comes before its tests in the stream, so it must not depend on where the clock cut.
          if (proposals.length === 0) {
            const planned = Math.min(blockSteps, plannedEnd - first);
            drawMany(transition.proposal.sampler, kernel, stream, block, planned);
            proposals = kernel.copyOut(block, planned * dimension);
          }
          count = Math.min(count, proposals.length / dimension);
          kernel.writeAll(block, proposals.subarray(0, count * dimension));
          proposals = proposals.subarray(count * dimension);
        }
        withKernel(() => transition.move({ kernel, chain, gain: stage.gain }, block, count));
        const last = kernel.view(doubleAt(block, dimension * (count - 1)), dimension);
        if (!last.every((x) => Math.abs(x) < FARTHEST)) throw diverged(last);
        visit(kernel.view(block, count * dimension), first);
      }
      return { walkers: kernel.copyOut(walkers, state.walkers.length), ...(proposals.length > 0 && { proposals }) };
    });
  }

  /** The log-densities of the target and of the proposal at a start. 0 stands for one that there is not. */
  private logDensitiesAt(start: readonly number[]): [number, number] {
    const { target, transition } = this;
    return withKernel((kernel) => {
      const point = kernel.copyIn(start);
      const read = (address: Address | undefined): number => (address ? kernel.read(address) : 0);
      const logDensity = read(target.logDensity && logDensities(kernel, target, point, 1));
      if (logDensity === -Infinity) {
        const message = `start must be strictly inside the domain and have a positive density, but ${showPoint(start)} has none.`;
        throw new WasmonteError("invalid-argument", message, { field: "start" });
      }
      return [logDensity, read(transition.proposal?.logDensities(kernel, point, 1))];
    });
  }
}
