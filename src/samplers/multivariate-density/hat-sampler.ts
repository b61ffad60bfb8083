// Rejection from a hat of simplices, which the methods of cones and of polyhedral cells share.
import { WasmonteError } from "../../errors.js";
import { type Address, type Kernel, withKernel } from "../../kernel/kernel.js";
import { LANES, rowAt } from "../../kernel/rows.js";
import { exp, log } from "../../numerics/elementary.js";
import { plus, times, type Vector } from "../../numerics/linalg/vectors.js";
import { createRng } from "../../random/create-rng.js";
import { type Rng, streamOf } from "../../random/rng.js";
import type { Warning } from "../../statistics/estimate.js";
import { PointSampler, type SamplerSpec } from "../core/sampler.js";
import { checkCliffs } from "../density/cliffs.js";
import { LOST_AT_EDGE } from "../density/mass.js";
import { RejectionLoop } from "../density/rejection-loop.js";
import type { FramedDensity } from "./framed-density.js";
import type { SimplexPiece } from "./hat-pieces.js";
import type { PointDensity } from "./point-density.js";
import { type PointCandidates, SimplexHat } from "./simplex-hat.js";
import { exitOf } from "./walls.js";

const PILOT_BLOCKS = 32;
/** In a whitened frame, a log-concave density has fallen by at least e^−FAR at this distance. */
const FAR = 30;
const LEAST_ACCEPTANCE = 1e-4;
/** Sampling stops after PATIENCE / acceptance rejections in a row, which random uniforms give with a chance of e^−1000. */
const PATIENCE = 1000;
/** The last rounds of a block have few candidates each, so a block is long. */
const DRAWS_PER_BLOCK = 4096;

export interface HatInfo {
  /** The volume under the hat, in the units of the density as it was given. The density's own over this is the acceptance. */
  readonly hatVolume: number;
  /** The logarithm of `hatVolume`, for a density beyond the range of doubles. */
  readonly logHatVolume: number;
  /** The share of the candidates that are accepted, as estimated from 8,192 of them. */
  readonly acceptance: number;
  /** The highest point that the search found. */
  readonly mode: readonly number[];
  /** `density-cliff`, if a function drops to zero where it still has mass. */
  readonly warnings: readonly Warning[];
}

/** The stream that a set-up draws its own candidates from, so that a hat depends on the options alone. */
export function setUpRng(): Rng {
  return createRng({ seed: "hat" });
}

/** A point in the domain far out along each axis of the frame, both ways: candidates seldom get there. */
function farPoints({ frame, density }: FramedDensity, mode: Vector): Vector[] {
  const rays = frame.axes.flatMap((axis) => [axis, times(axis, -1)]);
  return rays.map((ray) => plus(mode, ray, Math.min(FAR, 0.999 * exitOf(density.walls, mode, ray))));
}

/** A hat and the density under it. */
export class Envelope {
  readonly hat: SimplexHat;
  readonly density: PointDensity;

  constructor(
    readonly target: FramedDensity,
    pieces: readonly SimplexPiece[],
  ) {
    this.density = target.density;
    this.hat = new SimplexHat(pieces, target.frame, this.density.walls, target.power);
  }

  /** Tests `count` candidates, and writes those that are accepted at `out`. */
  test(
    kernel: Kernel,
    stream: Address,
    candidates: PointCandidates,
    out: Address,
    count: number,
  ): { made: number; kept: number } {
    const { points, hats, levels, logs } = candidates;
    const made = this.hat.propose(kernel, stream, candidates, count);
    const coordinates = this.density.variables.map((_, j) => rowAt(points, j));
    this.density.evaluateBlock(kernel, coordinates, logs, made);
    const kept = kernel.wasm.keepAcceptedPoints(points, hats, levels, logs, out, this.density.dimension, made);
    if (kept < 0) throw this.density.failureAt(this.hat.pointOf(kernel, candidates, -1 - kept));
    return { made, kept };
  }

  /** Estimates the acceptance from some blocks of candidates, and visits those that are rejected, or have no density. */
  pilot(rng: Rng, blocks: number, which: "rejected" | "zero", visit: (point: Vector) => void): number {
    return withKernel((kernel) => {
      const [candidates, out] = [this.hat.allocate(kernel), kernel.allocate(LANES * this.density.dimension)];
      let sum = 0;
      for (let block = 0; block < blocks; block++) {
        const { made } = this.test(kernel, streamOf(rng), candidates, out, LANES);
        const [hats, levels, logs] = [candidates.hats, candidates.levels, candidates.logs].map((row) =>
          kernel.copyOut(row, made),
        );
        logs.forEach((value, i) => {
          if (value > -Infinity) sum += exp(value - hats[i]);
          if (which === "zero" ? value === -Infinity : levels[i] >= value)
            visit(this.hat.pointOf(kernel, candidates, i));
        });
      }
      return Math.min(1, sum / (blocks * LANES));
    });
  }
}

export class HatSampler<Details extends object> extends PointSampler {
  readonly dimension: number;
  readonly info: HatInfo & Details;
  private readonly loop: RejectionLoop;

  /** `remedy` is what to do about a hat that is too wasteful. */
  constructor(
    private readonly envelope: Envelope,
    mode: Vector,
    details: Details,
    remedy: string,
  ) {
    super();
    const { density, hat, target } = envelope;
    const zeros = farPoints(target, mode).filter((point) => density.at(point) === -Infinity);
    const acceptance = envelope.pilot(setUpRng(), PILOT_BLOCKS, "zero", (point) => zeros.push(point));
    const least = density.at(mode) + log(LOST_AT_EDGE);
    const warnings = checkCliffs(
      density,
      zeros.map((point) => [mode, point]),
      (_, logHeight) => logHeight > least,
    );
    if (!(acceptance >= LEAST_ACCEPTANCE)) {
      const message = `${density.owner} would accept about ${acceptance.toPrecision(1)} of its candidates, and the limit is ${LEAST_ACCEPTANCE}. ${remedy}.`;
      throw new WasmonteError("limit-exceeded", message);
    }
    const logHatVolume = hat.logVolume + target.logJacobian;
    this.dimension = density.dimension;
    this.loop = new RejectionLoop(PATIENCE / acceptance);
    this.info = Object.freeze({
      ...details,
      hatVolume: exp(logHatVolume),
      logHatVolume,
      acceptance,
      mode: [...mode],
      warnings,
    });
  }

  override get drawsPerBlock(): number {
    return DRAWS_PER_BLOCK;
  }

  draw(kernel: Kernel, stream: Address, out: Address, count: number): void {
    const candidates = this.envelope.hat.allocate(kernel);
    this.loop.fill(out, count, this.dimension, (at, missing) => {
      const tried = Math.min(LANES, missing);
      return { tried, kept: this.envelope.test(kernel, stream, candidates, at, tried).kept };
    });
  }

  toJSON(): SamplerSpec {
    const { density } = this.envelope;
    return { type: density.owner, ...density.toJSON() };
  }
}
