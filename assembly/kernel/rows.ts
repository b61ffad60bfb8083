// A row holds one quantity for each of up to 256 samples.

/** The most samples in a block. @shared */
export const LANES = 256;
/** From one row to the next. The spare cache line keeps rows out of each other's cache sets. @shared */
export const ROW_BYTES: usize = 8 * LANES + 64;

export function rowAt(matrix: usize, row: i32): usize {
  return matrix + usize(row) * ROW_BYTES;
}
