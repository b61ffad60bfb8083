// Kemp (1981), algorithm LK: a geometric draw whose ratio is 1 − (1 − p)^U.
import { setDouble } from "../../kernel/memory";
import { nextUniform, Stream } from "../../random/stream";

function nextLogarithmic(stream: Stream, p: f64, logRest: f64): f64 {
  const v = nextUniform(stream);
  if (v >= p) return 1;
  return floor(1 + Math.log(v) / Math.log1p(-Math.exp(logRest * nextUniform(stream))));
}

export function fillLogarithmic(address: usize, out: usize, count: i32, p: f64): void {
  const logRest = Math.log1p(-p);
  for (let i = 0; i < count; i++) setDouble(out, i, nextLogarithmic(changetype<Stream>(address), p, logRest));
}
