// A density in the coordinates that a hat is built in.
import { log } from "../../numerics/elementary.js";
import { volumeOf } from "../../numerics/linalg/elimination.js";
import { combination, dot, norm, plus, projections, times, type Vector, zeros } from "../../numerics/linalg/vectors.js";
import type { PointDensity, TangentPlane } from "./point-density.js";
import type { Frame } from "./simplex-hat.js";
import { exitOf, slackOf, type Wall } from "./walls.js";

/** How far past a touching point the density is compared with its tangent, in multiples of the point. */
const PROBES = [0.25, 3, 30];
const SLACK = 1e-6;

/** A wall in a frame's coordinates, with a normal of length 1. */
export function wallIn({ centre, axes }: Frame, wall: Wall): Wall {
  const normal = projections(axes, wall.normal);
  return { normal: times(normal, 1 / norm(normal)), bound: Math.max(0, slackOf(wall, centre)) / norm(normal) };
}

export class FramedDensity {
  readonly walls: readonly Wall[];
  /** Of the volume that a unit cube of the frame has. */
  readonly logJacobian: number;
  private readonly central: TangentPlane | undefined;

  /** `power` is −1/c for a density f with a convex f^c, and 0 for a log-concave one. */
  constructor(
    readonly density: PointDensity,
    readonly frame: Frame,
    readonly power = 0,
    walls = density.walls,
  ) {
    this.walls = walls.map((wall) => wallIn(frame, wall));
    const lengths = frame.axes.map(norm);
    const shear = volumeOf(frame.axes.map((axis, i) => times(axis, 1 / lengths[i])));
    this.logJacobian = lengths.reduce((sum, length) => sum + log(length), log(shear));
    this.central = this.tangentAt(zeros(density.dimension));
  }

  pointAt(y: Vector): Vector {
    return plus(this.frame.centre, combination(this.frame.axes, y));
  }

  tangentAt(point: Vector): TangentPlane | undefined {
    const tangent = this.density.tangentAt(this.pointAt(point));
    return tangent && { point, value: tangent.value, gradient: projections(this.frame.axes, tangent.gradient) };
  }

  /** The logarithm of the bound that a tangent to the transformed density gives at `y`, or Infinity if it gives none. */
  boundAt({ point, value, gradient }: TangentPlane, y: Vector): number {
    const rise = dot(gradient, y) - dot(gradient, point);
    if (this.power === 0) return value + rise;
    return rise < this.power ? value - this.power * log(1 - rise / this.power) : Infinity;
  }

  /** Refuses a density that is above a tangent where few candidates go, or above the tangent at the centre. */
  checkBelow(tangent: TangentPlane): void {
    const { point, value } = tangent;
    if (this.central) this.check(this.central, point, value);
    const exit = exitOf(this.walls, times(point, 0), point);
    for (const factor of PROBES) {
      const y = times(point, factor);
      if (factor < exit) this.check(tangent, y, this.density.at(this.pointAt(y)));
    }
  }

  private check(tangent: TangentPlane, y: Vector, value: number): void {
    const bound = this.boundAt(tangent, y);
    if (value > bound + SLACK * (1 + Math.abs(bound))) throw this.density.failureAt(this.pointAt(y));
  }
}
