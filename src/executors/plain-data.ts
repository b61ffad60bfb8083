// Walks over the data that jobs are made of: JSON, and `Float64Array`s.

const OBJECT_BYTES = 64;
/** Below this a copy is as quick as a transfer. */
const SMALLEST_TRANSFER = 32 << 10;

/** About how many bytes `data` holds. */
export function weigh(data: unknown): number {
  if (typeof data !== "object" || data === null) return 8;
  if (ArrayBuffer.isView(data)) return OBJECT_BYTES + data.byteLength;
  let bytes = OBJECT_BYTES;
  for (const item of Array.isArray(data) ? data : Object.values(data)) bytes += weigh(item);
  return bytes;
}

/** The buffers in `data` that are worth moving to another thread, rather than copying. */
export function largeBuffers(data: unknown, found = new Set<ArrayBuffer>()): Set<ArrayBuffer> {
  if (ArrayBuffer.isView(data)) {
    const isWhole = data.byteLength === data.buffer.byteLength;
    if (isWhole && data.byteLength >= SMALLEST_TRANSFER) found.add(data.buffer as ArrayBuffer);
  } else if (typeof data === "object" && data !== null) {
    for (const item of Array.isArray(data) ? data : Object.values(data)) largeBuffers(item, found);
  }
  return found;
}

/** A copy of `data` that shares no buffer with it. Unlike `structuredClone`, it stays inside the JavaScript engine. */
export function copyOf<T>(data: T): T {
  if (typeof data !== "object" || data === null) return data;
  if (ArrayBuffer.isView(data)) return (data as unknown as Float64Array).slice() as T;
  if (Array.isArray(data)) return data.map(copyOf) as T;
  return Object.fromEntries(Object.entries(data).map(([key, value]) => [key, copyOf(value)])) as T;
}
