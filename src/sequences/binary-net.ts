// Digital sequences in base 2, in Gray code order: what Sobol's and Niederreiter's have in common.
import { Table } from "../kernel/table.js";

/** The bits of an index, and the digits of a direction number. */
export const NET_BITS = 32;
/** The step after the last point reads one row more. */
export const NET_ROWS = NET_BITS + 1;

/** Direction numbers, in a row for each bit of the index. Their digits are mirrored: the leading one is bit 0. */
export interface BinaryNet {
  readonly directions: Table<Uint32Array>;
  /** The coordinates in a row. A sequence may use fewer. */
  readonly width: number;
}

/** `numbersOf` gives the 32 mirrored direction numbers of a coordinate. */
export function binaryNet(width: number, numbersOf: (coordinate: number) => ArrayLike<number>): BinaryNet {
  const directions = new Uint32Array(NET_ROWS * width);
  for (let coordinate = 0; coordinate < width; coordinate++) {
    const numbers = numbersOf(coordinate);
    for (let bit = 0; bit < NET_BITS; bit++) directions[bit * width + coordinate] = numbers[bit];
  }
  return { directions: new Table(directions), width };
}
