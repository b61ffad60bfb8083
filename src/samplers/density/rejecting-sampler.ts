// What ratio of uniforms and rejection from a proposal share: a bound found by search, and the test of a block.
import type { Address, Kernel } from "../../kernel/kernel.js";
import type { Warning } from "../../statistics/estimate.js";
import { type Sampler, ScalarSampler } from "../core/sampler.js";
import { Density, type ScalarFunction } from "./density.js";
import { findPeaks } from "./peaks.js";
import { probe } from "./probes.js";
import { RejectionLoop } from "./rejection-loop.js";
import { type Survey, surveyDensity } from "./survey.js";

/** The share of the mass in each tail that is never drawn, since a formula may overflow out there. */
const TAIL = 1e-15;
/** The area only gives the acceptance, but a spike that holds this share must be found, to be under the bound. */
const AREA_ERROR = 5e-5;
/** Added to the logarithm of a bound that was searched for: the search stops about 0.001 short of the top. */
export const LOG_MARGIN = 0.01;
export const LEAST_ACCEPTANCE = 1e-3;

/** A sampler by rejection. */
export interface Rejecting extends Sampler {
  readonly info: {
    /** The share of the candidates that are accepted. */
    readonly acceptance: number;
    /** The interval that draws come from. Each tail beyond it holds at most 1e-15 of the mass. */
    readonly support: readonly [number, number];
    /** `density-cliff`, if a function drops to zero where it still has mass. */
    readonly warnings: readonly Warning[];
  };
}

/** A block of candidates. One is accepted if level < density there. If density > hat, the bound is wrong, which is an error. */
export interface Candidates {
  points: Address;
  levels: Address;
  hats: Address;
  /** Room for two doubles a candidate. */
  scratch: Address;
}

/** The result keeps the user's own density, without the breakpoints that the survey adds. */
export function locateMass(density: Density): Survey {
  return { ...surveyDensity(density, AREA_ERROR, TAIL), density };
}

/** The highest value of a function over a target's support, and where it is. */
export function supremum(f: ScalarFunction, { mass }: Survey): { x: number; value: number } {
  const curve = new Density({ logPdf: f }, "bound");
  const probes = probe(curve, mass.probes.xs);
  const unbounded = probes.xs.findIndex((x, i) => Number.isNaN(probes.logs[i]) && f(x) === Infinity);
  if (unbounded >= 0) return { x: probes.xs[unbounded], value: Infinity };
  let best = { x: mass.main.x, value: -Infinity };
  for (const { x, logHeight } of findPeaks(curve, probes).peaks)
    if (logHeight > best.value) best = { x, value: logHeight };
  return best;
}

export abstract class RejectingSampler extends ScalarSampler implements Rejecting {
  readonly info: Rejecting["info"];
  protected readonly density: Density;
  private readonly inside: number;
  private readonly loop = new RejectionLoop();

  constructor({ density, mass }: Survey, acceptance: number) {
    super();
    this.density = density;
    this.inside = mass.probes.xs[mass.probes.logs.findIndex((value) => value > -Infinity)];
    this.info = Object.freeze({ acceptance, support: Object.freeze(mass.support), warnings: mass.warnings });
  }

  /** Makes `count` candidates, reading the stream for one after another. */
  protected abstract propose(kernel: Kernel, stream: Address, candidates: Candidates, count: number): void;
  /** Turns the log-density at the points into the logarithm of the height that their levels are compared with. */
  protected abstract rescale(kernel: Kernel, points: Address, logs: Address, count: number): void;

  draw(kernel: Kernel, stream: Address, out: Address, count: number): void {
    const { wasm } = kernel;
    const [points, levels, hats, scratch] = [count, count, count, 2 * count].map((size) => kernel.allocate(size));
    const [lower, upper] = this.info.support;
    this.loop.fill(out, count, 1, (at, tried) => {
      this.propose(kernel, stream, { points, levels, hats, scratch }, tried);
      wasm.confineCandidates(points, levels, hats, tried, lower, upper, this.inside);
      this.density.logPdfBlock(kernel, points, scratch, tried);
      this.rescale(kernel, points, scratch, tried);
      wasm.expBlock(scratch, scratch, tried);
      return { tried, kept: wasm.keepAccepted(points, levels, hats, scratch, at, tried) };
    });
  }
}
