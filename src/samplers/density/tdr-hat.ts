// A hat and squeeze from construction points, and where to add more (Leydold, Derflinger, Tirler and Hörmann 2003).
import { WasmonteError } from "../../errors.js";
import { clamp } from "../../numerics/basic.js";
import { exp } from "../../numerics/elementary.js";
import type { TangentLine, TransformedDensity } from "./tdr-tangents.js";

/** The part of the hat that one construction point gives. Heights and areas are relative to the density's peak. */
interface TdrPiece {
  point: number;
  left: number;
  right: number;
  /** The hat at `point`, and the slope of its logarithm. */
  height: number;
  logSlope: number;
  /** The areas under the hat on each side of `point`. */
  leftArea: number;
  rightArea: number;
  /** The squeeze is this fraction of the hat. */
  squeeze: number;
}

/** The stretch between neighbouring construction points, or between the outermost and the end of the domain. */
interface Gap {
  /** Where the hat changes from one tangent to the next, or ends. */
  edge: number;
  /** The density over the hat at `edge`, for the tangent on each side. */
  leftRatio: number;
  rightRatio: number;
}

export const MAX_PIECES = 10_000;
/** A secant spans this fraction of the gaps beside it, so raising it costs 1/4096 of what the gaps do. */
const STEP_PER_GAP = 1 / 128;
/** A new outermost point is at most this far below the last in log-density, or the tangents would cancel badly. */
const MOST_FALL = 8;
/** A first point this far below the peak is left out, for the same reason. */
const LOWEST_LOG = -25;
/** A new outermost point takes this share of the hat beyond the last. */
const TAIL_SHARE = 0.75;
/** Below this a squeeze is dropped, as inverting so steep a piece needs the checks that rejection makes. */
const LEAST_SQUEEZE = 1e-3;
const MAX_ROUNDS = 400;
/** A hat this many times the density's area is good enough to sample from, if slowly. */
const LOOSEST_HAT = 20;

export class TdrHat {
  pieces: TdrPiece[] = [];
  area = 0;
  squeezeArea = 0;
  private readonly tangents: TangentLine[] = [];
  /** Gap i lies to the left of tangent i. A missing one has to be measured again. */
  private readonly gaps: (Gap | undefined)[] = [undefined];

  /** `points` are in rising order. Those that are of no use are left out. */
  constructor(
    readonly target: TransformedDensity,
    points: readonly number[],
  ) {
    points.forEach((x, i) => {
      const logHeight = target.logAt(x);
      const tangent =
        logHeight > LOWEST_LOG && target.tangentAt(x, this.stepAt(x, points[i - 1], points[i + 1]), logHeight);
      if (tangent) this.insert(this.tangents.length, tangent);
    });
    if (this.tangents.length === 0) {
      const { x, left, right } = target.start.peak;
      const tangent = target.tangentAt(x + (right - left) / 4, this.stepAt(x));
      if (!tangent) throw this.unresolved();
      this.insert(0, tangent);
    }
    this.assemble();
  }

  get rho(): number {
    return this.area / this.squeezeArea;
  }

  /** Derandomised adaptive rejection sampling (section 2.5): splits the gaps that lose more than the average. */
  refine(rho: number): void {
    const isLoose = (): boolean => !(this.area <= LOOSEST_HAT * Math.max(this.target.width, this.squeezeArea));
    for (let round = 0; round < MAX_ROUNDS && (isLoose() || this.rho > rho); round++) {
      const losses = this.gaps.map((_, i) => this.lossIn(i));
      // Equal losses may all round to just below their mean.
      const threshold = (0.99 * losses.reduce((sum, loss) => sum + loss)) / losses.length;
      const splits = losses.map((loss, i) => (loss >= threshold ? this.splitOf(i) : undefined));
      const count = this.tangents.length;
      for (let i = count; i >= 0; i--) if (splits[i] !== undefined) this.split(i, splits[i] as number);
      this.assemble();
      if (this.tangents.length === count) break;
    }
    if (isLoose()) throw this.unresolved();
  }

  /** The step of adaptive rejection sampling (Gilks and Wild 1992): a construction point at or near `x`. */
  adapt(x: number): void {
    this.split(this.tangents.findLastIndex((tangent) => tangent.x < x) + 1, x);
    this.assemble();
  }

  private stepAt(x: number, previous?: number, next?: number): number {
    const { width } = this.target;
    const [before, after] = [x - (previous ?? -Infinity), (next ?? Infinity) - x];
    // A step far shorter than the longer gap would carry its rounding across that gap.
    const longest = Math.max(before < Infinity ? before : width, after < Infinity ? after : width);
    return STEP_PER_GAP * Math.min(longest, Math.max(Math.min(before, after), longest / 64));
  }

  private insert(index: number, tangent: TangentLine): void {
    this.tangents.splice(index, 0, tangent);
    this.gaps.splice(index, 1, undefined, undefined);
  }

  /** About how much area lies between hat and squeeze in a gap. */
  private lossIn(index: number): number {
    const { leftRatio, rightRatio } = this.gaps[index] as Gap;
    const loss = (ratio: number, area = 0): number => (area < Infinity ? Math.max(1 - ratio, 0) * area : Infinity);
    return loss(leftRatio, this.pieces[index - 1]?.rightArea) + loss(rightRatio, this.pieces[index]?.leftArea);
  }

  /** Where to split a gap: at the hat's corner, or out in its tail. */
  private splitOf(index: number): number {
    const { pieces, target } = this;
    const { edge } = this.gaps[index] as Gap;
    if (index > 0 && index < pieces.length) return edge;
    const [piece, direction] = index === 0 ? [pieces[0], -1] : [pieces[index - 1], 1];
    const area = index === 0 ? piece.leftArea : piece.rightArea;
    const extent = pieces[pieces.length - 1].point - pieces[0].point + target.width;
    const distance =
      area < Infinity
        ? target.transformation.width(direction * piece.logSlope, (TAIL_SHARE * area) / piece.height)
        : Math.min(extent, Math.abs(edge - piece.point) / 2);
    return piece.point + direction * Math.min(distance, Number.MAX_VALUE / 4);
  }

  private split(index: number, x: number): void {
    if (this.tangents.length >= MAX_PIECES) return;
    const [previous, next] = [this.tangents[index - 1], this.tangents[index]];
    const tangent = previous && next ? this.between(previous, next, x) : this.beyond(previous ?? next, x);
    if (tangent && tangent.x !== previous?.x && tangent.x !== next?.x) this.insert(index, tangent);
    // The domain may have shrunk.
    else this.gaps[index] = undefined;
  }

  private between(previous: TangentLine, next: TangentLine, near: number): TangentLine | undefined {
    const margin = (next.x - previous.x) / 8;
    const x = clamp(near, [previous.x + margin, next.x - margin]);
    return this.target.tangentAt(x, this.stepAt(x, previous.x, next.x));
  }

  /** A tangent at `x`, or nearer to the outermost one if the density is too low there. */
  private beyond(outermost: TangentLine, x: number): TangentLine | undefined {
    const { target } = this;
    for (let offset = x - outermost.x; outermost.x + offset !== outermost.x; offset /= 2) {
      x = outermost.x + offset;
      if (x <= target.lower || x >= target.upper) continue;
      const logHeight = target.logAt(x);
      // The support of a T-concave density is an interval, so it ends before a zero.
      if (logHeight === -Infinity) target[offset < 0 ? "lower" : "upper"] = x;
      if (logHeight < outermost.logHeight - MOST_FALL) continue;
      const tangent = target.tangentAt(
        x,
        offset < 0 ? this.stepAt(x, undefined, outermost.x) : this.stepAt(x, outermost.x),
        logHeight,
      );
      if (tangent) return tangent;
    }
    return undefined;
  }

  private measure(index: number): Gap {
    const { target } = this;
    const [a, b] = [this.tangents[index - 1], this.tangents[index]];
    if (!a || !b) {
      const edge = a ? target.upper : target.lower;
      // A formula may fail at the very end of its domain, which only costs the squeeze there.
      const logHeight = Number.isFinite(edge) ? target.density.uncheckedLogPdf(edge) : NaN;
      const ratio = exp(logHeight - target.start.peak.logHeight) / target.hatAt(a ?? b, edge);
      const trusted = ratio <= 1 + target.tolerance ? ratio : 0;
      return { edge, leftRatio: trusted, rightRatio: trusted };
    }
    target.ratioAt(a, b.x, b.height);
    target.ratioAt(b, a.x, a.height);
    // Each line is above the whole density, so a crossing that rounding has moved does no harm.
    const crossing = (b.value - a.value - b.slope * (b.x - a.x)) / (a.slope - b.slope);
    const edge = a.slope > b.slope ? Math.min(a.x + Math.max(crossing, 0), b.x) : a.x / 2 + b.x / 2;
    const height = exp(target.logAt(edge));
    if (height < Math.min(a.height, b.height) * (1 - target.tolerance)) throw target.notConcave(edge);
    return { edge, leftRatio: target.ratioAt(a, edge, height), rightRatio: target.ratioAt(b, edge, height) };
  }

  /** Takes secants again where new neighbours have made their step too long. */
  private tighten(): void {
    const { tangents, gaps } = this;
    tangents.forEach(({ x, step, logHeight }, i) => {
      if (gaps[i] && gaps[i + 1]) return;
      const wanted = this.stepAt(x, tangents[i - 1]?.x, tangents[i + 1]?.x);
      if (step <= 8 * wanted) return;
      tangents[i] = this.target.tangentAt(x, wanted, logHeight) ?? tangents[i];
      gaps[i] = gaps[i + 1] = undefined;
    });
  }

  private assemble(): void {
    const { inverse, logSlope: logSlopeOf, area } = this.target.transformation;
    this.tighten();
    [this.area, this.squeezeArea] = [0, 0];
    this.pieces = this.tangents.map(({ x, value, slope }, i) => {
      const before = (this.gaps[i] ??= this.measure(i));
      const after = (this.gaps[i + 1] ??= this.measure(i + 1));
      const [height, logSlope] = [inverse(value), logSlopeOf(value, slope)];
      const leftArea = height * area(-logSlope, x - before.edge);
      const rightArea = height * area(logSlope, after.edge - x);
      // The density over the hat is lowest at an end of the piece.
      const ratio = Math.min(before.rightRatio, after.leftRatio, 1) - this.target.tolerance;
      const squeeze = ratio > LEAST_SQUEEZE ? ratio : 0;
      this.area += leftArea + rightArea;
      if (squeeze > 0) this.squeezeArea += squeeze * (leftArea + rightArea);
      return { point: x, left: before.edge, right: after.edge, height, logSlope, leftArea, rightArea, squeeze };
    });
  }

  private unresolved(): WasmonteError {
    const message = `No hat fits the density near x = ${this.target.start.peak.x}: it is not integrable, or is narrower than doubles can resolve. Correct it, or change the variable.`;
    return new WasmonteError("invalid-density", message);
  }
}

/** The hat of a piece at `x`, relative to the peak. */
export function heightOf({ target }: TdrHat, piece: TdrPiece, x: number): number {
  return piece.height * target.transformation.shape(piece.logSlope, x - piece.point);
}
