// A generator's position, and the place in WASM memory where it is kept while in use.
//
// JavaScript owns the state. A stream that is drawn from borrows one of a few slots, and gives it up to another stream
// when its turn comes, so any number of generators can be alive and none has to be freed.
import type { Address, Kernel } from "../kernel/kernel.js";
import type { Algorithm, State } from "./algorithm.js";

/** Where a generator stands. */
export interface Position {
  state: State;
  /** Raw outputs since the start of its span. */
  offset: bigint;
  /** The offset at which its own draws end. */
  limit: bigint;
  /** The second normal of a pair, or NaN. */
  spare: number;
}

interface Slot {
  address: Address;
  owner: Stream | undefined;
  /** The scope that is using the slot, which keeps it until that scope ends. */
  depth: number;
  scopeId: number;
}

const SLOTS = 64;
/** The largest state of any generator. */
const MAX_STATE_BYTES = 2560;
// The first fields of `Stream` in `assembly/generators/stream.ts`, as 32-bit words.
const CURSOR = 0;
const END = 1;
const TO_UNIFORMS = 2;
const TWO_TO_MINUS_32 = 1 / 0x1_0000_0000;
const TWO_TO_MINUS_53 = Number.EPSILON / 2;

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
  const address = kernel.reserve(kernel.wasm.streamBytes(MAX_STATE_BYTES));
  slots.push({ address, owner: undefined, depth: 0, scopeId: 0 });
  return slots[slots.length - 1];
}

export class Stream {
  private slot: Slot | undefined = undefined;
  private stateAddress: Address = 0;

  constructor(
    private readonly kernel: Kernel,
    readonly algorithm: Algorithm,
    /** While the stream has a slot, this is where it stood when it was put there. */
    private stored: Position,
  ) {}

  /** The address that sampling kernels take, good until the current scope ends. */
  address(): Address {
    const { kernel } = this;
    const slot = this.slot ?? this.load();
    if (kernel.depth > 0 && !isInUse(kernel, slot)) {
      slot.depth = kernel.depth;
      slot.scopeId = kernel.scopeIds[kernel.depth];
    }
    return slot.address;
  }

  /** `nextUniform` of the kernel, without the cost of calling it. */
  nextUniform(): number {
    const { address } = this.slot ?? this.load();
    const header = address >> 2;
    const { i32 } = this.kernel;
    const cursor = i32[header + CURSOR];
    if (cursor === i32[header + END]) {
      this.kernel.wasm.refillStream(address, 1);
      return this.nextUniform();
    }
    i32[header + CURSOR] = cursor + 8;
    if (i32[header + TO_UNIFORMS] !== 0) return this.kernel.f64[cursor >> 3];
    return (i32[(cursor >> 2) + 1] >>> 0) * TWO_TO_MINUS_32 + ((i32[cursor >> 2] >>> 11) | 1) * TWO_TO_MINUS_53;
  }

  /** A copy of where the stream stands, just past the last value used. */
  position(): Position {
    const { kernel, slot, stored } = this;
    if (!slot) return { ...stored, state: stored.state.slice() };
    const used = kernel.wasm.settleStream(slot.address);
    return {
      state: new Uint32Array(kernel.u8.slice(this.stateAddress, this.stateAddress + stored.state.byteLength).buffer),
      offset: stored.offset + BigInt(used),
      limit: stored.limit,
      spare: kernel.wasm.streamSpare(slot.address),
    };
  }

  moveTo(position: Position): void {
    this.stored = position;
    if (this.slot) this.open(this.slot);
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

  private open({ address }: Slot): void {
    const { algorithm, kernel } = this;
    const { state, offset, limit, spare } = this.stored;
    this.stateAddress = kernel.wasm.openStream(
      address,
      algorithm.generate(kernel.wasm),
      algorithm.toUniforms?.(kernel.wasm) ?? 0,
      algorithm.rawPerCell,
      state.byteLength,
      Number(limit - offset),
      spare,
    );
    kernel.i32.set(state, this.stateAddress / 4);
  }
}
