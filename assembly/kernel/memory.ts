// Arrays are bare addresses. Every array from the TypeScript side is 16-byte aligned and padded to a multiple of
// four doubles, so a SIMD loop may run over the end of an odd count.

export const DOUBLE_BYTES: usize = 8;
export const VECTOR_BYTES: usize = 16;

/** The size of `count` doubles, or of as many 64-bit words. */
export function bytesOf(count: i32): usize {
  return usize(count) << 3;
}

export function getDouble(array: usize, index: i32): f64 {
  return load<f64>(array + (usize(index) << 3));
}

export function setDouble(array: usize, index: i32, value: f64): void {
  store<f64>(array + (usize(index) << 3), value);
}

export function getInt(array: usize, index: i32): i32 {
  return load<i32>(array + (usize(index) << 2));
}

export function setInt(array: usize, index: i32, value: i32): void {
  store<i32>(array + (usize(index) << 2), value);
}
