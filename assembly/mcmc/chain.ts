// What every method knows of a chain. A method's kernel takes `count` steps, and writes the point after each.
import { expressionAtPoint } from "../expression/program";
import { callHost } from "../kernel/host";
import { bytesOf, getDouble } from "../kernel/memory";
import { Stream } from "../random/stream";
import { appendDataSums } from "./data-sums";

/** A chain that gets this far has a target with no finite mass. @shared */
const FARTHEST = 1e120;

/** The host throws when it is told one of these, or the index of a conditional distribution. @shared */
export const enum ChainFault {
  BadDensity = -1,
  Diverged = -2,
  NoDensity = -3,
}

/** @shared */
@unmanaged
export class Chain {
  stream: Stream;
  /** The program of the log-density, or 0 if it is a function of the host's. */
  target: usize;
  /** The handle of that function. It is given a point, and leaves the log-density at `height`. */
  evaluate: i32;
  height: usize;
  /** The first `DataSum` that the program reads, or 0; and room for a point followed by the sums. */
  sums: usize;
  extended: usize;
  dimension: i32;
  lower: usize;
  upper: usize;
  /** A lower triangular factor of the target's covariance, row after row, as far as it is known. */
  factor: usize;
  /** Scratch room for a point each. */
  trial: usize;
  direction: usize;
  /** The handle of the host's function that reports a `ChainFault`. */
  refuse: i32;
  /** The first of them is the chain itself. The others are its hotter copies. */
  walkers: Walker;
  walkerCount: i32;
}

/** One replica of a chain: its only one, unless it is tempered. Its coordinates follow these fields. @shared */
@unmanaged
export class Walker {
  logDensity: f64;
  /** The log-density of an independence sampler's proposal, at the point. */
  logProposal: f64;
  /** 1 for the chain itself. The copy samples the target raised to this power. */
  inverseTemperature: f64;
  /** What a random walk multiplies the factor by. */
  step: f64;
  accepted: f64;
  /** Exchanges with the next hotter walker. */
  swapped: f64;
}

export function pointOf(walker: Walker): usize {
  return changetype<usize>(walker) + offsetof<Walker>();
}

export function walkerAt(chain: Chain, index: i32): Walker {
  return changetype<Walker>(
    changetype<usize>(chain.walkers) + usize(index) * (offsetof<Walker>() + bytesOf(chain.dimension)),
  );
}

/** A loop, because `memory.copy` is a call out of WASM, which costs as much as the rest of a step. */
export function copyPoint(chain: Chain, from: usize, to: usize): void {
  for (let i = 0; i < chain.dimension; i++) store<f64>(to + bytesOf(i), getDouble(from, i));
}

/** The target's log-density, which is −∞ outside its domain. */
export function logDensityAt(chain: Chain, point: usize): f64 {
  for (let i = 0; i < chain.dimension; i++) {
    const x = getDouble(point, i);
    if (x <= getDouble(chain.lower, i) || x >= getDouble(chain.upper, i)) return -Infinity;
    if (!(abs(x) < FARTHEST)) callHost(chain.refuse, point, ChainFault.Diverged);
  }
  if (!chain.target) callHost(chain.evaluate, point, chain.dimension);
  if (chain.sums) {
    copyPoint(chain, point, chain.extended);
    appendDataSums(chain.sums, chain.extended, chain.dimension);
  }
  const height = chain.target
    ? expressionAtPoint(chain.target, chain.sums ? chain.extended : point)
    : load<f64>(chain.height);
  if (!(height < Infinity)) callHost(chain.refuse, point, ChainFault.BadDensity);
  return height;
}

export function moveTo(chain: Chain, walker: Walker, point: usize, logDensity: f64): void {
  copyPoint(chain, point, pointOf(walker));
  walker.logDensity = logDensity;
}

/** Writes the chain's point as draw `index`. */
export function record(chain: Chain, out: usize, index: i32): void {
  copyPoint(chain, pointOf(chain.walkers), out + bytesOf(index * chain.dimension));
}
