// Where generators and samplers meet. A generator fills the buffer with cells; a sampler takes uniforms or 64-bit
// words from it and never knows which generator that was.
//
// A wide generator's cells are words: one 64-bit output, or two 32-bit outputs with the first in the low half. Its
// uniform is the top 52 bits of a word plus half a step. A narrow generator's cells are its own uniforms, and its
// word is made of the leading 21, 21 and 22 bits of three of them.
import { drawSource, fail, Fault } from "../kernel/host";
import { bytesOf, DOUBLE_BYTES, VECTOR_BYTES } from "../kernel/memory";
import { constant, sub } from "../numerics/simd";

const BUFFER_CELLS = 512;
/** Refills double from here, so that a generator that is used once does not pay for a whole buffer. */
const FIRST_REFILL_CELLS = 8;
/** A rejection loop that fails this often in a row has a source that is not random. */
export const MAX_REJECTIONS = 100_000;

const ONE_BITS: u64 = 0x3ff0000000000000;
const ONE = memory.data<f64>([1]);
/** 1 − 2^−53: subtracting it from a double in [1, 2) is exact, and adds the half step. */
const ALMOST_ONE = memory.data<f64>([0.9999999999999999]);

/** A generator at work. @shared */
@unmanaged
export class Stream {
  /** The address of the next unread cell. */
  cursor: usize;
  end: usize;
  /** Table index of one of the mappings of `narrow.ts`, which makes a narrow generator's uniforms; 0 if wide. */
  toUniforms: u32;
  /** Table index of `(state, constants, out, count) => void`, which writes raw outputs in the generator's own width. */
  generate: u32;
  /** The same for a wide generator that can write uniforms in one pass, or 0. */
  generateUniforms: u32;
  rawPerCell: i32;
  refillCells: i32;
  buffer: usize;
  constants: usize;
  state: usize;
  /** The state as it was before the buffer was filled. */
  rewound: usize;
  stateBytes: usize;
  /** Raw outputs generated since the stream was opened, and how many its span allows. */
  generated: f64;
  allowed: f64;
  /** The second normal of a pair, or NaN. */
  spare: f64;
  /** The arguments of `toUniforms`. */
  scale: f64;
  least: f64;
}

/** Raw outputs on their way to becoming uniforms, or to being dropped: at most eight bytes for each cell. */
const RAW = memory.data(BUFFER_CELLS * 8 + 64, 16);
const HEADER_BYTES: usize = 128;
/** SIMD loops may run a little past the last cell. */
const BUFFER_BYTES: usize = BUFFER_CELLS * 8 + 64;
const MAX_CONSTANT_BYTES: usize = 1024;
const MAX_STATE_BYTES: usize = 2560;
/** The `generate` of a stream that draws on a user's function. */
const USER_SOURCE: u32 = 0;
/** A fill of this many uniforms is not worth passing through the buffer. */
const DIRECT_CELLS = 64;

export function streamBytes(): u32 {
  return HEADER_BYTES + 2 * BUFFER_BYTES + MAX_CONSTANT_BYTES + 3 * MAX_STATE_BYTES;
}

/**
 * Room for 520 doubles that a sampler gathers from this stream. A static array would not do: a user's source may run
 * the same sampler, on another stream, in the middle of a draw.
 */
export function scratchOf(address: usize): usize {
  return changetype<Stream>(address).rewound + MAX_STATE_BYTES;
}

/** Lays out an empty stream at `address`, and returns where the caller must put the generator's state. */
export function openStream(address: usize, rawPerCell: i32, stateBytes: u32, allowed: f64, spare: f64): usize {
  const stream = changetype<Stream>(address);
  stream.buffer = address + HEADER_BYTES;
  stream.cursor = stream.end = stream.buffer;
  stream.constants = stream.buffer + BUFFER_BYTES;
  stream.state = stream.constants + MAX_CONSTANT_BYTES;
  stream.rewound = stream.state + MAX_STATE_BYTES;
  stream.stateBytes = stateBytes;
  stream.rawPerCell = rawPerCell;
  stream.refillCells = FIRST_REFILL_CELLS;
  stream.generated = 0;
  stream.allowed = allowed;
  stream.spare = spare;
  return stream.state;
}

/** Where `markStream` keeps a state. */
function markOf(address: usize): usize {
  return scratchOf(address) + BUFFER_BYTES;
}

/** Keeps the state of a stream that has just been opened, and returns where. */
export function markStream(address: usize): usize {
  const stream = changetype<Stream>(address);
  memory.copy(markOf(address), stream.state, stream.stateBytes);
  return markOf(address);
}

/** Starts a stream afresh from its mark. Its first refill will be about as many cells as it has just used. */
export function restartStream(address: usize): void {
  const stream = changetype<Stream>(address);
  memory.copy(stream.state, markOf(address), stream.stateBytes);
  const used = stream.generated / f64(stream.rawPerCell) - f64((stream.end - stream.cursor) / DOUBLE_BYTES);
  stream.refillCells = (i32(min(used, BUFFER_CELLS)) + FIRST_REFILL_CELLS) & -FIRST_REFILL_CELLS;
  stream.cursor = stream.end = stream.buffer;
  stream.generated = 0;
  stream.spare = NaN;
}

/** Gives an open stream its kernels, and returns where the caller must put their constants. */
export function driveStream(
  address: usize,
  generate: u32,
  generateUniforms: u32,
  toUniforms: u32,
  scale: f64,
  least: f64,
): usize {
  const stream = changetype<Stream>(address);
  stream.generate = generate;
  stream.generateUniforms = generateUniforms;
  stream.toUniforms = toUniforms;
  stream.scale = scale;
  stream.least = least;
  return stream.constants;
}

function generate(stream: Stream, out: usize, count: i32): void {
  call_indirect<void>(stream.generate, stream.state, stream.constants, out, count);
}

/** Gives back the unread cells, so that the state is just past what was used. Returns the raw outputs used. */
export function settleStream(address: usize): f64 {
  const stream = changetype<Stream>(address);
  if (stream.cursor != stream.end) {
    memory.copy(stream.state, stream.rewound, stream.stateBytes);
    generate(stream, RAW, i32((stream.cursor - stream.buffer) / DOUBLE_BYTES) * stream.rawPerCell);
    stream.generated -= f64(i32((stream.end - stream.cursor) / DOUBLE_BYTES) * stream.rawPerCell);
    stream.end = stream.cursor;
  }
  return stream.generated;
}

export function streamSpare(address: usize): f64 {
  return changetype<Stream>(address).spare;
}

/** The next `count` raw outputs, in the generator's own width. The caller has checked that the span holds them. */
export function fillRaw(address: usize, out: usize, count: i32): void {
  const stream = changetype<Stream>(address);
  stream.generated = settleStream(address) + f64(count);
  generate(stream, out, count);
}

/** How many of `wanted` cells the span still holds: at least one. */
function allowedCells(stream: Stream, wanted: i32): i32 {
  const cells = i32(min(f64(wanted), (stream.allowed - stream.generated) / f64(stream.rawPerCell)));
  if (cells == 0) fail(Fault.StreamExhausted, 0);
  return cells;
}

/** Makes cells at `out`. A narrow generator makes at most a buffer's worth. */
function generateCells(stream: Stream, out: usize, cells: i32): void {
  generate(stream, stream.toUniforms ? RAW : out, cells * stream.rawPerCell);
  if (stream.toUniforms) call_indirect<void>(stream.toUniforms, RAW, out, cells, stream.scale, stream.least);
}

/** Fills the empty buffer, for a caller who expects to read `wanted` cells. */
export function refillStream(address: usize, wanted: i32): void {
  const stream = changetype<Stream>(address);
  let cells = 1;
  if (stream.generate == USER_SOURCE) {
    // What was read from a user's function cannot be given back, so it is never read ahead.
    store<f64>(stream.buffer, drawSource(address));
  } else {
    const planned = min(max(stream.refillCells, wanted), BUFFER_CELLS);
    cells = allowedCells(stream, planned);
    memory.copy(stream.rewound, stream.state, stream.stateBytes);
    generateCells(stream, stream.buffer, cells);
    stream.generated += f64(cells * stream.rawPerCell);
    stream.refillCells = 2 * planned;
  }
  stream.cursor = stream.buffer;
  stream.end = stream.buffer + bytesOf(cells);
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

function convertWords(words: usize, out: usize, count: i32): void {
  const one = constant(ONE, 0);
  const almostOne = constant(ALMOST_ONE, 0);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    v128.store(out + at, sub(v128.or(i64x2.shr_u(v128.load(words + at), 12), one), almostOne));
  }
}

/** The uniforms of up to `wanted` cells at the cursor, which stays where it is. Returns how many: at least one. */
export function peekUniforms(address: usize, out: usize, wanted: i32): i32 {
  const stream = changetype<Stream>(address);
  const ready = readyCells(stream, wanted);
  if (stream.toUniforms) memory.copy(out, stream.cursor, bytesOf(ready));
  else convertWords(stream.cursor, out, ready);
  return ready;
}

/** Up to `wanted` uniforms, straight from the generator of a stream whose buffer is empty. Returns how many. */
function bypassBuffer(stream: Stream, out: usize, wanted: i32): i32 {
  const cells = allowedCells(stream, stream.toUniforms ? min(wanted, BUFFER_CELLS) : wanted);
  if (stream.generateUniforms) {
    call_indirect<void>(stream.generateUniforms, stream.state, stream.constants, out, cells);
  } else {
    generateCells(stream, out, cells);
    if (!stream.toUniforms) convertWords(out, out, cells);
  }
  stream.generated += f64(cells) * f64(stream.rawPerCell);
  return cells;
}

/** `count` calls of `nextUniform`. It may write one double past them. */
export function fillUniforms(address: usize, out: usize, count: i32): void {
  const stream = changetype<Stream>(address);
  while (count > 0) {
    let done: i32;
    if (stream.cursor == stream.end && count >= DIRECT_CELLS && stream.generate != USER_SOURCE) {
      done = bypassBuffer(stream, out, count);
    } else {
      done = peekUniforms(address, out, count);
      stream.cursor += bytesOf(done);
    }
    out += bytesOf(done);
    count -= done;
  }
}
