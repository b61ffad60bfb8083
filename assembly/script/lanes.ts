// Between a row and its live lanes, for samplers that must not see the others.
import { getDouble, setDouble } from "../kernel/memory";

/** The reverse of `keepPresent`. The other lanes get a live lane's value, which is harmless in whatever follows. */
export function unpackLive(packed: usize, mask: usize, out: usize, count: i32, live: i32): void {
  let next = 0;
  for (let lane = 0; lane < count; lane++) {
    setDouble(out, lane, getDouble(packed, min(next, live - 1)));
    next += i32(getDouble(mask, lane) != 0);
  }
}
