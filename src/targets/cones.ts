// Cuts space into cones about the origin, each with its own hat (Leydold 1998, 2.4 and 2.5).
import { exp, log } from "../numerics/elementary.js";
import type { FramedDensity } from "./framed-density.js";
import type { Piece } from "./hat-pieces.js";
import { type Touch, touchCone } from "./touching-point.js";
import { norm, plus, times, unitVectors, type Vector, zeros } from "./vectors.js";

export const MAX_CONES = 1 << 17;
/** A cone whose hat holds this many times the median is split again. */
const OUTLIER = 4;
const MAX_REPAIRS = 40;

interface Cone {
  /** The numbers of its edges, oldest first. */
  readonly edges: readonly number[];
  /** log |det| of the edges. */
  readonly logSpan: number;
  /** The distance to its touching point, or to that of its nearest ancestor with one. */
  readonly distance?: number;
  readonly touch?: Touch;
}

export class Cones {
  private cones: Cone[] = [{ edges: [], logSpan: 0 }];
  private readonly apex: Vector;
  private readonly edges: Vector[];
  /** The edge that halves each pair of edges, and the log of the length of their sum. Neighbours share it. */
  private readonly middles = new Map<number, { edge: number; logLength: number }>();

  /**
   * Starts from the orthants in which the first `oneSided` coordinates are positive. `guess` is a rough distance to the
   * touching point on a ray.
   */
  constructor(
    private readonly target: FramedDensity,
    oneSided: number,
    private readonly guess: (ray: Vector) => number,
  ) {
    const { dimension } = target.density;
    const axes = unitVectors(dimension);
    this.apex = zeros(dimension);
    // The paper's tables need this order, since it decides which edge is the oldest.
    this.edges = [...axes, ...axes.map((axis) => times(axis, -1))];
    for (let i = 0; i < dimension; i++) {
      const choices = i < oneSided ? [i] : [i, dimension + i];
      this.cones = this.cones.flatMap(({ edges }) =>
        choices.map((edge) => ({ edges: [...edges, edge].sort((a, b) => a - b), logSpan: 0 })),
      );
    }
  }

  /** Halves every cone until there are `count`. */
  splitTo(count: number): void {
    while (this.cones.length < count) this.cones = this.cones.flatMap((cone) => this.split(cone));
  }

  /** Gives a hat to each cone that has none: with the best touching point, or at its ancestor's distance. */
  cover(search: boolean): void {
    this.cones = this.cones.map((cone) => (cone.touch ? cone : this.covered(cone, search)));
  }

  get isCovered(): boolean {
    return this.cones.every(({ touch }) => touch);
  }

  /** Splits the cones with no hat or an outsize one, until none is left or there are `most` cones. */
  repair(most: number): void {
    const volumes = this.cones.flatMap(({ touch }) => touch?.piece.logVolume ?? []).sort((a, b) => a - b);
    const unit = volumes[volumes.length >> 1] ?? 0;
    const volumeOf = ({ touch }: Cone): number => (touch ? exp(touch.piece.logVolume - unit) : Infinity);
    for (let round = 0; round < MAX_REPAIRS; round++) {
      const room = most - this.cones.length;
      const outsize = this.cones.filter((cone) => volumeOf(cone) > OUTLIER);
      const worst = new Set(
        outsize.sort((a, b) => volumeOf(b) - volumeOf(a) || 0).slice(0, Math.max(0, Math.ceil(room / 2))),
      );
      if (worst.size === 0) return;
      this.cones = this.cones.flatMap((cone) =>
        worst.has(cone) ? this.split(cone).map((half) => this.covered(half, true)) : cone,
      );
    }
  }

  get pieces(): Piece[] {
    return this.cones.flatMap(({ touch }) => touch?.piece ?? []);
  }

  private covered({ edges, logSpan, distance }: Cone, search: boolean): Cone {
    const corners = [this.apex, ...edges.map((edge) => this.edges[edge])];
    const touch = touchCone(this.target, corners, logSpan, distance ? () => distance : this.guess, search);
    return { edges, logSpan, distance: touch?.distance ?? distance, touch };
  }

  /** Halves the angle between the two oldest edges. */
  private split({ edges: [first, second, ...rest], logSpan, distance }: Cone): Cone[] {
    const key = first * 2 * MAX_CONES + second;
    let middle = this.middles.get(key);
    if (!middle) {
      const sum = plus(this.edges[first], this.edges[second]);
      middle = { edge: this.edges.push(times(sum, 1 / norm(sum))) - 1, logLength: log(norm(sum)) };
      this.middles.set(key, middle);
    }
    const { edge, logLength } = middle;
    return [first, second].map((kept) => ({ edges: [kept, ...rest, edge], logSpan: logSpan - logLength, distance }));
  }
}
