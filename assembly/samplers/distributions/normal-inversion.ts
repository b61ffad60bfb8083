import { normalQuantileBlock } from "../../numerics/normal-quantile";
import { fillUniforms } from "../../random/stream";

/** `count` standard normals, each the quantile of one uniform. */
export function fillNormalsByInversion(address: usize, out: usize, count: i32): void {
  fillUniforms(address, out, count);
  normalQuantileBlock(out, out, count);
}
