// Runs a segment: hands its random numbers, a block at a time, to whatever turns them into values.
import { type Kernel, withKernel } from "../kernel/kernel.js";
import { allocateRows, filledRows, LANES, ROW_BYTES, rowAt } from "../kernel/rows.js";
import type { Rng } from "../random/rng.js";
import { dimensionOf, type Draws, type Layout } from "../samplers/core/draws.js";
import { pathConstruction } from "./constructions/construction.js";
import { type Design, DESIGNS } from "./designs.js";
import type { SegmentDraws, Estimation } from "./estimation.js";

export interface SegmentStreams {
  rng: Rng;
  replicationRng(): Rng;
}

/** `visit` runs in a scope of its own for each block. */
export type SegmentRunner = (
  range: { start: number; count: number },
  streams: SegmentStreams,
  visit: (kernel: Kernel, draws: SegmentDraws) => void,
) => void;

/** The most streams that a thread keeps open to use again. */
export const KEPT_STREAMS = 1024;

/** Like `open`, for streams that come up again and again, since some generators jump slowly. */
export function streamKeeper(open: (index: number) => Rng): (index: number) => Rng {
  const kept = new Map<number, Rng>();
  return (index) => {
    if (kept.size > 2 * KEPT_STREAMS) kept.clear();
    if (!kept.has(index)) kept.set(index, open(index));
    return kept.get(index)!.clone();
  };
}

/** Does the set-up that all segments of a layout share. `ownFill` takes the place of the design. */
export function segmentRunner(
  design: Pick<Estimation, "sampling" | "normals" | "construction" | "directions"> & {
    partition: Pick<Estimation["partition"], "size">;
  },
  layout: Layout,
  ownFill?: Design["open"],
): SegmentRunner {
  const { normals, directions, construction } = design;
  const rows = dimensionOf(layout);
  const brownianRows = layout.times.length * layout.factors;
  const normalRows = brownianRows + layout.normals;
  const reordered = construction !== "incremental" && brownianRows > layout.factors;
  const builder = reordered ? pathConstruction(construction, layout.times, layout.factors) : undefined;
  // A sample of rejection draws alone has nothing for a design to spread.
  const open = ownFill ?? DESIGNS[rows > 0 ? design.sampling : "pseudo"].open;

  return ({ start, count }, streams, visit) =>
    withKernel((kernel) => {
      const matrix = allocateRows(kernel, rows);
      const brownian = builder ? allocateRows(kernel, brownianRows) : matrix;
      const fill = open({
        kernel,
        matrix,
        rows,
        normalRows,
        normals,
        directions,
        size: design.partition.size,
        ...streams,
      });
      for (let done = 0; done < count; done += LANES) {
        const lanes = Math.min(LANES, count - done);
        fill(start + done, lanes);
        builder?.apply(kernel, matrix, brownian, lanes, ROW_BYTES);
        const draws = {
          count: lanes,
          rng: streams.rng,
          brownian,
          normals: rowAt(matrix, brownianRows),
          uniforms: rowAt(matrix, normalRows),
        };
        withKernel(() => visit(kernel, draws));
      }
    });
}

/** The runner of a pilot, whose samples are independent whatever the estimation's design. */
export function pilotRunner(
  { normals }: Pick<Estimation, "normals">,
  layout: Layout,
): (rng: Rng, count: number, visit: Parameters<SegmentRunner>[2]) => void {
  const run = segmentRunner(
    { partition: { size: 1 }, normals, sampling: "pseudo", construction: "incremental" },
    layout,
  );
  return (rng, count, visit) => run({ start: 0, count }, { rng, replicationRng: () => rng }, visit);
}

/** A full block of independent samples, in the current scope. */
export function randomDraws(kernel: Kernel, layout: Layout, rng: Rng): Draws {
  const brownianRows = layout.times.length * layout.factors;
  const [rows, normalRows] = [dimensionOf(layout), brownianRows + layout.normals];
  const matrix = allocateRows(kernel, rows);
  const design = { normals: "ziggurat", directions: undefined, size: LANES, rng, replicationRng: () => rng } as const;
  DESIGNS.pseudo.open({ kernel, matrix, rows, normalRows, ...design })(0, LANES);
  return { count: LANES, brownian: matrix, normals: rowAt(matrix, brownianRows), uniforms: rowAt(matrix, normalRows) };
}

/** `count` samples with every normal 0 and every uniform ½. */
export function medianDraws(kernel: Kernel, layout: Layout, count: number): Draws {
  return {
    count,
    brownian: filledRows(kernel, layout.times.length * layout.factors, 0),
    normals: filledRows(kernel, layout.normals, 0),
    uniforms: filledRows(kernel, layout.uniforms, 0.5),
  };
}
