// The normal on an interval, by rejection from whichever of three hats fits it (Robert 1995). Each keeps at least
// 49% of its candidates.
import { fail, Fault } from "../../kernel/host";
import { setDouble } from "../../kernel/memory";
import { MAX_REJECTIONS, nextUniform, Stream } from "../../random/stream";
import { nextExponential } from "./exponential";
import { nextNormal } from "./ziggurat";

/** √(2π): around 0, a wider interval is better served by the normal itself than by a uniform. */
const WIDE = 2.5066282746310007;

function nextAroundZero(stream: Stream, lower: f64, upper: f64): f64 {
  const wide = upper - lower > WIDE;
  for (let tries = 0; tries < MAX_REJECTIONS; tries++) {
    const z = wide ? nextNormal(stream) : lower + (upper - lower) * nextUniform(stream);
    if (wide ? z >= lower && z <= upper : 0.5 * z * z < nextExponential(stream)) return z;
  }
  fail(Fault.Stuck, 0);
  return NaN;
}

/** Standard normals between `lower` < 0 and `upper` > 0. */
export function fillNormalAroundZero(address: usize, out: usize, count: i32, lower: f64, upper: f64): void {
  for (let i = 0; i < count; i++) setDouble(out, i, nextAroundZero(changetype<Stream>(address), lower, upper));
}

/** How far standard normals between `start` ≥ 0 and `start + width` lie past `start`, which keeps its digits far out. */
export function fillNormalExcess(address: usize, out: usize, count: i32, start: f64, width: f64): void {
  const stream = changetype<Stream>(address);
  // The hat is an exponential, cut at `width`, that touches the density at `contact`.
  const contact = min(2 / (start + Math.sqrt(start * start + 4)), 0.5 * width);
  const rate = start + contact;
  const reach = Math.expm1(-rate * width);
  for (let i = 0, tries = 0; i < count;) {
    const excess = -Math.log1p(reach * nextUniform(stream)) / rate;
    const miss = excess - contact;
    if (0.5 * miss * miss < nextExponential(stream)) {
      setDouble(out, i++, excess);
      tries = 0;
    } else if (++tries == MAX_REJECTIONS) fail(Fault.Stuck, 0);
  }
}
