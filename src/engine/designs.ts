// The ways of `sampling`. Each fills the rows of a block: normals first, then uniforms.
import { doubleAt, doubleIndex } from "../kernel/address.js";
import type { Address, Kernel } from "../kernel/kernel.js";
import { LANES, ROW_BYTES, rowAt } from "../kernel/rows.js";
import { type Rng, streamOf } from "../random/rng.js";
import { NORMAL_KERNELS, type NormalMethod } from "../samplers/core/standard-normal.js";
import { sobolDimensions, type SobolDirections } from "../sequences/directions.js";
import { MAX_HALTON_DIMENSION, scrambledHalton } from "../sequences/halton.js";
import { latinHypercubeColumns } from "../sequences/latin-hypercube.js";
import type { ColumnSource } from "../sequences/sequence.js";
import { scrambledSobol } from "../sequences/sobol.js";
import { MOMENTS_LENGTH, unpackMoments } from "../statistics/moments.js";
import type { ConstructionName } from "./constructions/construction.js";
import type { PartitionShape } from "./partition.js";

/** One segment of one replication. */
export interface DesignContext {
  kernel: Kernel;
  /** Room for a block. */
  matrix: Address;
  rows: number;
  /** The rows, at the top, that are normals. */
  normalRows: number;
  normals: NormalMethod;
  directions: SobolDirections | undefined;
  /** Samples in the replication. */
  size: number;
  /** The segment's own stream. */
  rng: Rng;
  /** The stream that all of the replication's segments see. */
  replicationRng(): Rng;
}

/** Fills the matrix with samples `start` to `start + count` of the replication. Blocks come in order. */
type FillBlock = (start: number, count: number) => void;

export interface Design {
  shape: PartitionShape;
  /** A design that treats its first coordinates best needs a bridge, to make those the ones that matter. */
  construction: ConstructionName;
  open(context: DesignContext): FillBlock;
}

function fillPseudo(context: DesignContext, firstRow: number, count: number): void {
  const { kernel, matrix, rows, normalRows } = context;
  const stream = streamOf(context.rng);
  const fillNormals = kernel.wasm[NORMAL_KERNELS[context.normals]];
  for (let row = firstRow; row < rows; row++) {
    (row < normalRows ? fillNormals : kernel.wasm.fillUniforms)(stream, rowAt(matrix, row), count);
  }
}

/** The first `evenRows` rows hold evenly spread uniforms, which reach normals by inversion alone. The rest are pseudo-random. */
function completeBlock(context: DesignContext, evenRows: number, count: number): void {
  for (let row = 0; row < Math.min(evenRows, context.normalRows); row++) {
    const values = rowAt(context.matrix, row);
    context.kernel.wasm.tabulatedNormalQuantiles(values, values, count);
  }
  fillPseudo(context, evenRows, count);
}

function antithetic(context: DesignContext): FillBlock {
  const { kernel, matrix, rows, normalRows } = context;
  return (_, count) => {
    const pairs = count / 2;
    fillPseudo(context, 0, pairs);
    for (let row = 0; row < rows; row++) {
      const [values, twins] = [rowAt(matrix, row), doubleAt(rowAt(matrix, row), pairs)];
      kernel.wasm.affineBlock(values, twins, pairs, -1, row < normalRows ? 0 : 1);
      if (row >= normalRows) kernel.wasm.clampToOpenUnit(twins, pairs);
    }
  };
}

/** One sample in each of `size` equal strata of the first coordinate. */
function stratified(context: DesignContext): FillBlock {
  const { kernel, matrix, size, rng } = context;
  return (start, count) => {
    kernel.wasm.fillUniforms(streamOf(rng), matrix, count);
    kernel.wasm.stratify(matrix, count, start, size);
    completeBlock(context, 1, count);
  };
}

/** Gives each coordinate's normal scores mean 0 and variance 1 over the whole replication, by drawing them twice. */
function momentMatched(context: DesignContext): FillBlock {
  const { kernel, matrix, rows, normalRows, size } = context;
  const scores = { ...context, normalRows: rows };
  const rehearsal = { ...scores, rng: context.rng.clone() };
  const summaries = kernel.filled(MOMENTS_LENGTH * rows, 0);
  for (let start = 0; start < size; start += LANES) {
    fillPseudo(rehearsal, 0, LANES);
    for (let row = 0; row < rows; row++) {
      kernel.wasm.addToMoments(doubleAt(summaries, MOMENTS_LENGTH * row), rowAt(matrix, row), LANES);
    }
  }
  const moments = Array.from({ length: rows }, (_, row) =>
    unpackMoments(kernel.f64, doubleIndex(summaries) + MOMENTS_LENGTH * row),
  );
  return (_, count) => {
    fillPseudo(scores, 0, count);
    for (const [row, { mean, squares }] of moments.entries()) {
      const values = rowAt(matrix, row);
      const scale = Math.sqrt(size / squares);
      kernel.wasm.affineBlock(values, values, count, scale, -mean * scale);
      if (row < normalRows) continue;
      kernel.wasm.normalCdfBlock(values, values, count);
      kernel.wasm.clampToOpenUnit(values, count);
    }
  };
}

/** The first `tableRows` rows come from a randomised point set. */
function fromPoints(
  context: DesignContext,
  tableRows: number,
  scramble: (rows: number, rng: Rng) => ColumnSource,
): FillBlock {
  const rows = Math.min(context.rows, tableRows);
  const source = scramble(rows, context.replicationRng());
  return (start, count) => {
    source.fillColumns(context.kernel, start, count, context.matrix, ROW_BYTES);
    completeBlock(context, rows, count);
  };
}

function sobol(context: DesignContext): FillBlock {
  const { directions } = context;
  return fromPoints(context, sobolDimensions(directions), (rows, rng) => scrambledSobol(rows, rng, directions));
}

function latinHypercube(context: DesignContext): FillBlock {
  return fromPoints(context, context.rows, (rows, rng) => latinHypercubeColumns(rows, context.size, rng));
}

export const DESIGNS = {
  pseudo: {
    shape: "independent",
    construction: "incremental",
    open: (context) => (_, count) => fillPseudo(context, 0, count),
  },
  antithetic: { shape: "independent", construction: "incremental", open: antithetic },
  stratified: { shape: "whole", construction: "bridge", open: stratified },
  "latin-hypercube": { shape: "whole", construction: "bridge", open: latinHypercube },
  "moment-matched": { shape: "indivisible", construction: "incremental", open: momentMatched },
  sobol: { shape: "extensible", construction: "bridge", open: sobol },
  halton: {
    shape: "extensible",
    construction: "bridge",
    open: (context) => fromPoints(context, MAX_HALTON_DIMENSION, scrambledHalton),
  },
} satisfies Record<string, Design>;

export type Sampling = keyof typeof DESIGNS;
