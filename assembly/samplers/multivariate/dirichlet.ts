// Independent gammas over their sum.
import { bytesOf, getDouble, setDouble } from "../../kernel/memory";
import { Stream } from "../../random/stream";
import { nextGamma, nextLogGamma } from "../distributions/gamma";

/** Gammas over the largest of them, which cannot all underflow as the gammas themselves can. */
function drawThroughLogs(stream: Stream, alpha: usize, dimension: i32, out: usize): void {
  let largest = -Infinity;
  for (let i = 0; i < dimension; i++) {
    setDouble(out, i, nextLogGamma(stream, getDouble(alpha, i)));
    largest = max(largest, getDouble(out, i));
  }
  for (let i = 0; i < dimension; i++) setDouble(out, i, Math.exp(getDouble(out, i) - largest));
}

export function fillDirichlet(address: usize, out: usize, count: i32, alpha: usize, dimension: i32): void {
  const stream = changetype<Stream>(address);
  let largestAlpha = 0.0;
  for (let i = 0; i < dimension; i++) largestAlpha = max(largestAlpha, getDouble(alpha, i));
  for (; count > 0; count--, out += bytesOf(dimension)) {
    if (largestAlpha < 1) drawThroughLogs(stream, alpha, dimension, out);
    else for (let i = 0; i < dimension; i++) setDouble(out, i, nextGamma(stream, getDouble(alpha, i)));
    let sum = 0.0;
    for (let i = 0; i < dimension; i++) sum += getDouble(out, i);
    for (let i = 0; i < dimension; i++) setDouble(out, i, getDouble(out, i) / sum);
  }
}
