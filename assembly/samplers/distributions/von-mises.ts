// Best and Fisher (1979): rejection from a wrapped Cauchy distribution. It is written in t = tan(θ/2), as their cosines round
// to 1 when kappa is large.
import { fail, Fault } from "../../kernel/host";
import { setDouble } from "../../kernel/memory";
import { MAX_REJECTIONS, nextUniform, Stream } from "../../random/stream";

/** Angles around 0. */
export function fillVonMises(address: usize, out: usize, count: i32, kappa: f64): void {
  const stream = changetype<Stream>(address);
  // Their c is κ(r − cos θ), and this is its value at θ = 0.
  const least = 0.5 + 0.5 / (Math.sqrt(1 + 4 * kappa * kappa) + 2 * kappa);
  const spread = Math.sqrt(least / (least + 2 * kappa));
  for (let i = 0, tries = 0; i < count;) {
    const t = spread * Math.tan(Math.PI * (nextUniform(stream) - 0.5));
    const c = least + (2 * kappa * t * t) / (1 + t * t);
    const u = nextUniform(stream);
    if (u < c * (2 - c) || u <= c * Math.exp(1 - c)) {
      setDouble(out, i++, 2 * Math.atan(t));
      tries = 0;
    } else if (++tries == MAX_REJECTIONS) fail(Fault.Stuck, 0);
  }
}
