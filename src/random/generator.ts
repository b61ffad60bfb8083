// A built-in generator at some place in its stream range.
import { invalid, WasmonteError } from "../errors.js";
import { kernel, withKernel } from "../kernel/kernel.js";
import { whole } from "../validation/fields.js";
import { parseValue } from "../validation/parse.js";
import type { State, Stepper } from "./algorithm.js";
import { bigWhole } from "./big-whole.js";
import type { Family } from "./family.js";
import { checkReach, jumped, Ladder, stridedStepper } from "./jumps.js";
import { type Rng, STREAM, Uniforms } from "./rng.js";
import { type SavedRng, saveRng } from "./saved-rng.js";
import type { PlainSeed } from "./seed.js";
import { type StreamPosition, Stream } from "./stream.js";
import { lengthOf, type Level, type StreamRange, topLevels, type Window } from "./stream-range.js";

const RAW_BLOCK = 2048;
/** No stream is ever drawn this far. */
const OUT_OF_REACH = 1n << 63n;
/** Enough outputs to share among leapfrogged parts. */
const AMPLE = 1n << 24n;
const rawCountField = /* @__PURE__ */ whole({ min: 0, max: 1 << 27 });
const partCountField = /* @__PURE__ */ whole({ min: 1, max: 1 << 20 });
const distanceField = /* @__PURE__ */ bigWhole(0, 512);
const lengthField = /* @__PURE__ */ bigWhole(1, 512);

/** A method that users, who hold the same object, do not see. */
export const SET_RANGE = /* @__PURE__ */ Symbol("set range");

function exhausted(needed: bigint, left: bigint): WasmonteError {
  const message = `This needs ${needed} outputs, and the generator has ${left} left before it would overlap another stream. Use longer blocks, fewer levels of substreams, or a generator with a longer period.`;
  return new WasmonteError("stream-exhausted", message);
}

/** A generator at the start of its stream range. */
export function openRange(family: Family, range: StreamRange, stepper?: Stepper): Generator {
  const { origin, levels, window } = range;
  const length = window ? lengthOf(window) : levels?.[0].own;
  return new Generator(family, range, { state: origin, used: 0n, length, spare: NaN }, stepper);
}

export class Generator extends Uniforms implements Rng {
  #levels: readonly Level[] | undefined;
  #substreams: Ladder | undefined;

  constructor(
    private readonly family: Family,
    private range: StreamRange,
    position: StreamPosition,
    private readonly stepper = stridedStepper(family.algorithm, range.window?.stride ?? 1n),
  ) {
    const { mapping, rawPerCell } = family.algorithm;
    super(new Stream(kernel(), { stepper, mapping, rawPerCell }, position));
  }

  get seed(): PlainSeed | undefined {
    return this.family.seed;
  }

  raw(count: number): BigUint64Array {
    const out = new BigUint64Array(parseValue(rawCountField, count, "count"));
    const { used, length } = this[STREAM].position();
    if (length !== undefined && used + BigInt(count) > length) throw exhausted(BigInt(count), length - used);
    const halves = new Int32Array(out.buffer);
    withKernel((active) => {
      const stream = this[STREAM].address();
      const block = active.allocate(RAW_BLOCK);
      for (let done = 0; done < count; done += RAW_BLOCK) {
        const size = Math.min(RAW_BLOCK, count - done);
        active.wasm.fillRaw(stream, block, size);
        const words = active.wordView(block, 2 * size);
        if (this.family.algorithm.rawBytes === 8) halves.set(words, 2 * done);
        else for (let i = 0; i < size; i++) halves[2 * (done + i)] = words[i];
      }
    });
    return out;
  }

  advance(distance: number | bigint): Rng {
    const outputs = BigInt(parseValue(distanceField, distance, "distance"));
    const position = this[STREAM].position();
    const used = position.used + outputs;
    let { length } = position;
    if (length !== undefined && used > length) {
      if (!this.isWholeSequence) throw exhausted(outputs, length - position.used);
      length = undefined;
    }
    const state = jumped(this.family.algorithm, position.state, outputs * this.stride);
    this[STREAM].moveTo({ state, used, length, spare: NaN });
    return this;
  }

  clone(): Rng {
    return new Generator(this.family, this.range, this[STREAM].position(), this.stepper);
  }

  substream(index: number): Rng {
    const { algorithm } = this.family;
    if (!algorithm.jumpBy) {
      const message = `${algorithm.name} has no jump, so it has no substreams. Use a generator that jumps, such as the default.`;
      throw new WasmonteError("unsupported", message);
    }
    const [{ own, spacing, count }, ...levels] = this.levels;
    if (count === 0n) {
      const message = `This stream of ${algorithm.name} is at its last level of substreams. Nest fewer levels, or use a generator with a longer period.`;
      throw new WasmonteError("limit-exceeded", message);
    }
    if (!Number.isSafeInteger(index) || index < 0 || index >= count) {
      throw invalid("index", index, `a whole number from 0 to ${count - 1n}`);
    }
    this.keepWithin(own);
    const window = this.windowWithin(levels[0].own);
    this.#substreams ??= new Ladder(algorithm, jumped(algorithm, this.range.origin, own), spacing);
    return openRange(this.family, { origin: this.#substreams.at(index), levels, window }, this.stepper);
  }

  split(count: number, length: number | bigint): Rng[] {
    parseValue(partCountField, count, "count");
    const outputs = BigInt(parseValue(lengthField, length, "length"));
    const { state, start, left } = this.remainder();
    if (BigInt(count) * outputs > left) throw exhausted(BigInt(count) * outputs, left);
    const { stride } = this;
    const spacing = outputs * stride;
    return this.parts(count, state, spacing, this.stepper, (offset) => {
      return { start: start + offset, stride, end: start + offset + spacing - stride + 1n };
    });
  }

  leapfrog(count: number): Rng[] {
    parseValue(partCountField, count, "count");
    const { state, start, left } = this.remainder();
    // The parts end where the substreams begin, so that they can have substreams too. If that would leave them few
    // outputs, they share the whole period instead.
    const own = this.isWholeSequence && this.family.algorithm.jumpBy ? this.levels[0].own : 0n;
    const end = own - start >= AMPLE ? own : start + (left - 1n) * this.stride + 1n;
    const stride = this.stride * BigInt(count);
    const stepper = stridedStepper(this.family.algorithm, stride);
    return this.parts(count, state, this.stride, stepper, (offset) => ({ start: start + offset, stride, end }));
  }

  toJSON(): SavedRng {
    return saveRng(this.family, this.range, this[STREAM].position());
  }

  /** Takes another range with the same levels and no window. The caller moves the stream there. */
  [SET_RANGE](range: StreamRange): void {
    this.range = range;
    this.#substreams = undefined;
  }

  /** Whether this is a root generator, not a substream or a part. It has no limit, and may wrap round its period. */
  private get isWholeSequence(): boolean {
    return !this.range.levels && !this.range.window;
  }

  private get stride(): bigint {
    return this.range.window?.stride ?? 1n;
  }

  private get levels(): readonly Level[] {
    return (this.#levels ??= this.range.levels ?? topLevels(this.family.algorithm, this.range.origin));
  }

  /** Makes sure that this stream's draws stay clear of its substreams, which begin after `own` outputs. */
  private keepWithin(own: bigint): void {
    const { window } = this.range;
    const canBeDrawnOut = own < OUT_OF_REACH;
    const position = this.isWholeSequence ? this[STREAM].position() : undefined;
    if ((position?.used ?? window?.end ?? 0n) > own) {
      const message = `This generator reaches past the ${own} outputs that come before its substreams, so they would overlap it. Take the substreams first, and advance, split or leapfrog those.`;
      throw new WasmonteError("stream-exhausted", message);
    }
    if (position && canBeDrawnOut && position.length !== own) this[STREAM].moveTo({ ...position, length: own });
  }

  /** This stream's window, cut down to a substream that has `own` outputs. */
  private windowWithin(own: bigint): Window | undefined {
    const { window } = this.range;
    if (!window || window.end <= own) return window;
    if (window.start < own) return { ...window, end: own };
    const message = `This part starts ${window.start} outputs into its span, and a substream has only ${own}. Take the substream first, and split that.`;
    throw new WasmonteError("stream-exhausted", message);
  }

  /** The state, its place in the span, and how many outputs can follow before they repeat or meet another stream's. */
  private remainder(): { state: State; start: bigint; left: bigint } {
    const { algorithm } = this.family;
    const { state, used, length } = this[STREAM].position();
    const left = length === undefined ? (algorithm.spans?.[0] ?? algorithm.period(state)) : length - used;
    return { state, start: (this.range.window?.start ?? 0n) + used * this.stride, left };
  }

  private parts(
    count: number,
    state: State,
    spacing: bigint,
    stepper: Stepper,
    windowAt: (offset: bigint) => Window,
  ): Rng[] {
    const { algorithm } = this.family;
    checkReach(algorithm, BigInt(count - 1) * spacing);
    const origins = new Ladder(algorithm, state, spacing);
    const { levels } = this.range;
    return Array.from({ length: count }, (_, i) =>
      openRange(this.family, { origin: origins.at(i), levels, window: windowAt(BigInt(i) * spacing) }, stepper),
    );
  }
}
