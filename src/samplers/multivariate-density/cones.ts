// Cuts space into cones about the origin, each with its own hat (Leydold 1998, 2.4 and 2.5).
import { log } from "../../numerics/elementary.js";
import { dot, norm, plus, times, unitVectors, type Vector, zeros } from "../../numerics/linalg/vectors.js";
import type { FramedDensity } from "./framed-density.js";
import type { SimplexPiece } from "./hat-pieces.js";
import { type TouchSearch, type TouchingPoint, touchCone } from "./touching-point.js";

export const MAX_CONES = 1 << 17;
/** A cone whose hat holds this many times that of the cone at the quantile is split again. */
const OUTLIER = 3;
const QUANTILE = 0.8;
const MAX_REPAIRS = 60;

interface Cone {
  /** The numbers of its edges: oldest first, until it is repaired. */
  readonly edges: readonly number[];
  /** log |det| of the edges. */
  readonly logSpan: number;
  /** The distance to its touching point, or to that of its nearest ancestor with one. */
  readonly distance?: number;
  readonly touch?: TouchingPoint;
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
  cover(search: TouchSearch): void {
    this.cones = this.cones.map((cone) => (cone.touch ? cone : this.covered(cone, search)));
  }

  get isCovered(): boolean {
    return this.cones.every(({ touch }) => touch);
  }

  /** Splits the cones with no hat, then those with an outsize one, until none is left or there are `most` cones. */
  repair(most: number): void {
    for (let round = 0; round < MAX_REPAIRS; round++) {
      // Room is kept back for the halves that turn out no better.
      const worst = new Set(this.worstCones().slice(0, (most - this.cones.length) >> 2));
      if (worst.size === 0) return;
      const halve = (cone: Cone): Cone[] =>
        this.split(this.widestFirst(cone)).map((half) => this.covered(half, "wide"));
      this.cones = this.cones.flatMap((cone) => (worst.has(cone) ? halve(cone) : cone));
    }
  }

  get pieces(): SimplexPiece[] {
    return this.cones.flatMap(({ touch }) => touch?.piece ?? []);
  }

  private worstCones(): Cone[] {
    if (!this.isCovered) return this.cones.filter(({ touch }) => !touch);
    const logVolumeOf = ({ touch }: Cone): number => (touch as TouchingPoint).piece.logVolume;
    const rising = [...this.cones].sort((a, b) => logVolumeOf(a) - logVolumeOf(b));
    const limit = logVolumeOf(rising[Math.floor(QUANTILE * rising.length)]) + log(OUTLIER);
    return rising.filter((cone) => logVolumeOf(cone) > limit).reverse();
  }

  /** The same cone, with the two edges that are farthest apart in front. */
  private widestFirst(cone: Cone): Cone {
    const pairs = cone.edges.flatMap((first) =>
      cone.edges.filter((second) => first < second).map((second) => [first, second]),
    );
    const cosines = pairs.map(([first, second]) => dot(this.edges[first], this.edges[second]));
    const widest = pairs[cosines.indexOf(Math.min(...cosines))];
    return { ...cone, edges: [...widest, ...cone.edges.filter((edge) => !widest.includes(edge))] };
  }

  private covered({ edges, logSpan, distance }: Cone, search: TouchSearch): Cone {
    const corners = [this.apex, ...edges.map((edge) => this.edges[edge])];
    const touch = touchCone(
      this.target,
      corners,
      logSpan,
      distance && search !== "wide" ? () => distance : this.guess,
      search,
    );
    return { edges, logSpan, distance: touch?.distance ?? distance, touch };
  }

  /** Halves the angle between the first two edges. */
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
