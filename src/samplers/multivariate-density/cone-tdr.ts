// Transformed density rejection in several dimensions, with one tangent plane over each of many cones (Leydold 1998).
import * as v from "valibot";
import { invalid } from "../../errors.js";
import { combination, dot, norm, unitVectors, type Vector } from "../../numerics/linalg/vectors.js";
import { field, type Field, flag, real, whole } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import type { VectorSampler } from "../core/sampler.js";
import { alignedWith, apexOf } from "./cone-frame.js";
import { Cones, MAX_CONES } from "./cones.js";
import { FramedDensity } from "./framed-density.js";
import { Envelope, type HatInfo, HatSampler } from "./hat-sampler.js";
import { PointDensity, pointDensityFields } from "./point-density.js";
import { locate } from "./whitening.js";

const NAME = "coneTdr";
const MAX_DIMENSION = 10;
const MOST_DEFAULT_CONES = 1 << 14;
/** By default, touching points are searched for after this many halvings of the orthants. */
const SEARCH_ROUNDS = 3;
/** Repairs may add this many cones to a small number. */
const REPAIR_ROOM = 4096;
/** The least −1/c − dimension: the degrees of freedom of the heaviest Student density. */
const LEAST_FREEDOM = 0.5;
const LARGEST_C = -1e-6;

function coneCount(): Field<number> {
  const { info, accepts } = whole({ min: 4, max: MAX_CONES / 2 });
  return field(
    { ...info, expected: `a power of 2 from 4 to ${MAX_CONES / 2}` },
    (x) => accepts(x) && ((x as number) & ((x as number) - 1)) === 0,
  );
}

const schema = v.strictObject({
  ...pointDensityFields,
  /** From 2 to 10. */
  dimension: whole({ min: 2, max: MAX_DIMENSION }),
  /**
   * 0 for a log-concave density f. Otherwise f^c is convex, and c is from −1/(dimension + 0.5) to −1e-6: a Student
   * density with ν degrees of freedom has c = −1/(dimension + ν). Default: 0.
   */
  c: v.optional(real({ max: 0 }), 0),
  /**
   * A power of 2, from 2^dimension to 65,536, for the paper's construction. Default: 2^(2·dimension + 2) up to 16,384,
   * after which cones with outsize hats are split further.
   */
  cones: v.optional(coneCount()),
  /** Touching points are searched for when there are this many cones, and later ones inherit them. Default: `cones`, if given. */
  searchCones: v.optional(coneCount()),
  /** Whether to work in coordinates that make the density round. Default: true, unless `cones` is given. */
  whiten: v.optional(flag()),
});
type Options = v.InferOutput<typeof schema>;
export type ConeTdrOptions = v.InferInput<typeof schema>;

export interface ConeTdr extends VectorSampler {
  readonly info: HatInfo & {
    /** How many cones the hat has. */
    readonly cones: number;
  };
}

function countsOf({ dimension, cones, searchCones }: Options): { total: number; searched: number } {
  const orthants = 1 << dimension;
  const total = cones ?? Math.min(4 * orthants * orthants, MOST_DEFAULT_CONES);
  const searched = searchCones ?? cones ?? Math.min(orthants << SEARCH_ROUNDS, total);
  if (total < orthants) throw invalid(`${NAME}.cones`, cones, `at least ${orthants}, the number of orthants`);
  if (searched < orthants || searched > total)
    throw invalid(`${NAME}.searchCones`, searchCones, `from ${orthants} to ${total}`);
  return { total, searched };
}

function powerOf({ c, dimension }: Options): number {
  if (c === 0) return 0;
  if (c >= -1 / (dimension + LEAST_FREEDOM) && c <= LARGEST_C) return -1 / c;
  throw invalid(
    `${NAME}.c`,
    c,
    `0, or from -1/${dimension + LEAST_FREEDOM} to ${LARGEST_C} in ${dimension} dimensions`,
  );
}

/** Exact draws from a log-concave or T-concave density in 2 to 10 dimensions. It needs no mode, scale or volume. */
export function coneTdr(options: ConeTdrOptions): ConeTdr {
  const parsed = parseOptions(schema, options, NAME);
  const { dimension, whiten = parsed.cones === undefined } = parsed;
  const [{ total, searched }, power] = [countsOf(parsed), powerOf(parsed)];
  const density = new PointDensity(parsed, NAME);
  const { mode, shape } = locate(density);
  const { centre, touched } = apexOf(mode.point, shape, density.walls);
  const frame = alignedWith({ centre, axes: whiten ? shape.axes : unitVectors(dimension) }, touched);
  const target = new FramedDensity(
    density,
    frame,
    power,
    density.walls.filter((wall) => !touched.includes(wall)),
  );

  // The best distance for a normal density, in the frame or on the scale of the shape's narrowest axis.
  const scale = Math.sqrt(dimension / 2);
  const guess = (ray: Vector): number =>
    whiten ? scale : scale / norm(shape.axes.map((axis) => dot(axis, combination(frame.axes, ray)) / dot(axis, axis)));
  const cones = new Cones(target, touched.length, guess);
  cones.splitTo(searched);
  cones.cover("local");
  cones.splitTo(total);
  cones.cover("none");
  if (parsed.cones === undefined || !cones.isCovered) cones.repair(Math.min(2 * total + REPAIR_ROOM, MAX_CONES));
  const remedy = whiten
    ? "Give more cones, with whiten: true, or use polyhedralTdr or a Markov chain"
    : "Set whiten: true";
  if (!cones.isCovered)
    throw density.refusal(
      `has a cone with no tangent that falls along all of it. It may have several modes, or end in a cliff that the domain should bound. ${remedy}`,
    );
  const { pieces } = cones;
  return new HatSampler(new Envelope(target, pieces), mode.point, { cones: pieces.length }, remedy);
}
