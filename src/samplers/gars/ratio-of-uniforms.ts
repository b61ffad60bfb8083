// The adaptive ratio of uniforms (Martino and Míguez 2011b, section 4), for tails as heavy as 1/x².
//
// The region {(v, u): 0 ≤ u ≤ √p(centre + v/u)} is covered by triangles that meet at the origin, one to an interval.
import { exp, hypot, log } from "../../numerics/elementary.js";
import { clampTo } from "./arcs.js";
import { blankPiece, type GarsPiece, type HatConstruction } from "./piece.js";
import { heightOf, middleOf, Stretch } from "./stretch.js";
import { sumAt, type Term } from "./term.js";

/** A tail is followed to this multiple of the distance at which it starts. No uniform of 53 bits reaches further. */
const TAIL_LENGTH = 1e20;
/** x²·p(x) may rise by this share over the last five decades of a tail. */
const SETTLED = 1e-3;

/** A number under V(x) − 2·log|x − centre| on a bounded stretch that lies on one side of the centre. */
function weightedFloor(stretch: Stretch, centre: number): number {
  const ends = { from: stretch.left, to: stretch.right };
  const floors = stretch.lines().map((line) => {
    // The function is convex, so it is least at an end or where its slope is zero.
    const points = [ends.from, ends.to, clampTo(ends, centre + 2 / line.slope)];
    return Math.min(
      ...points.map((x) => (x === centre ? Infinity : heightOf(line, x) - 2 * log(Math.abs(x - centre)))),
    );
  });
  return Math.max(...floors);
}

/**
 * The same on a tail. The paper's one line is level on a log-convex tail, which bounds nothing, so this takes lines on
 * stretches in geometric progression. They lengthen while they are far above the least bound so far.
 */
function tailFloor(terms: readonly Term[], start: number, centre: number): number {
  const pointAt = (multiple: number): number => centre + (start - centre) * multiple;
  const weighted = (multiple: number): number => sumAt(terms, pointAt(multiple)) - 2 * log(multiple);
  if (start === centre || weighted(TAIL_LENGTH) < weighted(TAIL_LENGTH / 1e5) - SETTLED) return -Infinity;
  let least = Infinity;
  for (let multiple = 1, ratio = 2; multiple < TAIL_LENGTH;) {
    const ends = [pointAt(multiple), pointAt(Math.min(multiple * ratio, TAIL_LENGTH))];
    const floor = weightedFloor(new Stretch(terms, Math.min(...ends), Math.max(...ends)), centre);
    if (floor >= least) [multiple, ratio] = [multiple * ratio, Math.min(ratio * ratio, 65536)];
    else if (ratio > 2) ratio = Math.sqrt(ratio);
    else [least, multiple] = [floor, multiple * ratio];
  }
  return least;
}

/** The unit vector (v, u) of the ray v/u = slope. */
function rayOf(slope: number): [number, number] {
  const length = hypot(slope, 1);
  return length === Infinity ? [1, 0] : [slope / length, 1 / length];
}

/** `support` must hold the knots. Its highest point becomes the centre, so that no interval straddles that. */
export function ratioOfUniformsScheme(terms: readonly Term[], support: readonly number[]): HatConstruction {
  const finite = support.filter(Number.isFinite);
  const heights = finite.map((x) => sumAt(terms, x));
  const centre = finite[heights.reduce((best, height, i) => (height < heights[best] ? i : best), 0)];

  const cover = (left: number, right: number): GarsPiece[] => {
    const side = middleOf(left, right) > centre ? 1 : -1;
    const [near, far] = side > 0 ? [left, right] : [right, left];
    const stretch = new Stretch(terms, left, right);
    const floor = stretch.floor();
    if (floor === Infinity) return [blankPiece(left, right, -Infinity)];
    const weighted = Number.isFinite(far) ? weightedFloor(stretch, centre) : tailFloor(terms, near, centre);
    // In this unit of x the bounds on u and |v| are equal, and the wedge lies within √2 times either of the origin.
    const unit = exp((floor - weighted) / 2);
    if (!(unit > 0 && unit < Infinity)) return [blankPiece(left, right, Infinity)];
    const [[nearV, nearU], [farV, farU]] = [near, far].map((x) => rayOf(Math.abs(x - centre) / unit));
    // The tangent to that circle at the wedge's bisector closes the smallest triangle.
    const cosine = hypot(nearV + farV, nearU + farU) / 2;
    const logHeight = Math.LN2 - floor + 2 * log(nearU / cosine);
    const span = (Number.isFinite(far) ? (far - near) * farU : side * unit) / nearU;
    const logMass = logHeight + log(Math.abs(span));
    return [{ ...blankPiece(left, right, logMass), anchor: near, span, bend: farU / nearU - 1, logHeight }];
  };
  return { cover, tailAdvice: "the tail is heavier than 1/x². Give a factor that is as heavy, or bound the domain" };
}
