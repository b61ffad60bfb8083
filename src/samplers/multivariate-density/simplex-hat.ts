// Lays out the pieces of a hat for `assembly/samplers/multivariate-density/simplex-hat.ts`, and draws candidates from it.
import type { Address, Kernel } from "../../kernel/kernel.js";
import { allocateRows, LANES, ROW_BYTES } from "../../kernel/rows.js";
import { Table } from "../../kernel/table.js";
import { exp, log } from "../../numerics/elementary.js";
import { combination, type Vector } from "../../numerics/linalg/vectors.js";
import { runningSums } from "../../numerics/running-sum.js";
import { guideCells } from "../density/guide-table.js";
import type { SimplexPiece } from "./hat-pieces.js";
import type { Wall } from "./walls.js";

/** Sizes in doubles. The header's 32-bit fields start after its two doubles. */
const HEADER = 5;
const HEADER_WORD = 4;
const PIECE_HEADER = 4;
const CORNER = 2;
const CELLS_PER_PIECE = 4;

/** Coordinates y for the points centre + Σ y · axis. */
export interface Frame {
  readonly centre: Vector;
  readonly axes: readonly Vector[];
}

/** Up to `LANES` candidates: a row for each coordinate, and logarithms of the hat, a level under it, and the density. */
export interface PointCandidates {
  readonly points: Address;
  readonly hats: Address;
  readonly levels: Address;
  readonly logs: Address;
  readonly scratch: Address;
}

export class SimplexHat {
  /** Of the volume under the hat, in the frame's coordinates. */
  readonly logVolume: number;
  private readonly dimension: number;
  private readonly table: Table;

  /** Candidates outside the `walls` are dropped. With a `power`, the pieces that are cones are heavy. */
  constructor(pieces: readonly SimplexPiece[], { centre, axes }: Frame, walls: readonly Wall[] = [], power = 0) {
    const dimension = (this.dimension = centre.length);
    const largest = pieces.reduce((most, { logVolume }) => Math.max(most, logVolume), -Infinity);
    const sums = runningSums(pieces.map(({ logVolume }) => exp(logVolume - largest)));
    const total = sums[sums.length - 1];
    const cumulative = sums.map((sum) => sum / total);
    this.logVolume = largest + log(total);

    const pieceSize = PIECE_HEADER + CORNER * (dimension + 1);
    const centreAt = HEADER + pieceSize * pieces.length;
    const positions = new Map<Vector, number>();
    for (const { corners } of pieces) {
      for (const corner of corners)
        if (!positions.has(corner)) positions.set(corner, centreAt + dimension * (positions.size + 1));
    }
    // The kernel reads coordinates in pairs, so one more double follows the last.
    const wallsAt = centreAt + dimension * (positions.size + 1) + 1;
    const guideAt = wallsAt + (dimension + 1) * walls.length;
    const cells = 1 << (32 - Math.clz32(CELLS_PER_PIECE * pieces.length - 1));
    const doubles = new Float64Array(guideAt + cells / 2 + 1);
    const words = new Int32Array(doubles.buffer);

    const allCones = pieces.every(({ finite, corners }) => finite === 1 && corners[0].every((x) => x === 0));
    doubles.set([power, cells]);
    words.set([dimension, 8 * guideAt, 8 * centreAt, 8 * wallsAt, walls.length, Number(allCones)], HEADER_WORD);
    pieces.forEach(({ corners, finite, scales, logHeight }, i) => {
      let at = HEADER + pieceSize * i;
      doubles[at++] = i > 0 ? cumulative[i - 1] : 0;
      doubles[at++] = cumulative[i];
      doubles[at++] = logHeight;
      words[2 * at++] = finite;
      corners.forEach((corner, k) => {
        doubles[at++] = scales[k];
        words[2 * at++] = 8 * (positions.get(corner) as number);
      });
    });
    doubles.set(centre, centreAt);
    for (const [corner, at] of positions) doubles.set(combination(axes, corner), at);
    doubles.set(
      walls.flatMap(({ normal, bound }) => [...normal, bound]),
      wallsAt,
    );
    words.set(
      guideCells(cumulative, cells).map((piece) => 8 * (HEADER + pieceSize * piece)),
      2 * guideAt,
    );
    this.table = new Table(doubles);
  }

  allocate(kernel: Kernel): PointCandidates {
    const [hats, levels, logs] = [1, 1, 1].map((rows) => allocateRows(kernel, rows));
    const points = allocateRows(kernel, this.dimension + 1);
    return { points, hats, levels, logs, scratch: allocateRows(kernel, this.dimension + 2) };
  }

  /** Makes `count` candidates, and returns how many are inside the walls. */
  propose(kernel: Kernel, stream: Address, { scratch, points, hats, levels }: PointCandidates, count: number): number {
    return kernel.wasm.proposeInSimplices(stream, this.table.address(kernel), scratch, points, hats, levels, count);
  }

  pointOf(kernel: Kernel, { points }: PointCandidates, index: number): number[] {
    return Array.from({ length: this.dimension }, (_, j) => kernel.f64[(points + j * ROW_BYTES) / 8 + index]);
  }

  /** Draws from the hat itself, which must have no walls. */
  drawAll(kernel: Kernel, stream: Address, out: Address, count: number): void {
    const candidates = this.allocate(kernel);
    const [zeros, floor] = [kernel.filled(LANES, 0), kernel.filled(LANES, -Infinity)];
    for (let done = 0; done < count; done += LANES) {
      const made = this.propose(kernel, stream, candidates, Math.min(LANES, count - done));
      kernel.wasm.keepAcceptedPoints(
        candidates.points,
        zeros,
        floor,
        zeros,
        out + 8 * this.dimension * done,
        this.dimension,
        made,
      );
    }
  }
}
