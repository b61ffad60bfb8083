// A generator's position, and the place in WASM memory where it is kept while in use.
//
// JavaScript owns the state. A stream that is drawn from borrows one of a few slots, and gives it up to another stream
// when its turn comes, so any number of generators can be alive and none has to be freed.
import { Stream as StreamLayout } from "../generated/kernel-layouts.js";
import { DOUBLE_BYTES, NO_ADDRESS, wordIndex } from "../kernel/address.js";
import { type Address, type Kernel, withKernel } from "../kernel/kernel.js";
import { indicesOf } from "../kernel/struct.js";
import type { Jump, Mapping, State, Stepper } from "./algorithm.js";

/** Where a generator stands. */
export interface StreamPosition {
  /** Never changed in place, so positions may share one. */
  readonly state: State;
  /** The raw outputs that it has given or jumped over. */
  readonly used: bigint;
  /** How many it may use in all, if there is a limit. */
  readonly length: bigint | undefined;
  /** The second normal of a pair, or NaN. */
  readonly spare: number;
}

/** What fills a stream's buffer: a generator's kernels, or a user's function. */
export type Drive = { stepper: Stepper; mapping: Mapping | undefined; rawPerCell: number } | { source: () => number };

interface Slot {
  address: Address;
  owner: Stream | undefined;
  /** The scope that is using the slot, which keeps it until that scope ends. */
  depth: number;
  scopeId: number;
  /** Room for the owner's next uniforms. */
  ahead: Float64Array;
}

const SLOTS = 64;
const { cursor: CURSOR, end: END, toUniforms: TO_UNIFORMS } = /* @__PURE__ */ indicesOf(StreamLayout);
const TWO_TO_MINUS_32 = 1 / 0x1_0000_0000;
const TWO_TO_MINUS_53 = Number.EPSILON / 2;
/** After this many single uniforms in a row, more are likely, and it pays to convert them in bulk. */
const STREAK = 64;
const MOST_AHEAD = 512;
const NOTHING_AHEAD = /* @__PURE__ */ new Float64Array(0);

const slots: Slot[] = [];
let lastTaken = 0;

function isInUse(kernel: Kernel, { depth, scopeId }: Slot): boolean {
  return depth > 0 && depth <= kernel.depth && kernel.scopeIds[depth] === scopeId;
}

function takeSlot(kernel: Kernel): Slot {
  for (let tried = 0; slots.length >= SLOTS && tried < slots.length; tried++) {
    lastTaken = (lastTaken + 1) % slots.length;
    if (!isInUse(kernel, slots[lastTaken])) return slots[lastTaken];
  }
  const address = kernel.reserve(kernel.wasm.streamBytes());
  slots.push({ address, owner: undefined, depth: 0, scopeId: 0, ahead: new Float64Array(MOST_AHEAD) });
  return slots[slots.length - 1];
}

export class Stream {
  private slot: Slot | undefined = undefined;
  private stateAddress = NO_ADDRESS;
  /** A state in the slot, which is lost whenever the stream is opened again. */
  private mark = NO_ADDRESS;
  // `aheadCount` uniforms, converted in advance. `aheadUsed` of them are spent, but the kernel's cursor has not moved yet.
  private ahead: Float64Array = NOTHING_AHEAD;
  private aheadCount = 0;
  private aheadUsed = 0;
  private streak = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly drive: Drive,
    /** While the stream has a slot, this is where it stood when it was put there. */
    private stored: StreamPosition,
  ) {}

  /** The address that sampling kernels take, good until the current scope ends. */
  address(): Address {
    const { kernel } = this;
    const slot = this.slot ?? this.load();
    if (this.streak !== 0) this.endStreak(slot);
    if (kernel.depth > 0 && !isInUse(kernel, slot)) {
      slot.depth = kernel.depth;
      slot.scopeId = kernel.scopeIds[kernel.depth];
    }
    return slot.address;
  }

  /** `nextUniform` of the kernel, without the cost of calling it. */
  nextUniform(): number {
    const used = this.aheadUsed;
    if (used >= this.aheadCount) return this.nextFromBuffer();
    this.aheadUsed = used + 1;
    return this.ahead[used];
  }

  /** Where the stream stands, just past the last value used. */
  position(): StreamPosition {
    const { kernel, slot, stored } = this;
    if (!slot) return stored;
    this.endStreak(slot);
    const used = kernel.wasm.settleStream(slot.address);
    return {
      state: new Uint32Array(kernel.copyOutBytes(this.stateAddress, stored.state.byteLength).buffer),
      used: stored.used + BigInt(used),
      length: stored.length,
      spare: kernel.wasm.streamSpare(slot.address),
    };
  }

  moveTo(position: StreamPosition): void {
    this.stored = position;
    if (this.slot) this.open(this.slot);
  }

  /** `moveTo`, which also marks the position for `returnToMark`. */
  moveToMark(position: StreamPosition): void {
    this.moveTo(position);
    this.mark = this.kernel.wasm.markStream((this.slot ?? this.load()).address);
  }

  /** Goes back to the mark, which `jump` moves first. Returns false, and does nothing, if the mark has been lost. */
  returnToMark(jump: Jump["inKernel"]): boolean {
    const { kernel, slot, mark } = this;
    if (!slot || mark === NO_ADDRESS) return false;
    this.endStreak(slot);
    jump?.(kernel, mark);
    kernel.wasm.restartStream(slot.address);
    return true;
  }

  private nextFromBuffer(): number {
    const { kernel } = this;
    const slot = this.slot ?? this.load();
    // A kernel that is in the middle of using the stream would not see what is taken ahead of its cursor.
    if (this.streak < STREAK) this.streak++;
    else if (!isInUse(kernel, slot) && "stepper" in this.drive) return this.lookAhead(slot);
    const header = wordIndex(slot.address);
    if (kernel.i32[header + CURSOR] === kernel.i32[header + END]) kernel.wasm.refillStream(slot.address, 1);
    const { i32 } = kernel;
    const cursor = i32[header + CURSOR] as Address;
    i32[header + CURSOR] = cursor + DOUBLE_BYTES;
    if (i32[header + TO_UNIFORMS] !== 0) return kernel.read(cursor);
    const low = wordIndex(cursor);
    return (i32[low + 1] >>> 0) * TWO_TO_MINUS_32 + ((i32[low] >>> 11) | 1) * TWO_TO_MINUS_53;
  }

  private lookAhead(slot: Slot): number {
    this.endStreak(slot);
    withKernel((kernel) => {
      const block = kernel.allocate(MOST_AHEAD);
      this.aheadCount = kernel.wasm.peekUniforms(slot.address, block, MOST_AHEAD);
      slot.ahead.set(kernel.view(block, this.aheadCount));
    });
    this.ahead = slot.ahead;
    this.streak = STREAK;
    this.aheadUsed = 1;
    return slot.ahead[0];
  }

  /** Brings the kernel's cursor up to date. */
  private endStreak({ address }: Slot): void {
    this.kernel.i32[wordIndex(address) + CURSOR] += DOUBLE_BYTES * this.aheadUsed;
    this.aheadCount = this.aheadUsed = this.streak = 0;
  }

  private load(): Slot {
    const slot = takeSlot(this.kernel);
    if (slot.owner) {
      slot.owner.stored = slot.owner.position();
      slot.owner.slot = undefined;
    }
    slot.owner = this;
    this.open(slot);
    return (this.slot = slot);
  }

  private open(slot: Slot): void {
    this.mark = NO_ADDRESS;
    this.endStreak(slot);
    const { address } = slot;
    const { drive, kernel } = this;
    const { wasm } = kernel;
    const { state, used, length, spare } = this.stored;
    const allowed = length === undefined ? Infinity : Number(length - used);
    const rawPerCell = "stepper" in drive ? drive.rawPerCell : 1;
    this.stateAddress = wasm.openStream(address, rawPerCell, state.byteLength, allowed, spare);
    kernel.writeWords(this.stateAddress, state);
    if ("stepper" in drive) {
      const { stepper, mapping } = drive;
      const constants = wasm.driveStream(
        address,
        wasm[stepper.kernel](),
        stepper.uniformKernel ? wasm[stepper.uniformKernel]() : 0,
        mapping ? wasm[mapping.kernel]() : 0,
        mapping?.scale ?? 0,
        mapping?.least ?? 0,
      );
      if (stepper.constants) kernel.writeWords(constants, stepper.constants);
    } else {
      // Any mapping marks the cells as uniforms. It is never called.
      wasm.driveStream(address, 0, 0, wasm.quotientMapping(), 0, 0);
      kernel.sources.set(address, () =>
        withKernel(() => {
          // The source may use any number of other generators, and this keeps the slot from them.
          this.address();
          return drive.source();
        }),
      );
    }
  }
}
