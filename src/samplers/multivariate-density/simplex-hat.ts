// Lays out the pieces of a hat for `assembly/samplers/multivariate-density/simplex-hat.ts`, and draws candidates from it.
import { SimplexCorner, SimplexHeader, PackedSimplex } from "../../generated/kernel-layouts.js";
import { bytesOf, DOUBLE_BYTES, doubleAt, WORD_BYTES } from "../../kernel/address.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { allocateRows, LANES, rowAt } from "../../kernel/rows.js";
import { tableMemory, writeStruct } from "../../kernel/struct.js";
import { Table } from "../../kernel/table.js";
import { exp, log } from "../../numerics/elementary.js";
import { combination, type Vector } from "../../numerics/linalg/vectors.js";
import { runningSums } from "../../numerics/running-sum.js";
import { guideCells } from "../density/guide-table.js";
import type { SimplexPiece } from "./hat-pieces.js";
import type { Wall } from "./walls.js";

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

    // Offsets are in bytes, from the start of the table.
    const pieceAt = (piece: number): number =>
      SimplexHeader.bytes + piece * (PackedSimplex.bytes + SimplexCorner.bytes * (dimension + 1));
    const centreAt = pieceAt(pieces.length);
    const positions = new Map<Vector, number>();
    for (const { corners } of pieces) {
      for (const corner of corners)
        if (!positions.has(corner)) positions.set(corner, centreAt + bytesOf(dimension * (positions.size + 1)));
    }
    // The kernel reads coordinates in pairs, so one more double follows the last.
    const wallsAt = centreAt + bytesOf(dimension * (positions.size + 1) + 1);
    const guideAt = wallsAt + bytesOf((dimension + 1) * walls.length);
    const cells = 1 << (32 - Math.clz32(CELLS_PER_PIECE * pieces.length - 1));
    const table = tableMemory(guideAt + WORD_BYTES * (cells + 1));

    const allCones = pieces.every(({ finite, corners }) => finite === 1 && corners[0].every((x) => x === 0));
    const offsets = { guide: guideAt, centre: centreAt, walls: wallsAt };
    const header = { power, cells, dimension, wallCount: walls.length, firstCorner: Number(allCones) };
    writeStruct(table, SimplexHeader, 0, { ...header, ...offsets });
    pieces.forEach(({ corners, finite, scales, logHeight }, i) => {
      const from = i > 0 ? cumulative[i - 1] : 0;
      writeStruct(table, PackedSimplex, pieceAt(i), { from, to: cumulative[i], logHeight, finite });
      corners.forEach((corner, k) => {
        const at = pieceAt(i) + PackedSimplex.bytes + k * SimplexCorner.bytes;
        writeStruct(table, SimplexCorner, at, { scale: scales[k], position: positions.get(corner) });
      });
    });
    const writeVector = (at: number, values: ArrayLike<number>): void => table.f64.set(values, at / DOUBLE_BYTES);
    writeVector(centreAt, centre);
    for (const [corner, at] of positions) writeVector(at, combination(axes, corner));
    writeVector(
      wallsAt,
      walls.flatMap(({ normal, bound }) => [...normal, bound]),
    );
    table.i32.set(guideCells(cumulative, cells).map(pieceAt), guideAt / WORD_BYTES);
    this.table = new Table(table.f64);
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
    return Array.from({ length: this.dimension }, (_, j) => kernel.read(rowAt(points, j), index));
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
        doubleAt(out, this.dimension * done),
        this.dimension,
        made,
      );
    }
  }
}
