// The gaps between chosen order statistics of uniforms are Dirichlet: gammas, over their sum (Lurie and Hartley 1972).
import { bytesOf, getDouble, setDouble } from "../../kernel/memory";
import { Stream } from "../../random/stream";
import { nextGamma } from "./gamma";

/**
 * For each of `count` samples, the chosen order statistics at `lower`, and one minus each at `upper`, with all its
 * digits. `gaps` are the `chosen` + 1 differences of the ranks, from 0 to the sample's size plus 1.
 */
export function fillUniformOrderStatistics(
  address: usize,
  lower: usize,
  upper: usize,
  count: i32,
  gaps: usize,
  chosen: i32,
): void {
  const stream = changetype<Stream>(address);
  for (; count > 0; count--, lower += bytesOf(chosen), upper += bytesOf(chosen)) {
    let below = nextGamma(stream, getDouble(gaps, 0));
    for (let i = 0; i < chosen; i++) {
      const gap = nextGamma(stream, getDouble(gaps, i + 1));
      setDouble(lower, i, below);
      setDouble(upper, i, gap);
      below += gap;
    }
    let above = 0.0;
    for (let i = chosen - 1; i >= 0; i--) {
      above += getDouble(upper, i);
      setDouble(upper, i, above / below);
      setDouble(lower, i, min(getDouble(lower, i) / below, 0.9999999999999999));
    }
  }
}
