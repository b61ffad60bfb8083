// Adaptive rejection from the lowest of many tangent planes (Leydold and Hörmann 1998, section 3).
//
// Each rejected point adds a plane. That is done during the set-up, on a stream of its own, so the hat that a user
// draws from is fixed and the same on every worker.
import * as v from "valibot";
import { WasmonteError } from "../../errors.js";
import { combination, coordinatesIn, orthonormalised, plus, type Vector } from "../../numerics/linalg/vectors.js";
import type { Rng } from "../../random/rng.js";
import { real, whole } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import type { VectorSampler } from "../core/sampler.js";
import { FramedDensity } from "./framed-density.js";
import { Envelope, type HatInfo, HatSampler, setUpRng } from "./hat-sampler.js";
import { PointDensity, pointDensityFields } from "./point-density.js";
import { PolyhedralCells } from "./polyhedral-cells.js";
import type { Frame } from "./simplex-hat.js";
import { locate } from "./whitening.js";

const NAME = "polyhedralTdr";
const MAX_DIMENSION = 5;
const MAX_WALLS = 30;
const MAX_SIMPLICES = 100_000;
/** The default limit, by dimension. Past these, the set-up takes seconds. */
const TANGENTS = [0, 0, 300, 300, 100, 40];
/** The cells are cut up anew whenever the tangents have grown by this factor. */
const GROWTH = 1.4;
const PILOT_BLOCKS = 4;

const schema = v.strictObject({
  ...pointDensityFields,
  /** From 2 to 5. */
  dimension: whole({ min: 2, max: MAX_DIMENSION }),
  /** No rejected point adds a plane once there are this many: up to 2,000. Default: 300, or 100 and 40 in 4 and 5 dimensions. */
  tangents: v.optional(whole({ min: 1, max: 2000 })),
  /** No plane is added once this share of the candidates is accepted. Default: 0.95. */
  acceptance: v.optional(real({ above: 0, max: 1 }), 0.95),
});
export type PolyhedralTdrOptions = v.InferInput<typeof schema>;

export interface PolyhedralTdr extends VectorSampler {
  readonly info: HatInfo & {
    /** How many planes the hat has. */
    readonly tangents: number;
    /** How many simplices their cells are cut into. */
    readonly simplices: number;
  };
}

/** A random rotation. In axes close to the density's own, gradients that should be 0 are rounding noise, which misplaces cells. */
function turned({ centre, axes }: Frame, rng: Rng): Frame {
  const rotation = orthonormalised(axes.map((axis) => axis.map(() => rng.next() - 0.5)));
  return { centre, axes: rotation.map((row) => combination(axes, row)) };
}

/** Exact draws from a log-concave density in 2 to 5 dimensions. Unlike that of cones, its acceptance tends to 1. */
export function polyhedralTdr(options: PolyhedralTdrOptions): PolyhedralTdr {
  const parsed = parseOptions(schema, options, NAME);
  const { dimension, acceptance, tangents: most = TANGENTS[dimension] } = parsed;
  const density = new PointDensity(parsed, NAME);
  const tooComplex = (problem: string): WasmonteError =>
    new WasmonteError("limit-exceeded", `${NAME}.domain ${problem}, which is the limit. Use coneTdr.`, {
      field: `${NAME}.domain`,
    });
  if (dimension > 3 && density.walls.length > MAX_WALLS)
    throw tooComplex(`has more than ${MAX_WALLS} rows in over 3 dimensions`);
  const { mode, shape } = locate(density);
  const rng = setUpRng();
  const frame = turned(shape, rng);
  const target = new FramedDensity(density, frame);
  const cells = new PolyhedralCells(target, mode.value, rng);

  let last: { envelope: Envelope; tangents: number; simplices: number } | undefined;
  for (let pieces = cells.pieces(MAX_SIMPLICES); pieces; pieces = cells.pieces(MAX_SIMPLICES)) {
    const tangents = cells.tangents.length;
    last = { envelope: new Envelope(target, pieces), tangents, simplices: pieces.length };
    const rejected: Vector[] = [];
    if (last.envelope.pilot(rng, PILOT_BLOCKS, "rejected", (point) => rejected.push(point)) >= acceptance) break;
    for (const point of rejected) {
      if (cells.tangents.length >= Math.min(most, GROWTH * tangents + 1)) break;
      cells.touchTowards(coordinatesIn(frame.axes, plus(point, frame.centre, -1)));
    }
    if (cells.tangents.length === tangents) break;
  }
  if (!last) throw tooComplex(`has nearly equal rows, or needs more than ${MAX_SIMPLICES} simplices`);
  const { envelope, ...details } = last;
  return new HatSampler(
    envelope,
    mode.point,
    details,
    "Allow more tangents, or give the density's support as the domain",
  );
}
