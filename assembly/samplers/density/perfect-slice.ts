// Hörmann and Leydold (2003): the slice sampler, coupled from the past (Propp and Wilson 1996), for a monotone density.
//
// A state is a distance from the highest end of the domain. Heights are logarithms, so a far end may underflow.
import { expressionAt } from "../../expression/program";
import { callHost, fail, Fault } from "../../kernel/host";
import { bytesOf, DOUBLE_BYTES, getDouble } from "../../kernel/memory";
import { nextUniform, Stream } from "../../random/stream";

/** Its nodes follow it: rising distances from 0 to the width, then the log-density at each. */
@unmanaged
class Slope {
  /** The ends of the domain where the density is highest and lowest. */
  peak: f64;
  foot: f64;
  nodes: f64;
}

/** Rounding may lift a logarithm this far, for its size. */
const SLACK = 1e-9;
const MAX_INVERSION_STEPS = 200;
const ARGUMENT = memory.data(8, 8);
/** The final T of the last draw. */
let chainLength = 0;

/** A formula is the address of a program, or −1 − the handle of the host's function. */
function evaluate(formula: i32, x: f64): f64 {
  if (formula > 0) return expressionAt(usize(formula), x);
  store<f64>(ARGUMENT, x);
  callHost(-1 - formula, ARGUMENT, 1);
  return load<f64>(ARGUMENT);
}

function distanceOf(slope: Slope, node: i32): f64 {
  return getDouble(changetype<usize>(slope) + offsetof<Slope>(), node);
}

function heightOf(slope: Slope, node: i32): f64 {
  return distanceOf(slope, i32(slope.nodes) + node);
}

function pointAt(slope: Slope, distance: f64): f64 {
  return slope.peak < slope.foot ? min(slope.peak + distance, slope.foot) : max(slope.peak - distance, slope.foot);
}

/** The log-density at a distance, which must lie from `least` to `most`. */
function heightAt(slope: Slope, density: i32, distance: f64, least: f64, most: f64): f64 {
  const x = pointAt(slope, distance);
  const height = evaluate(density, x);
  if (isNaN(height)) fail(Fault.BadDensity, x);
  const slack = SLACK * (1 + abs(height));
  if (height == Infinity || (height == -Infinity ? least > height : height > most + slack || height < least - slack)) {
    fail(Fault.NotMonotone, x);
  }
  return height;
}

/** The length of the slice at a level: from `inverse`, or if that is 0, by the Illinois method between two nodes. */
function sliceLength(slope: Slope, density: i32, inverse: i32, level: f64): f64 {
  let outer = i32(slope.nodes) - 1;
  if (level <= heightOf(slope, outer)) return distanceOf(slope, outer);
  if (inverse) {
    const x = evaluate(inverse, level);
    if (isNaN(x)) fail(Fault.BadDensity, x);
    return min(max(slope.peak < slope.foot ? x - slope.peak : slope.peak - x, 0), distanceOf(slope, outer));
  }
  let inner = 0;
  while (outer - inner > 1) {
    const middle = (inner + outer) >> 1;
    if (heightOf(slope, middle) >= level) inner = middle;
    else outer = middle;
  }
  let near = distanceOf(slope, inner);
  let far = distanceOf(slope, outer);
  let above = heightOf(slope, inner) - level;
  let below = level - heightOf(slope, outer);
  for (let step = 0, moved = 0; step < MAX_INVERSION_STEPS && far - near > 1e-15 * far; step++) {
    let distance = near + (far - near) * (above / (above + below));
    // A jump, or a zero of the density, needs bisection.
    if (!(distance > near && distance < far) || step >= 12) distance = (near + far) / 2;
    const excess = heightAt(slope, density, distance, heightOf(slope, outer), heightOf(slope, inner)) - level;
    if (abs(excess) <= 1e-15 * (1 + abs(level))) return distance;
    if (excess > 0) {
      if (moved > 0) below /= 2;
      near = distance;
      above = excess;
    } else {
      if (moved < 0) above /= 2;
      far = distance;
      below = -excess;
    }
    moved = excess > 0 ? 1 : -1;
  }
  return near;
}

/** The randomness of a step of Algorithm 3. */
@unmanaged
class Layer {
  /** Gamma(2). */
  thickness: f64;
  offset: f64;
  position: f64;
}

/** The logarithm of φ_mu: a uniform level under a height, which nearby heights share (Wilson 2000). */
function coupledLevel(height: f64, layer: Layer): f64 {
  return -layer.thickness * (floor(1 - layer.offset - height / layer.thickness) + layer.offset);
}

/** Algorithm 3. Returns the distance, or NaN if the steps do not fit between `past` and `end`. */
function coupleLayers(stream: Stream, slope: Slope, density: i32, inverse: i32, past: usize, end: usize): f64 {
  const top = heightOf(slope, 0);
  const bottom = heightOf(slope, i32(slope.nodes) - 1);
  let start = past;
  for (let steps = 1; past + usize(steps) * offsetof<Layer>() <= end; steps *= 2) {
    for (; start < past + usize(steps) * offsetof<Layer>(); start += offsetof<Layer>()) {
      const layer = changetype<Layer>(start);
      layer.thickness = -Math.log(nextUniform(stream) * nextUniform(stream));
      layer.offset = nextUniform(stream);
      layer.position = nextUniform(stream);
    }
    let high = top;
    let low = bottom;
    for (let at = start - offsetof<Layer>(); ; at -= offsetof<Layer>()) {
      const layer = changetype<Layer>(at);
      const highLevel = coupledLevel(high, layer);
      const lowLevel = coupledLevel(low, layer);
      const near = layer.position * sliceLength(slope, density, inverse, highLevel);
      const far = lowLevel == highLevel ? near : layer.position * sliceLength(slope, density, inverse, lowLevel);
      if (at == past) {
        chainLength = steps;
        if (near == far) return near;
        break;
      }
      high = heightAt(slope, density, near, bottom, top);
      low = near == far ? high : heightAt(slope, density, far, bottom, high);
    }
  }
  return NaN;
}

/** A member of a step's falling sequence W. A step's members are followed by one whose `distance` is their count. */
@unmanaged
class Member {
  distance: f64;
  /** The log-density, or after the members, log V. */
  height: f64;
}

/** The first member from `first` on that is at least this high. */
function firstAbove(first: usize, level: f64): Member {
  while (changetype<Member>(first).height < level) first += offsetof<Member>();
  return changetype<Member>(first);
}

/** Algorithm 1, of Mira, Møller and Roberts (2001), which needs no inverse. It returns as `coupleLayers` does. */
function coupleSequences(stream: Stream, slope: Slope, density: i32, past: usize, end: usize): f64 {
  const last = i32(slope.nodes) - 1;
  const top = heightOf(slope, 0);
  let start = past;
  for (let steps = 1, stored = 0; start < end; steps *= 2) {
    for (; stored < steps; stored++) {
      // A sequence that is long enough for the highest state is long enough for all.
      const drop = Math.log(nextUniform(stream));
      let distance = distanceOf(slope, last);
      let height = heightOf(slope, last);
      let count = 0;
      do {
        if (start + 2 * offsetof<Member>() > end) return NaN;
        distance *= nextUniform(stream);
        height = heightAt(slope, density, distance, height, top);
        changetype<Member>(start).distance = distance;
        changetype<Member>(start).height = min(height, top);
        start += offsetof<Member>();
        count++;
      } while (height < top + drop);
      changetype<Member>(start).distance = f64(count);
      changetype<Member>(start).height = drop;
      start += offsetof<Member>();
    }
    let high = top;
    let low = heightOf(slope, last);
    for (let at = start; at > past;) {
      const step = changetype<Member>(at - offsetof<Member>());
      at -= usize(step.distance + 1) * offsetof<Member>();
      const near = firstAbove(at, high + step.height);
      const far = firstAbove(at, low + step.height);
      chainLength = steps;
      if (at == past && near == far) return near.distance;
      high = near.height;
      low = far.height;
    }
  }
  return NaN;
}

/**
 * Writes `count` draws, and the length of the chain behind each. `past` has room for `room` doubles. Returns false if
 * a draw needs more.
 */
export function fillPerfectSlice(
  address: usize,
  table: usize,
  density: i32,
  inverse: i32,
  layered: bool,
  past: usize,
  room: i32,
  out: usize,
  lengths: usize,
  count: i32,
): bool {
  const stream = changetype<Stream>(address);
  const slope = changetype<Slope>(table);
  const end = past + bytesOf(room);
  for (let at: usize = 0; at < bytesOf(count); at += DOUBLE_BYTES) {
    const distance = layered
      ? coupleLayers(stream, slope, density, inverse, past, end)
      : coupleSequences(stream, slope, density, past, end);
    if (isNaN(distance)) return false;
    store<f64>(out + at, pointAt(slope, distance));
    store<f64>(lengths + at, f64(chainLength));
  }
  return true;
}
