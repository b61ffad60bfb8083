// Axes in which a density is round.
//
// They diagonalise the Hessian of the log-density, by Jacobi's method. Each second derivative is taken from a chord of
// the set where the density is within a factor of e of its top. For a normal density that is the Hessian at the mode,
// exactly; but it also exists at a kink, on a flat top or against a wall, and sees a domain that is narrower than the density.
import { norm, plus, times, unitVectors, type Vector } from "../../numerics/linalg/vectors.js";
import { findMode, notIntegrable } from "./mode.js";
import type { PointDensity, TangentPlane } from "./point-density.js";
import type { Frame } from "./simplex-hat.js";
import { exitOf } from "./walls.js";

const MAX_SWEEPS = 30;
const MAX_RESTARTS = 5;
const ROUND_ENOUGH = 0.01;
const CHORD_PRECISION = 1e-6;
const [NEAREST, FARTHEST] = [1e-60, 1e30];

/** The level set's middle, and axes that each reach from there to its boundary. */
function shapeOf(density: PointDensity, mode: TangentPlane): Frame {
  let centre = mode.point;
  let change = Infinity;

  const reach = (direction: Vector): number => {
    const exit = exitOf(density.walls, centre, direction);
    let [inside, outside] = [0, exit];
    for (let distance = Math.min(1, exit / 2); outside - inside > CHORD_PRECISION * inside && outside > NEAREST;) {
      if (distance * norm(direction) > FARTHEST) throw notIntegrable(density);
      if (density.at(plus(centre, direction, distance)) >= mode.value - 1) inside = distance;
      else outside = distance;
      distance = inside === 0 ? outside / 4 : Math.min(4 * inside, (inside + outside) / 2);
    }
    return inside;
  };
  /** Half of the chord along a direction, in units of it. The centre moves to the middle of the chord. */
  const halfChord = (direction: Vector): number => {
    const [ahead, behind] = [reach(direction), reach(times(direction, -1))];
    if (ahead + behind === 0) return 1;
    centre = plus(centre, direction, (ahead - behind) / 2);
    change = Math.max(change, Math.abs(ahead - behind) / (ahead + behind));
    return (ahead + behind) / 2;
  };

  const axes: Vector[] = unitVectors(density.dimension);
  const fit = (i: number): Vector => (axes[i] = times(axes[i], halfChord(axes[i])));
  for (let sweep = 0; sweep < MAX_SWEEPS && change > ROUND_ENOUGH; sweep++) {
    change = 0;
    for (let i = 1; i < axes.length; i++) {
      for (let j = 0; j < i; j++) {
        // The diagonals of two axes of equal reach are conjugate, so making them equal too makes this plane round.
        const [sum, difference] = [plus(fit(i), fit(j)), plus(axes[i], axes[j], -1)];
        const ratio = halfChord(difference) / halfChord(sum);
        change = Math.max(change, Math.abs(ratio - 1));
        [axes[i], axes[j]] = [times(plus(sum, difference, ratio), 0.5), times(plus(sum, difference, -ratio), 0.5)];
      }
    }
  }
  return { axes: axes.map((_, i) => fit(i)), centre };
}

/** The mode and the shape. On a very wide density the search may stall, and the middle of its level set is then higher. */
export function locate(density: PointDensity): { mode: TangentPlane; shape: Frame } {
  for (let start = density.start, restarts = 0; ; restarts++) {
    const mode = findMode(density, start);
    const shape = shapeOf(density, mode);
    if (restarts === MAX_RESTARTS || !(density.at(shape.centre) > mode.value + ROUND_ENOUGH)) return { mode, shape };
    start = shape.centre;
  }
}
