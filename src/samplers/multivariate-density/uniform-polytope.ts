// Uniform points in a convex polytope.
import * as v from "valibot";
import { invalid, WasmonteError } from "../../errors.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { exp, log } from "../../numerics/elementary.js";
import { plus, unitVectors, zeros } from "../../numerics/linalg/vectors.js";
import { oneOf } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { PointSampler, type SamplerSpec, type VectorSampler } from "../core/sampler.js";
import { triangulate } from "./faces.js";
import { exponentialPiece, spanOf } from "./hat-pieces.js";
import { flat, MAX_VERTICES, type Polytope, polytopeOfPoints, polytopeOfWalls } from "./polytope.js";
import { SimplexHat } from "./simplex-hat.js";
import { MAX_DIMENSION, SweepPlane } from "./sweep-plane.js";
import { boundsField, checkRows, rowsField, wallsOfInequalities } from "./walls.js";

const NAME = "uniformPolytope";
const MAX_SIMPLICES = 200_000;
/** Simplices that fill less of their bounding box than this have volumes that are mostly rounding. */
const THINNEST = 1e-14;

const schema = v.strictObject({
  /** Up to 1,000 rows of 1 to 6 numbers: the polytope is A · x ≤ b. Rows that add nothing are allowed. */
  A: v.optional(rowsField()),
  /** A number for each row of `A`. */
  b: v.optional(boundsField()),
  /** In place of `A` and `b`, up to 5,000 points: the polytope is their convex hull. */
  vertices: v.optional(rowsField(MAX_VERTICES)),
  /**
   * `"sweep-plane"` needs a simple polytope, where exactly `dimension` facets meet at each vertex. `"triangulation"`
   * takes any polytope of up to 200,000 simplices, and draws much faster. Default: `"sweep-plane"`.
   */
  method: v.optional(oneOf(["sweep-plane", "triangulation"]), "sweep-plane"),
});
type Options = v.InferOutput<typeof schema>;
export type UniformPolytopeOptions = v.InferInput<typeof schema>;

export interface UniformPolytope extends VectorSampler {
  readonly info: {
    readonly method: Options["method"];
    readonly volume: number;
    readonly vertices: readonly (readonly number[])[];
    /** How many facets there are. */
    readonly facets: number;
  };
}

type Method = Pick<SweepPlane, "volume" | "draw">;

function polytopeOf({ A, b, vertices, method }: Options): Polytope {
  // Rounding in the input breaks the faces of a simple polytope into slivers, which only a triangulation can take.
  const isExact = method === "triangulation";
  const rows = vertices ?? A;
  if (!rows || (vertices ? A || b : !b)) {
    throw new WasmonteError("invalid-argument", `${NAME} needs either A and b, or vertices.`, { field: `${NAME}.A` });
  }
  const name = `${NAME}.${vertices ? "vertices" : "A"}`;
  const dimension = rows[0].length;
  if (dimension > MAX_DIMENSION)
    throw invalid(`${name}[0]`, rows[0], `a list of at most ${MAX_DIMENSION} numbers`, "limit-exceeded");
  if (A && b) return polytopeOfWalls(wallsOfInequalities({ A, b }, dimension, NAME), dimension, isExact, NAME);
  checkRows(rows, dimension, name);
  return polytopeOfPoints(rows, isExact, NAME);
}

function triangulation({ vertices }: Polytope, dimension: number): Method {
  const centre = vertices[0].point;
  const corners = vertices.map(({ point, tight }) => ({ point: plus(point, centre, -1), tight }));
  const simplices = triangulate(corners, dimension + 1, MAX_SIMPLICES);
  if (!simplices) {
    const message = `${NAME} needs more than ${MAX_SIMPLICES} simplices, which is the limit. Use method: "sweep-plane".`;
    throw new WasmonteError("limit-exceeded", message, { field: `${NAME}.method` });
  }

  const level = zeros(dimension + 1);
  const pieces = simplices.map((simplex) => {
    const points = simplex.map(({ point }) => point);
    return exponentialPiece(points, points.length, level, log(spanOf(points, points.length)));
  });
  const widths = centre.map((_, j) => Math.max(...corners.map(({ point }) => Math.abs(point[j]))));
  const least = widths.reduce((sum, width) => sum + log(width), log(THINNEST));
  if (!pieces.some(({ logVolume }) => logVolume > least)) throw flat(NAME);
  const hat = new SimplexHat(pieces, { centre, axes: unitVectors(dimension) });
  return { volume: exp(hat.logVolume), draw: (...args) => hat.drawAll(...args) };
}

class PolytopeSampler extends PointSampler implements UniformPolytope {
  readonly dimension: number;
  readonly info: UniformPolytope["info"];
  private readonly method: Method;

  constructor(private readonly options: Options) {
    super();
    const { method } = options;
    const polytope = polytopeOf(options);
    const dimension = (this.dimension = polytope.normals[0].length);
    this.method = method === "sweep-plane" ? new SweepPlane(polytope, dimension) : triangulation(polytope, dimension);
    // Adding 0 turns −0 into 0.
    const vertices = polytope.vertices.map(({ point }) => point.map((x) => x + 0));
    this.info = Object.freeze({ method, volume: this.method.volume, vertices, facets: polytope.normals.length });
  }

  draw(kernel: Kernel, stream: Address, out: Address, count: number): void {
    this.method.draw(kernel, stream, out, count);
  }

  toJSON(): SamplerSpec {
    return { type: NAME, ...structuredClone(this.options) };
  }
}

/** Uniform points in a convex polytope of up to 6 dimensions, with no rejection. */
export function uniformPolytope(options: UniformPolytopeOptions): UniformPolytope {
  return new PolytopeSampler(structuredClone(parseOptions(schema, options, NAME)));
}
