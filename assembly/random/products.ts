// The high halves of products, for which WASM has no instruction.

const LOW_HALF: u64 = 0xffffffff;

/** The top 64 bits of a · b. @inline */
export function multiplyHigh(a: u64, b: u64): u64 {
  const middle = (a >> 32) * (b & LOW_HALF) + (((a & LOW_HALF) * (b & LOW_HALF)) >> 32);
  const other = (a & LOW_HALF) * (b >> 32) + (middle & LOW_HALF);
  return (a >> 32) * (b >> 32) + (middle >> 32) + (other >> 32);
}

/** The top 32 bits of each of four products. @inline */
export function multiplyHighLanes(a: v128, b: v128): v128 {
  return v128.shuffle<u32>(i64x2.extmul_low_i32x4_u(a, b), i64x2.extmul_high_i32x4_u(a, b), 1, 3, 5, 7);
}
