// Metropolis et al. (1953) and Hastings (1970), and parallel tempering (Geyer 1991).
import { bytesOf, getDouble, setDouble } from "../kernel/memory";
import { nextUniform } from "../random/stream";
import { nextNormal } from "../samplers/distributions/ziggurat";
import { Chain, copyPoint, logDensityAt, moveTo, pointOf, record, Walker, walkerAt } from "./chain";

/** True with probability min(1, e^logRatio). */
function accepts(chain: Chain, logRatio: f64): bool {
  if (logRatio >= 0) return true;
  const u = nextUniform(chain.stream);
  // 1 + r ≤ eʳ ≤ 1 / (1 − r + r²/2) settles most cases with no logarithm.
  if (u < 1 + logRatio) return true;
  return u * (1 + logRatio * (0.5 * logRatio - 1)) < 1 && Math.log(u) < logRatio;
}

/** Sets the direction to the factor times standard normals, and returns the normals' squared length. */
export function drawDirection(chain: Chain): f64 {
  let squares = 0.0;
  for (let i = 0; i < chain.dimension; i++) {
    const z = nextNormal(chain.stream);
    setDouble(chain.trial, i, z);
    squares += z * z;
    let sum = 0.0;
    for (let j = 0; j <= i; j++) sum += getDouble(chain.factor, i * chain.dimension + j) * getDouble(chain.trial, j);
    setDouble(chain.direction, i, sum);
  }
  return squares;
}

/** Sets the trial point to `distance` directions from the walker, and returns the log-density there. */
export function tryAlong(chain: Chain, walker: Walker, distance: f64): f64 {
  for (let i = 0; i < chain.dimension; i++) {
    setDouble(chain.trial, i, getDouble(pointOf(walker), i) + distance * getDouble(chain.direction, i));
  }
  return logDensityAt(chain, chain.trial);
}

function offerSwap(chain: Chain, cold: Walker, hot: Walker): void {
  const height = cold.logDensity;
  if (!accepts(chain, (cold.inverseTemperature - hot.inverseTemperature) * (hot.logDensity - height))) return;
  copyPoint(chain, pointOf(cold), chain.trial);
  moveTo(chain, cold, pointOf(hot), hot.logDensity);
  moveTo(chain, hot, chain.trial, height);
  cold.swapped += 1;
}

/**
 * A normal step for each walker, and then an offer to exchange points between each pair of neighbours, hottest first.
 * A `gain` above zero steers each walker's step towards the acceptance rate `aim` (Robbins and Monro 1951).
 */
export function randomWalkSteps(address: usize, out: usize, count: i32, gain: f64, aim: f64): void {
  const chain = changetype<Chain>(address);
  for (let index = 0; index < count; index++) {
    for (let k = 0; k < chain.walkerCount; k++) {
      const walker = walkerAt(chain, k);
      drawDirection(chain);
      const height = tryAlong(chain, walker, walker.step);
      const moves = accepts(chain, walker.inverseTemperature * (height - walker.logDensity));
      if (moves) moveTo(chain, walker, chain.trial, height);
      walker.accepted += f64(moves);
      walker.step *= 1 + gain * (f64(moves) - aim);
    }
    for (let k = chain.walkerCount - 1; k > 0; k--) offerSwap(chain, walkerAt(chain, k - 1), walkerAt(chain, k));
    record(chain, out, index);
  }
}

/** `points` holds the proposals, and the chain's points replace them. */
export function independenceSteps(address: usize, points: usize, count: i32, logProposals: usize): void {
  const chain = changetype<Chain>(address);
  const walker = chain.walkers;
  for (let index = 0; index < count; index++) {
    const point = points + bytesOf(index * chain.dimension);
    const height = logDensityAt(chain, point);
    const logProposal = getDouble(logProposals, index);
    if (accepts(chain, height - logProposal - (walker.logDensity - walker.logProposal))) {
      moveTo(chain, walker, point, height);
      walker.logProposal = logProposal;
      walker.accepted += 1;
    }
    record(chain, points, index);
  }
}

/** The target's log-density at each of some points. */
export function chainLogDensities(address: usize, points: usize, out: usize, count: i32): void {
  const chain = changetype<Chain>(address);
  for (let i = 0; i < count; i++) setDouble(out, i, logDensityAt(chain, points + bytesOf(i * chain.dimension)));
}
