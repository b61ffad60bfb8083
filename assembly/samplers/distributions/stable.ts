// Chambers, Mallows and Stuck (1976), in the form of Weron (1996), with their angle V moved to θ = V + π/2: the
// factors that vanish together at the end of a one-sided distribution then keep their signs and their digits.
import { setDouble } from "../../kernel/memory";
import { nextUniform, Stream } from "../../random/stream";
import { nextExponential } from "./exponential";

const HALF_PI = Math.PI / 2;

function sinOfHalfTurns(u: f64): f64 {
  return Math.sin(Math.PI * min(u, 1 - u));
}

function nextWithUnitIndex(stream: Stream, beta: f64): f64 {
  const u = nextUniform(stream);
  const sine = sinOfHalfTurns(u);
  const lever = 1 - beta + 2 * beta * u;
  return (
    (-lever * Math.cos(Math.PI * u)) / sine - (beta / HALF_PI) * Math.log((nextExponential(stream) * sine) / lever)
  );
}

/** Standard draws in Nolan's parametrisation S1, for `beta` ≥ 0. */
export function fillStable(address: usize, out: usize, count: i32, alpha: f64, beta: f64): void {
  const stream = changetype<Stream>(address);
  if (alpha == 1) {
    for (let i = 0; i < count; i++) setDouble(out, i, nextWithUnitIndex(stream, beta));
    return;
  }
  const tangent = beta * Math.tan(HALF_PI * alpha);
  const phase = alpha < 1 && beta == 1 ? 0 : max(0, HALF_PI * alpha - Math.atan(tangent));
  const logScale = 0.5 * Math.log1p(tangent * tangent);
  for (let i = 0; i < count; i++) {
    const u = nextUniform(stream);
    const theta = Math.PI * u;
    const ratio = max(Math.sin((1 - alpha) * theta + phase), 1e-17 * u) / nextExponential(stream);
    const logSize = (logScale + (1 - alpha) * Math.log(ratio) - Math.log(sinOfHalfTurns(u))) / alpha;
    setDouble(out, i, Math.sin(alpha * theta - phase) * Math.exp(logSize));
  }
}
