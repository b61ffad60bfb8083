// The function bodies of a WebAssembly binary. A body here starts with its own size.

const HEADER_BYTES = 8;
const CODE_SECTION = 10;

/** Where the contents that follow an unsigned LEB128 number at `at` start, and that number. */
function readNumber(bytes: Uint8Array, at: number): [start: number, value: number] {
  let value = 0;
  for (let shift = 0; shift === 0 || bytes[at - 1] & 0x80; shift += 7) value |= (bytes[at++] & 0x7f) << shift;
  return [at, value];
}

/** LEB128 allows padding, so every number takes four bytes. */
function numberBytes(value: number): Uint8Array {
  return Uint8Array.of(value | 0x80, (value >> 7) | 0x80, (value >> 14) | 0x80, value >> 21);
}

/** The sized item that starts at `at`, with its size. */
export function itemAt(bytes: Uint8Array, at: number): Uint8Array {
  const [start, size] = readNumber(bytes, at);
  return bytes.subarray(at, start + size);
}

/** Where the code section's size is. */
function codeStart(binary: Uint8Array): number {
  let at = HEADER_BYTES;
  while (binary[at] !== CODE_SECTION) at += 1 + itemAt(binary, at + 1).length;
  return at + 1;
}

export function functionBodies(binary: Uint8Array): Uint8Array[] {
  const [first, count] = readNumber(binary, readNumber(binary, codeStart(binary))[0]);
  const bodies: Uint8Array[] = [];
  for (let at = first; bodies.length < count; at += bodies[bodies.length - 1].length) bodies.push(itemAt(binary, at));
  return bodies;
}

export function withFunctionBodies(binary: Uint8Array, bodies: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const lengthOf = (pieces: readonly Uint8Array[]): number => pieces.reduce((sum, { length }) => sum + length, 0);
  const start = codeStart(binary);
  const contents = [numberBytes(bodies.length), ...bodies];
  const pieces = [
    binary.subarray(0, start),
    numberBytes(lengthOf(contents)),
    ...contents,
    binary.subarray(start + itemAt(binary, start).length),
  ];
  const joined = new Uint8Array(lengthOf(pieces));
  pieces.reduce((at, piece) => (joined.set(piece, at), at + piece.length), 0);
  return joined;
}
