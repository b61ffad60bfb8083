import { usageError } from "./arguments.js";

export function rawBytes(values: Float64Array): Uint8Array {
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}

export function checkNotTerminal(out = "-"): void {
  if (out === "-" && process.stdout.isTTY) {
    throw usageError("Raw doubles would garble the terminal. Give --out, or pipe them to a program.");
  }
}
