// A convex region as a list of half-spaces, and the ways that a user writes one.
import * as v from "valibot";
import { invalid, WasmonteError } from "../../errors.js";
import { dot, times, unitVectors, type Vector } from "../../numerics/linalg/vectors.js";
import { either, type Field, listOf, nested, real } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { boundsOf, type Interval, intervalField, intervalToJSON } from "../density/density.js";

const MAX_ROWS = 1000;
const FARTHEST = 1e30;

/** The half-space normal · x ≤ bound. */
export interface Wall {
  readonly normal: Vector;
  readonly bound: number;
}

/** The points with A · x ≤ b. */
export interface Inequalities {
  A: readonly (readonly number[])[];
  b: readonly number[];
}

/** A box, as one interval for each coordinate, or a polyhedron. */
export type Region = readonly Interval[] | Inequalities;

const entryField = (): Field<number> => real({ min: -FARTHEST, max: FARTHEST });
export const rowsField = (most = MAX_ROWS): Field<readonly Vector[]> => listOf(listOf(entryField(), MAX_ROWS), most);
export const boundsField = (): Field<Vector> => listOf(entryField(), MAX_ROWS);
export const regionField = (): Field<Region> =>
  either(listOf(intervalField(), MAX_ROWS), nested<Inequalities>("{ A, b } for A·x ≤ b"));

export function checkRows(rows: readonly Vector[], dimension: number, name: string): void {
  const odd = rows.findIndex((row) => row.length !== dimension);
  if (odd >= 0) throw invalid(`${name}[${odd}]`, rows[odd], `a list of ${dimension} numbers`);
}

export function emptyRegion(name: string): WasmonteError {
  return new WasmonteError(
    "invalid-argument",
    `${name} is empty: no point satisfies A·x ≤ b. Check the signs of the rows.`,
    { field: name },
  );
}

/** The rows of A · x ≤ b, without those that are all zero. */
export function wallsOfInequalities({ A, b }: Inequalities, dimension: number, owner: string): Wall[] {
  checkRows(A, dimension, `${owner}.A`);
  if (b.length !== A.length) throw invalid(`${owner}.b`, b, `a list of ${A.length} numbers, one for each row of A`);
  return A.flatMap((row, i) => {
    if (row.some((entry) => entry !== 0)) return { normal: [...row], bound: b[i] };
    if (b[i] < 0) throw emptyRegion(owner);
    return [];
  });
}

/** A region's walls, and a copy of it that survives JSON. */
export function readRegion(region: Region, dimension: number, name: string): { walls: Wall[]; plain: Region } {
  if (!Array.isArray(region)) {
    const plain = structuredClone(parseOptions(v.strictObject({ A: rowsField(), b: boundsField() }), region, name));
    return { walls: wallsOfInequalities(plain, dimension, name), plain };
  }
  if (region.length !== dimension)
    throw invalid(name, region, `a list of ${dimension} intervals, one for each coordinate`);
  const bounds = region.map(boundsOf);
  const walls = unitVectors(dimension).flatMap((axis, i) => [
    { normal: times(axis, -1), bound: -bounds[i][0] },
    { normal: axis, bound: bounds[i][1] },
  ]);
  return { walls: walls.filter(({ bound }) => bound < Infinity), plain: bounds.map(intervalToJSON) };
}

export function slackOf({ normal, bound }: Wall, point: Vector): number {
  return bound - dot(normal, point);
}

/** How many times `direction` fits between a point of the region and its boundary. */
export function exitOf(walls: readonly Wall[], point: Vector, direction: Vector): number {
  let exit = Infinity;
  for (const wall of walls) {
    const approach = dot(wall.normal, direction);
    if (approach > 0) exit = Math.min(exit, Math.max(0, slackOf(wall, point)) / approach);
  }
  return exit;
}
