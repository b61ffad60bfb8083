// Devroye (2014): the logarithm of a generalised inverse Gaussian has a log-concave density, so a flat hat with two
// exponential tails serves for all parameters.
import { fail, Fault } from "../../kernel/host";
import { setDouble } from "../../kernel/memory";
import { MAX_REJECTIONS, nextUniform, Stream } from "../../random/stream";
import { nextExponential } from "./exponential";
import { nextNormal } from "./ziggurat";

/** With s = log(x / centre), the log density is −rise·(e^s − 1 − s) − fall·(e^−s − 1 + s). @shared */
@unmanaged
class GigHat {
  rise: f64;
  fall: f64;
  centre: f64;
  /** The ends of the flat part, and the areas of the tails beyond them. */
  left: f64;
  right: f64;
  leftArea: f64;
  rightArea: f64;
}

function nextDraw(stream: Stream, hat: GigHat): f64 {
  const flatArea = hat.right - hat.left;
  for (let tries = 0; tries < MAX_REJECTIONS; tries++) {
    const place = nextUniform(stream) * (flatArea + hat.leftArea + hat.rightArea);
    let s = hat.left + place;
    let depth = 0.0;
    if (place > flatArea) {
      depth = nextExponential(stream);
      s = place > flatArea + hat.leftArea ? hat.right + depth * hat.rightArea : hat.left - depth * hat.leftArea;
    }
    const drop = hat.rise * (Math.expm1(s) - s) + hat.fall * (Math.expm1(-s) + s);
    if (drop - depth < nextExponential(stream)) return hat.centre * Math.exp(s);
  }
  fail(Fault.Stuck, 0);
  return NaN;
}

export function fillGeneralizedInverseGaussian(address: usize, out: usize, count: i32, hat: usize): void {
  for (let i = 0; i < count; i++) setDouble(out, i, nextDraw(changetype<Stream>(address), changetype<GigHat>(hat)));
}

/** Barndorff-Nielsen (1977): a normal with variance W and mean `skew`·W, for W drawn under the hat. */
export function fillGeneralizedHyperbolic(address: usize, out: usize, count: i32, hat: usize, skew: f64): void {
  const stream = changetype<Stream>(address);
  for (let i = 0; i < count; i++) {
    const variance = nextDraw(stream, changetype<GigHat>(hat));
    setDouble(out, i, skew * variance + Math.sqrt(variance) * nextNormal(stream));
  }
}
