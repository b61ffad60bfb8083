// A polytope's vertices and facets, from either of the two.
import { show, WasmonteError } from "../../errors.js";
import { combination, plus, times, unitVectors, type Vector } from "../../numerics/linalg/vectors.js";
import { DoubleDescription } from "./double-description.js";
import { facetsOf } from "./faces.js";
import { emptyRegion, type Wall } from "./walls.js";

export const MAX_VERTICES = 5000;

interface Vertex {
  readonly point: Vector;
  /** The facets that it lies on, in rising order. */
  readonly tight: readonly number[];
}

export interface Polytope {
  readonly vertices: readonly Vertex[];
  /** The inward normal of each facet. */
  readonly normals: readonly Vector[];
}

export function meanOf(points: readonly Vector[]): Vector {
  return combination(
    points,
    points.map(() => 1 / points.length),
  );
}

export function flat(name: string): WasmonteError {
  const message = `${name} has no volume: it lies in a plane, or is too thin for doubles. Eliminate a coordinate for each equality.`;
  return new WasmonteError("invalid-argument", message, { field: name });
}

function coneOf(rows: readonly Vector[], isExact: boolean, name: string, generatorsAre: string): DoubleDescription {
  const cone = new DoubleDescription(rows[0].length, isExact);
  for (const row of rows) {
    cone.add(row);
    if (cone.generators.length > MAX_VERTICES) {
      const message = `${name} has more than ${MAX_VERTICES} ${generatorsAre}, or a part of its description does, and that is the limit. Use a Markov chain, such as hit-and-run.`;
      throw new WasmonteError("limit-exceeded", message, { field: name });
    }
  }
  return cone;
}

export function polytopeOfWalls(walls: readonly Wall[], dimension: number, isExact: boolean, name: string): Polytope {
  const rows = [unitVectors(dimension + 1)[0], ...walls.map(({ normal, bound }) => [bound, ...times(normal, -1)])];
  const { generators, lines } = coneOf(rows, isExact, name, "vertices");
  if (generators.every(({ vector }) => vector[0] === 0)) throw emptyRegion(name);
  const ray = (lines[0] ?? generators.find(({ vector }) => vector[0] === 0))?.vector;
  if (ray) {
    const message = `${name} is unbounded in the direction ${show(ray.slice(1))}, so it has no uniform distribution. Add a row that bounds it there.`;
    throw new WasmonteError("invalid-argument", message, { field: name });
  }
  if (generators[0].tight.some((row) => generators.every(({ tight }) => tight.includes(row)))) throw flat(name);
  const kept = [...facetsOf(generators).keys()].sort((a, b) => a - b);
  const numbers = new Map(kept.map((row, i) => [row, i]));
  return {
    normals: kept.map((row) => rows[row].slice(1)),
    vertices: generators.map(({ vector, tight }) => ({
      point: vector.slice(1).map((entry) => entry / vector[0]),
      tight: tight.flatMap((row) => numbers.get(row) ?? []),
    })),
  };
}

/** The convex hull. Its facets generate the cone of the planes that have every point on one side. */
export function polytopeOfPoints(points: readonly Vector[], isExact: boolean, name: string): Polytope {
  const rows = points.map((point) => [1, ...(isExact ? point : plus(point, points[0], -1))]);
  const { generators, lines } = coneOf(rows, isExact, name, "facets");
  if (lines.length > 0) throw flat(name);
  const facets = generators.map(({ tight }, index) => ({ tight, index }));
  return {
    normals: generators.map(({ vector }) => vector.slice(1)),
    vertices: [...facetsOf(facets)].map(([row, around]) => ({
      point: points[row],
      tight: around.map(({ index }) => index),
    })),
  };
}
