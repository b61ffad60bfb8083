/** A byte offset in the kernel's memory. */
export type Address = number;

const SMALLEST_SEGMENT = 1 << 19;

/** A stack of allocations, in segments that are kept for reuse because WASM memory never shrinks. */
export class Arena {
  /** The next free address. Segments lie in rising order, so this alone marks a point to rewind to. */
  top: Address = 0;
  private readonly segments = [{ start: 0, end: 0 }];
  private current = 0;

  constructor(private readonly reserve: (bytes: number) => Address) {}

  allocate(bytes: number): Address {
    while (this.top + bytes > this.segments[this.current].end) {
      const { start, end } = this.segments[this.current];
      if (this.current + 1 === this.segments.length) {
        const size = Math.max(bytes, SMALLEST_SEGMENT, Math.ceil((end - start) / 64) * 80);
        const next = this.reserve(size);
        this.segments.push({ start: next, end: next + size });
      }
      this.top = this.segments[++this.current].start;
    }
    this.top += bytes;
    return this.top - bytes;
  }

  rewind(top: Address): void {
    while (top < this.segments[this.current].start) this.current--;
    this.top = top;
  }
}
