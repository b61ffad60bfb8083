// Which outputs of a generator's sequence belong to one stream, and to its substreams.
//
// A span is a stretch of the sequence: first the outputs that its stream draws, then the spans of its substreams, evenly
// spaced. A window is the part of a stream's own outputs that `split` or `leapfrog` gives to one generator. Windows do
// not overlap, and neither do their substreams: each takes the same window of the parent's substream.
import type { Algorithm, State } from "./algorithm.js";

/** How a span is shared out. Distances count the outputs of the serial sequence. */
export interface Level {
  /** The outputs kept for the span's own draws. */
  readonly own: bigint;
  readonly spacing: bigint;
  /** How many substreams it has. */
  readonly count: bigint;
}

/** The outputs `start`, `start + stride`, … of a span, up to but not including `end`. */
export interface Window {
  readonly start: bigint;
  readonly stride: bigint;
  readonly end: bigint;
}

/** The outputs that one generator and its substreams may use. */
export interface StreamRange {
  /** The state at the stream's first output. */
  readonly origin: State;
  /** The stream's level and those below it. Absent at the top, where `topLevels` gives them when they are needed. */
  readonly levels?: readonly Level[];
  /** Absent for a stream that has all of its span's own outputs. */
  readonly window?: Window;
}

/** How many outputs a window holds. */
export function lengthOf({ start, stride, end }: Window): bigint {
  return end > start ? (end - start + stride - 1n) / stride : 0n;
}

/** Each span keeps one spacing for its own draws. */
function evenLevels(spans: readonly bigint[]): Level[] {
  return spans.map((span, depth) => {
    const spacing = spans.at(depth + 1);
    return spacing ? { own: spacing, spacing, count: span / spacing - 1n } : { own: span, spacing: 0n, count: 0n };
  });
}

/** The largest odd number up to 63/64 of x. Exact fractions of a period give streams that are multiples of each other. */
export function uneven(x: bigint): bigint {
  return x < 64n ? x : (x - x / 64n - 1n) | 1n;
}

/** A short period has no room for even levels: each span keeps about half for its own draws. */
export function halvedLevels(span: bigint, counts: readonly bigint[]): Level[] {
  const spacing = counts.length > 0 ? uneven(span / 2n / counts[0]) : 0n;
  if (spacing === 0n) return [{ own: span, spacing: 0n, count: 0n }];
  return [{ own: span - spacing * counts[0], spacing, count: counts[0] }, ...halvedLevels(spacing, counts.slice(1))];
}

/** The part of a short period that is shared out. The second half of a congruential one mirrors or shifts the first. */
export function shortSpan(period: bigint): bigint {
  return period / 2n;
}

/** Each level of a short period has about the fourth root of the span as its number of substreams. */
function shortLevels(period: bigint): Level[] {
  const bits = BigInt(period.toString(2).length);
  return halvedLevels(shortSpan(period), [1n << (bits / 4n), 1n << (bits / 8n)]);
}

/** The levels of a generator that is no other's substream. */
export function topLevels(algorithm: Algorithm, origin: State): Level[] {
  return algorithm.spans ? evenLevels(algorithm.spans) : shortLevels(algorithm.period(origin));
}
