import { bytesOf, NO_ADDRESS, WORD_BYTES } from "../kernel/address.js";
import { withKernel } from "../kernel/kernel.js";
import { Table } from "../kernel/table.js";
import { type Rng, streamOf } from "../random/rng.js";
import { type BinaryNet, NET_ROWS } from "./binary-net.js";
import { type RowSource, rowsPerBlock } from "./sequence.js";

/** Taken from a double in [1, 2), this leaves the middle of its step: never 0 or 1. */
const ALMOST_ONE = 1 - Number.EPSILON / 2;

/** The first `dimension` coordinates of a net: plain, or under a linear scramble drawn from `rng`. */
export function linearNet(net: BinaryNet, dimension: number, rng: Rng | undefined): RowSource {
  const table = withKernel((kernel) => {
    const length = (NET_ROWS + 1) * dimension;
    const words = kernel.allocate(length);
    const stream = rng ? streamOf(rng) : NO_ADDRESS;
    kernel.wasm.scrambleNetLinearly(stream, net.directions.address(kernel), WORD_BYTES * net.width, dimension, words);
    return new Table(kernel.copyOutBytes(words, bytesOf(length)));
  });
  const offset = rng ? ALMOST_ONE : 1;
  return {
    rowsPerBlock: rowsPerBlock(dimension),
    openRows(kernel, start) {
      const words = table.address(kernel);
      const state = kernel.allocate(dimension);
      kernel.wasm.seekLinearNet(words, dimension, start, state);
      return (first, count, out) => kernel.wasm.linearNetRows(words, dimension, offset, state, first, count, out);
    },
  };
}
