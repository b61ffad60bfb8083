// Philox4x32-10 (Salmon et al. 2011): output 4c + j is word j of the counter c, enciphered under the key.
import { VECTOR_BYTES } from "../kernel/memory";

const ROUNDS = 10;
/** The two multipliers, and the two steps of the key schedule. */
const NUMBERS = memory.data<u32>([0xd2511f53, 0xcd9e8d57, 0x9e3779b9, 0xbb67ae85]);
const LANE_OFFSETS = memory.data<u32>([0, 1, 2, 3]);
/** Four enciphered counters. */
const BLOCKS = memory.data(64, 16);
const BLOCKS_OUTPUTS = 16;

@unmanaged
class State {
  counterLow: u64;
  counterHigh: u64;
  key0: u32;
  key1: u32;
  /** The word of the counter's block that comes next. */
  word: u32;
}

/** A leapfrog's stride, as whole blocks and words left over. */
@unmanaged
class Stride {
  blocksLow: u64;
  blocksHigh: u64;
  words: u32;
}

/** Enciphers four counters, given as the vectors of their first, second, third and fourth words. */
function encipher(state: State, c0: v128, c1: v128, c2: v128, c3: v128, out: usize): void {
  const multiplier0 = v128.load32_splat(NUMBERS);
  const multiplier1 = v128.load32_splat(NUMBERS, 4);
  let key0 = i32x4.splat(state.key0);
  let key1 = i32x4.splat(state.key1);
  for (let round = 0; round < ROUNDS; round++) {
    const low0 = i64x2.extmul_low_i32x4_u(c0, multiplier0);
    const high0 = i64x2.extmul_high_i32x4_u(c0, multiplier0);
    const low2 = i64x2.extmul_low_i32x4_u(c2, multiplier1);
    const high2 = i64x2.extmul_high_i32x4_u(c2, multiplier1);
    c0 = v128.xor(v128.shuffle<u32>(low2, high2, 1, 3, 5, 7), v128.xor(c1, key0));
    c1 = v128.shuffle<u32>(low2, high2, 0, 2, 4, 6);
    c2 = v128.xor(v128.shuffle<u32>(low0, high0, 1, 3, 5, 7), v128.xor(c3, key1));
    c3 = v128.shuffle<u32>(low0, high0, 0, 2, 4, 6);
    key0 = i32x4.add(key0, v128.load32_splat(NUMBERS, 8));
    key1 = i32x4.add(key1, v128.load32_splat(NUMBERS, 12));
  }
  const frontOfFirst = v128.shuffle<u32>(c0, c1, 0, 4, 1, 5);
  const backOfFirst = v128.shuffle<u32>(c2, c3, 0, 4, 1, 5);
  const frontOfLast = v128.shuffle<u32>(c0, c1, 2, 6, 3, 7);
  const backOfLast = v128.shuffle<u32>(c2, c3, 2, 6, 3, 7);
  v128.store(out, v128.shuffle<u64>(frontOfFirst, backOfFirst, 0, 2));
  v128.store(out, v128.shuffle<u64>(frontOfFirst, backOfFirst, 1, 3), VECTOR_BYTES);
  v128.store(out, v128.shuffle<u64>(frontOfLast, backOfLast, 0, 2), 2 * VECTOR_BYTES);
  v128.store(out, v128.shuffle<u64>(frontOfLast, backOfLast, 1, 3), 3 * VECTOR_BYTES);
}

/** The state's counter and the three after it, which are wrong if its first word wraps round among them. */
function encipherNext(state: State, out: usize): void {
  const counter = changetype<usize>(state);
  const first = i32x4.add(v128.load32_splat(counter), v128.load(LANE_OFFSETS));
  const second = v128.load32_splat(counter, 4);
  encipher(state, first, second, v128.load32_splat(counter, 8), v128.load32_splat(counter, 12), out);
}

function moveOn(state: State, blocksLow: u64, blocksHigh: u64, words: u32): void {
  const word = state.word + words;
  const partial = state.counterLow + blocksLow;
  const low = partial + u64(word >> 2);
  state.counterHigh += blocksHigh + u64(partial < blocksLow) + u64(low < partial);
  state.counterLow = low;
  state.word = word & 3;
}

function generate(address: usize, constants: usize, out: usize, count: i32): void {
  const state = changetype<State>(address);
  while (count > 0) {
    const available = (u32(state.counterLow) > u32.MAX_VALUE - 3 ? 4 : BLOCKS_OUTPUTS) - i32(state.word);
    const taken = min(count, available);
    encipherNext(state, taken == BLOCKS_OUTPUTS ? out : BLOCKS);
    if (taken != BLOCKS_OUTPUTS) memory.copy(out, BLOCKS + 4 * state.word, 4 * taken);
    moveOn(state, 0, 0, taken);
    out += 4 * taken;
    count -= taken;
  }
}

/** Four counters' words on their way in: the four first words, then the second ones, and so on. */
const COLUMNS = memory.data(64, 16);

function generateLeaping(address: usize, constants: usize, out: usize, count: i32): void {
  const state = changetype<State>(address);
  const stride = changetype<Stride>(constants);
  for (; count > 0; count -= 4) {
    const lanes = usize(min(count, 4));
    // Until the blocks are ready, each output's place holds the number of its word.
    for (let lane: usize = 0; lane < lanes; lane++) {
      for (let at: usize = 0; at < VECTOR_BYTES; at += 4)
        store<u32>(COLUMNS + 4 * (at + lane), load<u32>(address + at));
      store<u32>(out + 4 * lane, state.word);
      moveOn(state, stride.blocksLow, stride.blocksHigh, stride.words);
    }
    encipher(state, v128.load(COLUMNS), v128.load(COLUMNS, 16), v128.load(COLUMNS, 32), v128.load(COLUMNS, 48), BLOCKS);
    for (let lane: usize = 0; lane < lanes; lane++, out += 4) {
      store<u32>(out, load<u32>(BLOCKS + VECTOR_BYTES * lane + 4 * load<usize>(out)));
    }
  }
}

export function philoxKernel(): u32 {
  return generate.index;
}

export function leapingPhiloxKernel(): u32 {
  return generateLeaping.index;
}
