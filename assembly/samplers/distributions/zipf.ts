// Devroye (1986, section X.6.1): rejection from the whole part of a Pareto draw. The test is turned over so that
// nothing in it overflows or cancels.
import { fail, Fault } from "../../kernel/host";
import { setDouble } from "../../kernel/memory";
import { MAX_REJECTIONS, nextUniform, Stream } from "../../random/stream";
import { nextExponential } from "./exponential";

export function fillZipf(address: usize, out: usize, count: i32, exponent: f64): void {
  const stream = changetype<Stream>(address);
  const index = exponent - 1;
  const atOne = -Math.expm1(-index * Math.LN2);
  for (let i = 0, tries = 0; i < count;) {
    const k = floor(Math.exp(nextExponential(stream) / index));
    if (k == 1 || -nextUniform(stream) * k * Math.expm1(-index * Math.log1p(1 / k)) <= atOne) {
      setDouble(out, i++, k);
      tries = 0;
    } else if (++tries == MAX_REJECTIONS) fail(Fault.Stuck, 0);
  }
}
