// Slice sampling along a line (Neal 2003), and hit-and-run (Smith 1984) with that as its move.
import { fail, Fault } from "../kernel/host";
import { getDouble, setDouble } from "../kernel/memory";
import { MAX_REJECTIONS, nextUniform } from "../random/stream";
import { nextExponential } from "../samplers/distributions/exponential";
import { Chain, moveTo, record } from "./chain";
import { drawDirection, tryAlong } from "./metropolis";

/** In standard deviations: about the mean length of a normal's slices. */
const WIDTH = 3.0;
/** The most widths that an interval grows to. They are dealt to its ends at random, which keeps the move reversible. */
const MOST_WIDTHS = 64.0;

/** Stepping out and shrinkage (Neal's figures 3 and 5), along the chain's direction. */
function sliceAlong(chain: Chain, width: f64): void {
  const walker = chain.walkers;
  const stream = chain.stream;
  const level = walker.logDensity - nextExponential(stream);
  let left = -width * nextUniform(stream);
  let right = left + width;
  let leftward = floor(MOST_WIDTHS * nextUniform(stream));
  let rightward = MOST_WIDTHS - 1 - leftward;
  for (; leftward > 0 && tryAlong(chain, walker, left) >= level; leftward -= 1) left -= width;
  for (; rightward > 0 && tryAlong(chain, walker, right) >= level; rightward -= 1) right += width;
  for (let tries = 0; tries < MAX_REJECTIONS; tries++) {
    const distance = left + (right - left) * nextUniform(stream);
    const height = tryAlong(chain, walker, distance);
    if (height >= level) return moveTo(chain, walker, chain.trial, height);
    if (distance < 0) left = distance;
    else right = distance;
  }
  fail(Fault.Stuck, 0);
}

/** A move along a column of the factor, which is a coordinate's axis if the factor is diagonal. */
export function sliceColumn(chain: Chain, column: i32): void {
  for (let i = 0; i < chain.dimension; i++) {
    setDouble(chain.direction, i, getDouble(chain.factor, i * chain.dimension + column));
  }
  sliceAlong(chain, WIDTH);
}

/** A step is a move along each column in turn. */
export function sliceSteps(address: usize, out: usize, count: i32): void {
  const chain = changetype<Chain>(address);
  for (let index = 0; index < count; index++) {
    for (let column = 0; column < chain.dimension; column++) sliceColumn(chain, column);
    record(chain, out, index);
  }
}

export function hitAndRunSteps(address: usize, out: usize, count: i32): void {
  const chain = changetype<Chain>(address);
  for (let index = 0; index < count; index++) {
    const squares = drawDirection(chain);
    if (squares > 0) sliceAlong(chain, WIDTH / sqrt(squares));
    record(chain, out, index);
  }
}
