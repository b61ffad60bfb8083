// The thread's one WASM instance and its memory.
//
// Work happens inside a scope (`withKernel`). Scratch memory, callbacks, and the addresses of tables and streams are
// good until the scope that asked for them ends. Scopes nest, so a user's callback may call the library.
import { WasmonteError } from "../errors.js";
import type { KernelExports } from "../generated/kernel-exports.js";
import { INITIAL_PAGES, KERNEL_ID } from "../generated/kernel-id.js";
import { type Address, byteAt, bytesOf, doubleIndex, NO_ADDRESS, wordIndex } from "./address.js";
import { Arena } from "./arena.js";
import { faultError } from "./faults.js";
import { allocating, type KernelCode, sufficientCode, watchKernelParts } from "./module.js";

export type { Address };
export type HostFunction = (address: Address, count: number) => void;

const PAGE_BYTES = 65536;
const CACHE_LINE_BYTES = 64;
/** Addresses come back from WASM as signed 32-bit numbers. */
const MAX_MEMORY_BYTES = 0x7fff0000;
const TABLE_BUDGET_BYTES = 16 << 20;

/** Rounds up to whole cache lines, with room for a SIMD loop to run four doubles over. */
function padded(bytes: number): number {
  return Math.ceil((bytes + 32) / CACHE_LINE_BYTES) * CACHE_LINE_BYTES;
}

export class Kernel {
  wasm!: KernelExports<Address>;
  // Views of all memory. They are replaced when it grows: never keep one across an allocation or a callback.
  f64!: Float64Array;
  i32!: Int32Array;
  u8!: Uint8Array;
  /** Rises whenever the cached tables are dropped. */
  tableEpoch = 0;
  /** How many scopes are open. */
  depth = 0;
  /** A number for each open scope that no other scope has had, by depth. */
  readonly scopeIds: number[] = [0];
  /** The function behind each stream that draws on a user's own uniforms, by the stream's address. */
  readonly sources = new Map<Address, () => number>();

  private lastScopeId = 0;
  private reservedEnd: Address;
  private readonly scratch = new Arena((bytes) => this.reserve(bytes));
  private readonly tables = new Arena((bytes) => this.reserve(bytes));
  private tableBytes = 0;
  private tableBudget = TABLE_BUDGET_BYTES;
  private readonly callbacks: { run: HostFunction; depth: number }[] = [];

  constructor(public code: KernelCode) {
    this.load(
      code,
      allocating(() => new WebAssembly.Memory({ initial: INITIAL_PAGES })),
    );
    this.reservedEnd = byteAt(NO_ADDRESS, padded(this.wasm.heapBase()));
    this.refreshViews();
  }

  /** Goes on with other code, on the same memory. */
  load(code: KernelCode, memory: object = this.wasm.memory): void {
    const host = {
      fail: (fault: number, x: number): never => {
        throw faultError(fault, x);
      },
      callHost: (handle: number, address: Address, count: number) => this.callbacks[handle].run(address, count),
      drawSource: (stream: Address) => this.sources.get(stream)?.(),
    };
    const imports = { host, env: { memory: memory as WebAssembly.Memory } };
    this.wasm = allocating(() => new WebAssembly.Instance(code.module as WebAssembly.Module, imports))
      .exports as unknown as KernelExports<Address>;
    this.code = code;
  }

  /** Opens a scope. Pass what it returns to `leave`, in a `finally`; `withKernel` does both. */
  enter(): Address {
    this.scopeIds[++this.depth] = ++this.lastScopeId;
    return this.scratch.top;
  }

  /** Without the mark, the scope's scratch memory passes to the scope around it. */
  leave(mark: Address = this.scratch.top): void {
    const depth = --this.depth;
    if (mark !== this.scratch.top) this.scratch.rewind(mark);
    const { callbacks } = this;
    while (callbacks.length > 0 && callbacks[callbacks.length - 1].depth > depth) callbacks.pop();
    if (depth === 0 && this.tableBytes > this.tableBudget) {
      this.tables.rewind(NO_ADDRESS);
      this.tableBytes = 0;
      this.tableEpoch++;
    }
  }

  /** Scratch room for `count` doubles, with whatever was there before. */
  allocate(count: number): Address {
    return this.allocateBytes(bytesOf(count));
  }

  allocateBytes(bytes: number): Address {
    return this.scratch.allocate(padded(bytes));
  }

  /** Scratch room for `count` doubles, all set to `value`. */
  filled(count: number, value: number): Address {
    const address = this.allocate(count);
    this.f64.fill(value, doubleIndex(address), doubleIndex(address) + count);
    return address;
  }

  /** A scratch copy of some numbers, as doubles. */
  copyIn(values: ArrayLike<number>): Address {
    const address = this.allocate(values.length);
    this.writeAll(address, values);
    return address;
  }

  /** A scratch copy of some 32-bit words: integers, or addresses. */
  copyInWords(words: ArrayLike<number>): Address {
    const address = this.allocateBytes(Int32Array.BYTES_PER_ELEMENT * words.length);
    this.writeWords(address, words);
    return address;
  }

  /** One double of an array. */
  read(array: Address, index = 0): number {
    return this.f64[doubleIndex(array) + index];
  }

  write(array: Address, index: number, value: number): void {
    this.f64[doubleIndex(array) + index] = value;
  }

  writeAll(array: Address, values: ArrayLike<number>): void {
    this.f64.set(values, doubleIndex(array));
  }

  /** One signed 32-bit word of an array. */
  readWord(array: Address, index = 0): number {
    return this.i32[wordIndex(array) + index];
  }

  writeWords(array: Address, words: ArrayLike<number>): void {
    this.i32.set(words, wordIndex(array));
  }

  /** A view of `count` 32-bit words, for use at once. */
  wordView(array: Address, count: number): Int32Array {
    return this.i32.subarray(wordIndex(array), wordIndex(array) + count);
  }

  writeBytes(address: Address, { buffer, byteOffset, byteLength }: ArrayBufferView): void {
    this.u8.set(new Uint8Array(buffer, byteOffset, byteLength), address);
  }

  copyOutBytes(address: Address, bytes: number): Uint8Array<ArrayBuffer> {
    return this.u8.slice(address, address + bytes);
  }

  /** Copies within memory. The two spans may overlap. */
  copyBytes(from: Address, to: Address, bytes: number): void {
    this.u8.copyWithin(to, from, from + bytes);
  }

  /** A view of `count` doubles, for use at once. It must never reach a caller. */
  view(address: Address, count: number): Float64Array {
    return this.f64.subarray(doubleIndex(address), doubleIndex(address) + count);
  }

  /** A copy of `count` doubles, which a caller may keep. */
  copyOut(address: Address, count: number): Float64Array<ArrayBuffer> {
    return this.f64.slice(doubleIndex(address), doubleIndex(address) + count);
  }

  /** Lets kernels call `run` through `callHost`, with the handle returned. */
  register(run: HostFunction): number {
    return this.callbacks.push({ run, depth: this.depth }) - 1;
  }

  /** Room in the cache of tables, until `tableEpoch` changes. */
  allocateTable(bytes: number): Address {
    // A few tables of any size can take turns without being copied in again.
    this.tableBudget = Math.max(this.tableBudget, 4 * bytes);
    this.tableBytes += padded(bytes);
    return this.tables.allocate(padded(bytes));
  }

  /** Memory that is never given back. */
  reserve(bytes: number): Address {
    const start = this.reservedEnd;
    const end = byteAt(start, padded(bytes));
    if (end > MAX_MEMORY_BYTES) {
      const message = `This work needs ${Math.ceil(end / (1 << 20))} MiB of WASM memory, and the limit is 2 GiB. Make it smaller.`;
      throw new WasmonteError("limit-exceeded", message);
    }
    if (end > this.u8.length) {
      allocating(() => this.wasm.memory.grow(Math.ceil((end - this.u8.length) / PAGE_BYTES)));
      this.refreshViews();
    }
    this.reservedEnd = end;
    return start;
  }

  private refreshViews(): void {
    const { buffer } = this.wasm.memory;
    this.f64 = new Float64Array(buffer);
    this.i32 = new Int32Array(buffer);
    this.u8 = new Uint8Array(buffer);
  }
}

let instance: Kernel | undefined;

/**
 * Instantiates the kernel, from `code` if given, as on a worker. Copies of one build on a thread share an instance,
 * so a generator made by one can feed the samplers of another.
 */
export function startKernel(code?: KernelCode): Kernel {
  const shared = globalThis as unknown as Record<symbol, Kernel | undefined>;
  const started = (shared[Symbol.for(`wasmonte.kernel.${KERNEL_ID}`)] ??= new Kernel(sufficientCode(code)));
  const needed = sufficientCode(started.code);
  if (needed !== started.code) started.load(needed);
  // The next call then comes back here.
  watchKernelParts(() => (instance = undefined));
  return (instance = started);
}

export function kernel(): Kernel {
  return instance ?? startKernel();
}

/** Runs synchronous `work` in a scope of its own. */
export function withKernel<T>(work: (kernel: Kernel) => T): T {
  const active = kernel();
  const mark = active.enter();
  try {
    return work(active);
  } finally {
    active.leave(mark);
  }
}
