// Normals scaled to unit length are uniform on the sphere (Muller 1959). A radius of U^(1/d) makes that the ball.
import { fail, Fault } from "../../kernel/host";
import { bytesOf } from "../../kernel/memory";
import { MAX_REJECTIONS, nextUniform, Stream } from "../../random/stream";
import { drawNormalRow, scaleRow } from "./rows";

export function fillSphere(address: usize, out: usize, count: i32, dimension: i32, solid: i32): void {
  const stream = changetype<Stream>(address);
  for (; count > 0; count--, out += bytesOf(dimension)) {
    let squared = 0.0;
    for (let tries = 0; squared == 0; tries++) {
      if (tries == MAX_REJECTIONS) fail(Fault.Stuck, 0);
      squared = drawNormalRow(stream, out, dimension);
    }
    const radius = solid ? Math.exp(Math.log(nextUniform(stream)) / dimension) : 1;
    scaleRow(out, dimension, radius / Math.sqrt(squared));
  }
}
