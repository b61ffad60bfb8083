// Where generators and samplers meet. A generator fills the buffer with cells; a sampler takes uniforms or 64-bit
// words from it and never knows which generator that was.
//
// A wide generator's cells are words: one 64-bit output, or two 32-bit outputs with the first in the low half. Its
// uniform is the top 52 bits of a word plus half a step. A narrow generator's cells are its own uniforms, and its
// word is made of the leading 21, 21 and 22 bits of three of them.
import { fail, Fault } from "../host";
import { constant, sub } from "../math/simd";
import { bytesOf, DOUBLE_BYTES, VECTOR_BYTES } from "../memory";

const BUFFER_CELLS = 512;
/** Refills double from here, so that a generator that is used once does not pay for a whole buffer. */
const FIRST_REFILL_CELLS = 8;
/** A rejection loop that fails this often in a row has a source that is not random. */
export const MAX_REJECTIONS = 100_000;

const ONE_BITS: u64 = 0x3ff0000000000000;
const ONE = memory.data<f64>([1]);
/** 1 − 2^−53: subtracting it from a double in [1, 2) is exact, and adds the half step. */
const ALMOST_ONE = memory.data<f64>([0.9999999999999999]);

/** A generator at work. `src/random/stream.ts` reads the first three fields. */
@unmanaged
export class Stream {
  /** The address of the next unread cell. */
  cursor: usize;
  end: usize;
  /** Table index of `(state, raw, uniforms, cells) => void`, which makes a narrow generator's uniforms; 0 if wide. */
  toUniforms: u32;
  /** Table index of `(state, out, count) => void`, which writes raw outputs in the generator's own width. */
  generate: u32;
  rawPerCell: i32;
  refillCells: i32;
  buffer: usize;
  state: usize;
  /** The state as it was before the buffer was filled. */
  rewound: usize;
  stateBytes: usize;
  /** Raw outputs generated since the stream was opened, and how many its span allows. */
  generated: f64;
  allowed: f64;
  /** The second normal of a pair, or NaN. */
  spare: f64;
}

/** A narrow generator's raw outputs on their way to becoming uniforms: at most eight bytes for each cell. */
const RAW = memory.data(BUFFER_CELLS * 8 + 64, 16);
const HEADER_BYTES: usize = 64;
/** SIMD loops may run a little past the last cell. */
const BUFFER_BYTES: usize = BUFFER_CELLS * 8 + 64;

/** The memory that a stream needs for a state of this size. */
export function streamBytes(stateBytes: usize): usize {
  return HEADER_BYTES + BUFFER_BYTES + 2 * stateBytes;
}

/** Lays out an empty stream at `address`, and returns where the caller must put the generator's state. */
export function openStream(
  address: usize,
  generate: u32,
  toUniforms: u32,
  rawPerCell: i32,
  stateBytes: usize,
  allowed: f64,
  spare: f64,
): usize {
  const stream = changetype<Stream>(address);
  stream.buffer = address + HEADER_BYTES;
  stream.cursor = stream.end = stream.buffer;
  stream.state = stream.buffer + BUFFER_BYTES;
  stream.rewound = stream.state + stateBytes;
  stream.stateBytes = stateBytes;
  stream.generate = generate;
  stream.toUniforms = toUniforms;
  stream.rawPerCell = rawPerCell;
  stream.refillCells = FIRST_REFILL_CELLS;
  stream.generated = 0;
  stream.allowed = allowed;
  stream.spare = spare;
  return stream.state;
}

/** Gives back the unread cells, so that the state is just past what was used. Returns the raw outputs used. */
export function settleStream(address: usize): f64 {
  const stream = changetype<Stream>(address);
  if (stream.cursor != stream.end) {
    memory.copy(stream.state, stream.rewound, stream.stateBytes);
    const read = i32((stream.cursor - stream.buffer) / DOUBLE_BYTES);
    call_indirect<void>(stream.generate, stream.state, RAW, read * stream.rawPerCell);
    stream.generated -= f64(i32((stream.end - stream.cursor) / DOUBLE_BYTES) * stream.rawPerCell);
    stream.end = stream.cursor;
  }
  return stream.generated;
}

export function streamSpare(address: usize): f64 {
  return changetype<Stream>(address).spare;
}

/** Runs a generator on a bare state. */
export function generateRaw(generate: u32, state: usize, out: usize, count: i32): void {
  call_indirect<void>(generate, state, out, count);
}

/** Fills the empty buffer, for a caller who expects to read `wanted` cells. */
export function refillStream(address: usize, wanted: i32): void {
  const stream = changetype<Stream>(address);
  const planned = min(max(stream.refillCells, wanted), BUFFER_CELLS);
  const cells = i32(min(f64(planned), (stream.allowed - stream.generated) / f64(stream.rawPerCell)));
  if (cells == 0) fail(Fault.StreamExhausted, 0);
  memory.copy(stream.rewound, stream.state, stream.stateBytes);
  call_indirect<void>(
    stream.generate,
    stream.state,
    stream.toUniforms ? RAW : stream.buffer,
    cells * stream.rawPerCell,
  );
  if (stream.toUniforms) call_indirect<void>(stream.toUniforms, stream.state, RAW, stream.buffer, cells);
  stream.generated += f64(cells * stream.rawPerCell);
  stream.cursor = stream.buffer;
  stream.end = stream.buffer + bytesOf(cells);
  stream.refillCells = 2 * planned;
}

/** How many of `wanted` cells can be read at the cursor: at least one. @inline */
export function readyCells(stream: Stream, wanted: i32): i32 {
  if (stream.cursor == stream.end) refillStream(changetype<usize>(stream), wanted);
  return min(wanted, i32((stream.end - stream.cursor) / DOUBLE_BYTES));
}

/** @inline */
function nextCell(stream: Stream): u64 {
  if (stream.cursor == stream.end) refillStream(changetype<usize>(stream), 1);
  const cursor = stream.cursor;
  stream.cursor = cursor + DOUBLE_BYTES;
  return load<u64>(cursor);
}

/** @inline */
export function wordToUniform(word: u64): f64 {
  return reinterpret<f64>((word >> 12) | ONE_BITS) - 0.9999999999999999;
}

/** @inline */
export function wordsToUniforms(words: v128): v128 {
  return sub(v128.or(i64x2.shr_u(words, 12), constant(ONE, 0)), constant(ALMOST_ONE, 0));
}

/** A uniform strictly inside (0, 1). */
export function nextUniform(stream: Stream): f64 {
  const cell = nextCell(stream);
  return stream.toUniforms ? reinterpret<f64>(cell) : wordToUniform(cell);
}

function narrowWord(stream: Stream): u64 {
  const high = u64(nextUniform(stream) * f64(1 << 21));
  const middle = u64(nextUniform(stream) * f64(1 << 21));
  return (high << 43) | (middle << 22) | u64(nextUniform(stream) * f64(1 << 22));
}

/** 64 random bits. @inline */
export function nextWord(stream: Stream): u64 {
  return stream.toUniforms ? narrowWord(stream) : nextCell(stream);
}

/** `count` calls of `nextUniform`. It may write one double past them. */
export function fillUniforms(address: usize, out: usize, count: i32): void {
  const stream = changetype<Stream>(address);
  while (count > 0) {
    const ready = readyCells(stream, count);
    const cells = stream.cursor;
    const bytes = bytesOf(ready);
    if (stream.toUniforms) memory.copy(out, cells, bytes);
    else
      for (let at: usize = 0; at < bytes; at += VECTOR_BYTES)
        v128.store(out + at, wordsToUniforms(v128.load(cells + at)));
    stream.cursor = cells + bytes;
    out += bytes;
    count -= ready;
  }
}
