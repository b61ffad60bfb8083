// Michael, Schucany and Haas (1976): shape·(X − 1)² / X is χ² with one degree of freedom, and its two roots x and 1/x
// are taken in the ratio 1 : x.
import { setDouble } from "../../kernel/memory";
import { nextUniform, Stream } from "../../random/stream";
import { nextNormal } from "./ziggurat";

/** Draws with mean 1. */
export function fillInverseGaussian(address: usize, out: usize, count: i32, shape: f64): void {
  const stream = changetype<Stream>(address);
  for (let i = 0; i < count; i++) {
    const z = nextNormal(stream);
    const w = (z * z) / (2 * shape);
    // The larger root has no subtraction to cancel.
    const larger = 1 + w + Math.sqrt(w * (w + 2));
    setDouble(out, i, select<f64>(larger, 1 / larger, nextUniform(stream) * (1 + larger) < 1));
  }
}
