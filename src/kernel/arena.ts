import { type Address, byteAt, NO_ADDRESS } from "./address.js";

const SMALLEST_SEGMENT = 1 << 19;

/** A stack of allocations, in segments that are kept for reuse because WASM memory never shrinks. */
export class Arena {
  /** The next free address. Segments lie in rising order, so this alone marks a point to rewind to. */
  top = NO_ADDRESS;
  private readonly segments = [{ start: NO_ADDRESS, end: NO_ADDRESS }];
  private current = 0;

  constructor(private readonly reserve: (bytes: number) => Address) {}

  allocate(bytes: number): Address {
    while (this.top + bytes > this.segments[this.current].end) {
      const { start, end } = this.segments[this.current];
      if (this.current + 1 === this.segments.length) {
        const size = Math.max(bytes, SMALLEST_SEGMENT, Math.ceil((end - start) / 64) * 80);
        const next = this.reserve(size);
        this.segments.push({ start: next, end: byteAt(next, size) });
      }
      this.top = this.segments[++this.current].start;
    }
    const start = this.top;
    this.top = byteAt(start, bytes);
    return start;
  }

  rewind(top: Address): void {
    while (top < this.segments[this.current].start) this.current--;
    this.top = top;
  }
}
