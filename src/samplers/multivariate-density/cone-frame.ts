// Where the cones' apex goes, and along which axes their first edges lie.
import {
  combination,
  dot,
  norm,
  normalised,
  orthonormalised,
  plus,
  residual,
  unitVectors,
  type Vector,
  zeros,
} from "../../numerics/linalg/vectors.js";
import { wallIn } from "./framed-density.js";
import type { Frame } from "./simplex-hat.js";
import { slackOf, type Wall } from "./walls.js";

/** The apex moves at most this far from the mode, where the density falls by a factor of e in a distance of about 1. */
const MAX_MOVE = 0.3;
const INDEPENDENT = 1e-6;
const ROUNDING = 1e-12;

/**
 * The mode, moved on to the walls that are close to it. A cone that straddles a nearby wall has no good touching point,
 * and there are no such cones when the apex is on the wall.
 */
export function apexOf(mode: Vector, { axes }: Frame, walls: readonly Wall[]): { centre: Vector; touched: Wall[] } {
  const framed = walls.map((wall) => ({ wall, ...wallIn({ centre: mode, axes }, wall) }));
  const touched: Wall[] = [];
  const basis: Vector[] = [];
  let move: Vector = zeros(mode.length);
  for (const near of framed.filter(({ bound }) => bound < MAX_MOVE).sort((a, b) => a.bound - b.bound)) {
    const across = residual(near.normal, basis);
    if (norm(across) < INDEPENDENT) continue;
    const moved = plus(move, across, slackOf(near, move) / dot(across, across));
    if (norm(moved) > MAX_MOVE || framed.some((other) => slackOf(other, moved) < -ROUNDING)) continue;
    move = moved;
    touched.push(near.wall);
    basis.push(normalised(across));
  }
  return { centre: plus(mode, combination(axes, move)), touched };
}

/** Axes of the same length as the frame's, in which each of the walls through its centre bounds one coordinate below. */
export function alignedWith(frame: Frame, walls: readonly Wall[]): Frame {
  const normals = walls.map((wall) => wallIn(frame, wall).normal);
  const inwards = normals.map((normal) => {
    const across = residual(normal, orthonormalised(normals.filter((other) => other !== normal)));
    return normalised(across).map((entry) => -entry);
  });
  const basis = orthonormalised(normals);
  while (basis.length < frame.axes.length) {
    const rests = unitVectors(frame.axes.length).map((axis) => residual(axis, basis));
    basis.push(normalised(rests.reduce((longest, rest) => (norm(rest) > norm(longest) ? rest : longest))));
  }
  const axes = [...inwards, ...basis.slice(normals.length)].map((axis) => combination(frame.axes, axis));
  return { centre: frame.centre, axes };
}
