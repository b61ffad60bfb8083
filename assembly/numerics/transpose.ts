import { bytesOf, DOUBLE_BYTES, VECTOR_BYTES } from "../kernel/memory";
import { firstLanes, secondLanes } from "./simd";

/**
 * Entry j of input line i becomes entry i of output line j, for `lines` input lines of `length` doubles. Lines start
 * `inBytes` and `outBytes` apart. Nothing else is written.
 */
export function transposeBlock(x: usize, inBytes: u32, out: usize, outBytes: u32, lines: i32, length: i32): void {
  const pairedBytes = bytesOf(length & -2);
  for (; lines > 1; lines -= 2, x += 2 * inBytes, out += VECTOR_BYTES) {
    let to = out;
    for (let at: usize = 0; at < pairedBytes; at += VECTOR_BYTES, to += 2 * outBytes) {
      const upper = v128.load(x + at);
      const lower = v128.load(x + inBytes + at);
      v128.store(to, firstLanes(upper, lower));
      v128.store(to + outBytes, secondLanes(upper, lower));
    }
    if (length & 1) v128.store(to, f64x2(load<f64>(x + pairedBytes), load<f64>(x + inBytes + pairedBytes)));
  }
  if (lines == 0) return;
  for (let at: usize = 0; at < bytesOf(length); at += DOUBLE_BYTES, out += outBytes) store<f64>(out, load<f64>(x + at));
}
