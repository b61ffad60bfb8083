// Each count is binomial, given the counts before it.
import { bytesOf, getDouble, setDouble } from "../../kernel/memory";
import { Stream } from "../../random/stream";
import { nextBinomial } from "../distributions/binomial";

/**
 * `shares` has each cell's chance among itself and the cells after it. Where that is above a half, it has minus the
 * chance of those later cells, which keeps the digits that a subtraction from 1 would lose.
 */
export function fillMultinomial(address: usize, out: usize, count: i32, trials: f64, shares: usize, cells: i32): void {
  const stream = changetype<Stream>(address);
  for (; count > 0; count--, out += bytesOf(cells)) {
    for (let cell = 0, left = trials; cell < cells; cell++) {
      const share = getDouble(shares, cell);
      const drawn = left > 0 && share != 0 ? nextBinomial(stream, left, abs(share)) : 0;
      const taken = Math.signbit(share) ? left - drawn : drawn;
      setDouble(out, cell, taken);
      left -= taken;
    }
  }
}
