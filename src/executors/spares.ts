// Buffers that have been read, and can be filled again. A fresh one costs page faults and garbage collections, which
// together take longer than drawing the normals that go in it.
import { bytesOf } from "../kernel/address.js";

const MOST_SPARES = 16;
const LARGEST_SPARE = 1 << 20;

const spares: ArrayBuffer[] = [];

/** Nothing may read these buffers any more. */
export function keepSpares(buffers: readonly ArrayBuffer[]): void {
  spares.push(...buffers.filter(({ byteLength }) => byteLength <= LARGEST_SPARE));
  spares.splice(0, spares.length - MOST_SPARES);
}

/** An array for a chunk's part, with whatever was there before. */
export function spareDoubles(length: number): Float64Array<ArrayBuffer> {
  const at = spares.findLastIndex(({ byteLength }) => byteLength === bytesOf(length));
  if (at >= 0) return new Float64Array(spares.splice(at, 1)[0]);
  // Node can skip the zeroing, which is an extra pass over memory that is in no cache.
  const bytes = globalThis.Buffer?.allocUnsafeSlow(bytesOf(length));
  return bytes ? new Float64Array(bytes.buffer, bytes.byteOffset, length) : new Float64Array(length);
}
