// The hat exp(min of tangent planes), and the cells in which each plane is the lowest (Leydold and Hörmann 1998, 3.4).
//
// The cells are the upper facets of the polyhedron under the planes, in the homogeneous coordinates (1, y, height).
import { log, pow } from "../../numerics/elementary.js";
import { dot, normalised, times, unitVectors, type Vector, zeros } from "../../numerics/linalg/vectors.js";
import type { Rng } from "../../random/rng.js";
import { DoubleDescription, type ExtremeRay } from "./double-description.js";
import { facetsOf, isWatertight, triangulate } from "./faces.js";
import type { FramedDensity } from "./framed-density.js";
import { exponentialPiece, type SimplexPiece, spanOf } from "./hat-pieces.js";
import { negated } from "./homogeneous.js";
import { notIntegrable } from "./mode.js";
import type { TangentPlane } from "./point-density.js";
import { exitOf } from "./walls.js";

/** The first points are moved this far off the axes, since symmetry would make many planes meet at a vertex. */
const JITTER = 0.1;
const FAR = 1e6;
/** A plane must lower the log of the hat by this much, which keeps planes distinct where the density is log-linear. */
const LEAST_GAIN = 1e-3;
const HALVINGS = 200;
const MAX_FIRST_TANGENTS = 200;

/** A vertex with the height of the hat, or a ray with its slope. */
interface Corner {
  position: Vector;
  height: number;
  isFinite: boolean;
  tight: number[];
}

export class PolyhedralCells {
  readonly tangents: TangentPlane[] = [];
  private readonly polyhedron: DoubleDescription;

  /** The origin is inside the domain, and near the `top` of the log-density. */
  constructor(
    private readonly target: FramedDensity,
    private readonly top: number,
    rng: Rng,
  ) {
    const { dimension } = target.density;
    this.polyhedron = new DoubleDescription(dimension + 2);
    this.polyhedron.add(unitVectors(dimension + 2)[0]);
    for (const { normal, bound } of target.walls) this.polyhedron.add([bound, ...times(normal, -1), 0]);
    const distance = Math.sqrt(dimension / 2);
    for (const axis of unitVectors(dimension)) {
      for (const sign of [1, -1])
        this.touchTowards(axis.map((x) => distance * (sign * x + JITTER * (rng.next() - 0.5))));
    }
    // The hat has a finite volume once it falls along every ray.
    for (let ray = this.risingRay(), tries = 0; ray; ray = this.risingRay(), tries++) {
      if (tries === MAX_FIRST_TANGENTS) throw notIntegrable(target.density);
      this.touchTowards(times(normalised(ray), FAR), -Infinity);
    }
  }

  /**
   * Adds the plane at `y`, if it lowers the hat there by `leastGain`. A point far down in the tail is first moved inwards,
   * where a plane does more: the best single depth is half the dimension, and more planes can afford to go deeper.
   */
  touchTowards(y: Vector, leastGain = LEAST_GAIN): void {
    const { target, top } = this;
    const deepest = y.length / 2 + pow(this.tangents.length + 1, 1 / y.length);
    let [near, far] = [0, Math.min(1, 0.99 * exitOf(target.walls, zeros(y.length), y))];
    let tangent: TangentPlane | undefined;
    for (let [share, i] = [far, 0]; i < HALVINGS && share > near; i++, share = (near + far) / 2) {
      const found = target.tangentAt(times(y, share));
      if (found && found.value > top - deepest) [tangent, near] = [found, share];
      else far = share;
      if (far - near <= 0.01 * far) break;
    }
    if (!tangent) return;
    const { point, value, gradient } = tangent;
    if (this.tangents.some((other) => target.boundAt(other, point) < value + leastGain)) return;
    target.checkBelow(tangent);
    this.tangents.push(tangent);
    this.polyhedron.add([value - top - dot(gradient, point), ...gradient, -1]);
  }

  /** The hat, with each cell cut into simplices. Undefined if that takes more than `most`, or rounding has spoilt the cells. */
  pieces(most: number): SimplexPiece[] | undefined {
    const { density, walls } = this.target;
    const corners = this.polyhedron.generators.map(cornerOf);
    // Simplices that share the highest vertex of a cell span the least of its height.
    corners.sort((a, b) => Number(b.isFinite) - Number(a.isFinite) || b.height - a.height);
    const simplices: Corner[][] = [];
    for (const [row, cell] of facetsOf(corners)) {
      if (row <= walls.length) continue;
      const parts = triangulate(cell, density.dimension + 1, most - simplices.length);
      if (!parts) return undefined;
      for (const part of parts) simplices.push(part);
    }
    if (!isWatertight(simplices, 1 + walls.length)) return undefined;
    const pieces = simplices.map((simplex) => {
      const positions = simplex.map(({ position }) => position);
      const finite = simplex.filter(({ isFinite }) => isFinite).length;
      const values = simplex.map(({ height, isFinite }) => (isFinite ? this.top + height : height));
      return exponentialPiece(positions, finite, values, log(spanOf(positions, finite)));
    });
    return pieces.every(({ logVolume }) => logVolume < Infinity) ? pieces : undefined;
  }

  /** A direction in which the hat does not fall. */
  private risingRay(): Vector | undefined {
    const { lines, generators } = this.polyhedron;
    const rays = [...lines, ...lines.map(negated), ...generators].map(({ vector }) => vector);
    return rays
      .find((ray) => ray[0] === 0 && ray[ray.length - 1] >= 0 && ray.slice(1, -1).some((x) => x !== 0))
      ?.slice(1, -1);
  }
}

function cornerOf({ vector, tight }: ExtremeRay): Corner {
  const scaled = times(vector, 1 / (vector[0] || 1));
  return { position: scaled.slice(1, -1), height: scaled[scaled.length - 1], isFinite: vector[0] > 0, tight };
}
