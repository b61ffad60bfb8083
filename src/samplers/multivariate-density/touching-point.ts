// The hat over one cone: a tangent at the point of its central ray that gives the least volume (Leydold 1998, 2.3).
import { log } from "../../numerics/elementary.js";
import { combination, dot, norm, normalised, times, type Vector } from "../../numerics/linalg/vectors.js";
import { maximizeLinear } from "../../numerics/linear-program.js";
import type { FramedDensity } from "./framed-density.js";
import { exponentialPiece, heavyPiece, type SimplexPiece } from "./hat-pieces.js";
import type { TangentPlane } from "./point-density.js";
import { exitOf } from "./walls.js";

const BRACKET_RATIO = 1.25;
/** The volume is flat at its least, so an error of this much in the distance costs about its square. */
const PRECISION = 1.01;
const GOLDEN = 0.381966;
/** From a distance that gives no hat, the search looks this many factors of 2 to each side. */
const OCTAVES = 12;
const WIDE_OCTAVES = 4;
/** A touching point stays this share short of the boundary, where the density may be zero or have no slope. */
const INSIDE = 1 - 1e-6;

/** A tangent plane that rises by more than this to the apex is rounded so badly there that its volume may seem smaller. */
const STEEPEST = 1e6;

export interface TouchingPoint {
  readonly distance: number;
  readonly tangent: TangentPlane;
  readonly piece: SimplexPiece;
}

interface Simplex {
  readonly corners: readonly Vector[];
  readonly finite: number;
  readonly logSpan: number;
}

/**
 * A simplex that holds all of the domain that is in a cone. Its far face is parallel to the plane through the points
 * where the edges leave the domain, so it is exact where they all leave through one wall.
 */
function truncation({ walls }: FramedDensity, { corners: [apex, ...edges], logSpan }: Simplex): Simplex | undefined {
  const exits = edges.map((edge) => exitOf(walls, apex, edge));
  if (exits.every((exit) => exit === Infinity) || exits.includes(0)) return undefined;
  const scaled = edges.map((edge, i) => (exits[i] < Infinity ? times(edge, exits[i]) : edge));
  const rows = walls.map(({ normal, bound }) => scaled.map((edge) => dot(normal, edge) / (bound || 1)));
  const reach = maximizeLinear(
    exits.map((exit) => Number(exit < Infinity)),
    rows,
    walls.map(({ bound }) => Math.sign(bound)),
  );
  if (reach === Infinity) return undefined;
  const points = scaled.filter((_, i) => exits[i] < Infinity).map((edge) => times(edge, reach));
  return {
    corners: [apex, ...points, ...edges.filter((_, i) => exits[i] === Infinity)],
    finite: 1 + points.length,
    logSpan: exits.reduce((sum, exit) => (exit < Infinity ? sum + log(reach * exit) : sum), logSpan),
  };
}

function pieceOver(
  target: FramedDensity,
  tangent: TangentPlane,
  { corners, finite, logSpan }: Simplex,
): SimplexPiece | undefined {
  const { power } = target;
  const values = corners.map((corner, i) =>
    i < finite ? target.boundAt(tangent, corner) : dot(tangent.gradient, corner),
  );
  // The logarithm of a heavy bound is convex, so over a bounded simplex it lies under the plane through its corners.
  if (power === 0 || finite === corners.length) return exponentialPiece(corners, finite, values, logSpan);
  if (finite > 1) return undefined;
  const rates = times(values.slice(1), -1 / (power + dot(tangent.gradient, tangent.point)));
  return heavyPiece(corners, values[0], rates, power, logSpan);
}

const costOf = (touch: TouchingPoint | undefined): number => touch?.piece.logVolume ?? Infinity;

/** Brackets the least volume and narrows it by golden sections. Where there is no hat, the volume is Infinity. */
function improve(
  start: TouchingPoint,
  touchAt: (distance: number) => TouchingPoint | undefined,
  farthest: number,
): TouchingPoint {
  let best = start;
  const bracket = [BRACKET_RATIO, 1 / BRACKET_RATIO].map((ratio) => {
    for (let step = 0; ; step++) {
      const distance = Math.min(best.distance * ratio, farthest);
      const touch = touchAt(distance);
      if (!touch || costOf(touch) >= costOf(best) - 1e-9) return distance;
      best = touch;
      if (step > 2) ratio *= ratio;
    }
  });
  for (let [far, near] = bracket; far > PRECISION * near;) {
    const isOutwards = far - best.distance > best.distance - near;
    let distance = best.distance + GOLDEN * ((isOutwards ? far : near) - best.distance);
    const touch = touchAt(distance);
    const isBetter = touch !== undefined && costOf(touch) < costOf(best);
    if (isBetter) [distance, best] = [best.distance, touch];
    if (isOutwards === isBetter) near = distance;
    else far = distance;
  }
  return best;
}

/** `"none"` keeps a distance that gives a hat, `"local"` improves it, and `"wide"` also looks past plateaus of the volume. */
export type TouchSearch = "none" | "local" | "wide";

/** A hat over the cone with these corners: its apex at the origin, then its edges. The search starts from `guess`. */
export function touchCone(
  target: FramedDensity,
  corners: readonly Vector[],
  logSpan: number,
  guess: (ray: Vector) => number,
  search: TouchSearch,
): TouchingPoint | undefined {
  const cone = { corners, finite: 1, logSpan };
  const truncated = target.walls.length > 0 ? truncation(target, cone) : undefined;
  const ray = normalised(
    combination(
      corners,
      corners.map(() => 1),
    ),
  );
  const farthest = INSIDE * exitOf(target.walls, corners[0], ray);
  const touchAt = (distance: number): TouchingPoint | undefined => {
    const tangent = distance <= farthest && target.tangentAt(times(ray, distance));
    if (!tangent || distance * norm(tangent.gradient) > STEEPEST) return undefined;
    const whole = pieceOver(target, tangent, cone) as SimplexPiece;
    const part = truncated && pieceOver(target, tangent, truncated);
    const piece = part && part.logVolume < whole.logVolume ? part : whole;
    return piece.logVolume < Infinity ? { distance, tangent, piece } : undefined;
  };

  const first = Math.min(guess(ray), farthest);
  let touch = touchAt(first);
  if (touch && search === "none") return touch;
  for (let octave = 1; octave <= OCTAVES && (!touch || (search === "wide" && octave <= WIDE_OCTAVES)); octave++) {
    for (const other of [touchAt(first * (1 << octave)), touchAt(first / (1 << octave))]) {
      if (costOf(other) < costOf(touch)) touch = other;
    }
  }
  if (!touch) return undefined;
  touch = improve(touch, touchAt, farthest);
  target.checkBelow(touch.tangent);
  return touch;
}
