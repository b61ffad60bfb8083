// The mode of a density with convex level sets, by the ellipsoid method (Shor 1977; Yudin and Nemirovski 1976).
// It needs no smoothness or scale, and treats a wall of the domain as it does a level set.
import { WasmonteError } from "../../errors.js";
import {
  combination,
  dot,
  norm,
  plus,
  projections,
  times,
  unitVectors,
  type Vector,
} from "../../numerics/linalg/vectors.js";
import type { PointDensity, TangentPlane } from "./point-density.js";
import { slackOf } from "./walls.js";

const FIRST_RADIUS = 16;
const RADIUS_GROWTH = 1000;
const LAST_RADIUS = 1e30;
/** The search ends when the log-density cannot rise by more than this. */
const GAP = 1e-12;
/** In 2n(n + 1) steps, the ellipsoid shrinks by a factor of e in each direction. */
const MAX_SHRINKAGE = 150;
const HALVINGS = 60;
const NUDGES = [0.1, -0.1, 1e-9, -1e-9];

class Search {
  /** The highest point so far. It is strictly inside the domain. */
  best: TangentPlane | undefined;
  foundDomain = false;

  constructor(private readonly density: PointDensity) {}

  /** Shrinks a ball about `centre` on to its highest point. */
  shrink(centre: Vector, radius: number): void {
    const { dimension: n, walls } = this.density;
    const stretch = n / Math.sqrt(n * n - 1);
    const start = centre;
    let axes = unitVectors(n).map((axis) => times(axis, radius));
    for (let step = 0; step < MAX_SHRINKAGE * 2 * n * (n + 1); step++) {
      const outwards = plus(centre, start, -1);
      const rim = { normal: outwards, bound: dot(outwards, start) + radius * norm(outwards) };
      const wall = norm(outwards) > radius ? rim : walls.find((wall) => slackOf(wall, centre) <= 0);
      const uphill = wall ? times(wall.normal, -1) : this.uphillFrom(centre);
      if (!uphill) return;
      // Far from the mode, the square of a gradient may overflow.
      const steepest = Math.max(...uphill.map(Math.abs));
      const rises = projections(axes, times(uphill, 1 / steepest));
      const rise = norm(rises);
      if (!(rise * steepest > (wall ? -slackOf(wall, centre) : GAP))) return;
      const move = combination(axes, times(rises, 1 / rise));
      centre = plus(centre, move, 1 / (n + 1));
      axes = axes.map((axis, i) => plus(times(axis, stretch), move, ((n / (n + 1) - stretch) * rises[i]) / rise));
    }
  }

  /** A start is often a point of symmetry, such as the tip of exp(−|x|), where there is no gradient. */
  private tangentNear(point: Vector): TangentPlane | undefined {
    const oblique = point.map((_, i) => 1 / Math.sqrt(i + 2));
    return NUDGES.map((nudge) => plus(point, oblique, nudge))
      .filter((near) => this.density.walls.every((wall) => slackOf(wall, near) > 0))
      .map((near) => this.density.tangentAt(near))
      .find(Boolean);
  }

  /** The normal of a half-space at a point of the domain, which holds everything higher than the best point. */
  private uphillFrom(point: Vector): Vector | undefined {
    this.foundDomain = true;
    let tangent = this.density.tangentAt(point);
    if (tangent && !(this.best && this.best.value >= tangent.value)) this.best = tangent;
    this.best ??= this.tangentNear(point);
    if (tangent || !this.best) return tangent?.gradient;
    // The density is zero here, so take a tangent on the way from the best point, once it has begun to fall.
    const outwards = plus(point, this.best.point, -1);
    for (let [near, far, i] = [0, 1, 0]; i < HALVINGS; i++) {
      const middle = (near + far) / 2;
      tangent = this.density.tangentAt(plus(this.best.point, outwards, middle));
      if (tangent && dot(tangent.gradient, outwards) < 0) return tangent.gradient;
      if (tangent) near = middle;
      else far = middle;
    }
    return times(outwards, -1);
  }
}

export function notIntegrable(density: PointDensity): WasmonteError {
  return density.refusal(
    "does not fall off in every direction within 1e30, so it has no finite volume. Check that it uses every variable, or bound the domain",
  );
}

export function findMode(density: PointDensity, first: Vector): TangentPlane {
  const search = new Search(density);
  for (let radius = FIRST_RADIUS; radius < LAST_RADIUS; radius *= RADIUS_GROWTH) {
    const start = search.best?.point ?? first;
    search.shrink(start, radius);
    if (search.best && norm(plus(search.best.point, start, -1)) < radius / 4) return search.best;
  }
  if (search.best) throw notIntegrable(density);
  if (search.foundDomain) {
    throw density.refusal(
      "gives no positive, finite density with a gradient where the search for its mode starts. Give a mode where it does",
    );
  }
  const field = `${density.owner}.domain`;
  throw new WasmonteError("invalid-argument", `${field} is empty, or has no volume. Check the signs of the rows.`, {
    field,
  });
}
