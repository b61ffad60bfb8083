// A row holds one quantity for each of up to 256 samples. See `src/kernel/rows.ts`.

export const ROW_BYTES: usize = 8 * 256 + 64;

export function rowAt(matrix: usize, row: i32): usize {
  return matrix + usize(row) * ROW_BYTES;
}
