import { usageError } from "./command.js";

export function rawBytes(values: Float64Array): Uint8Array {
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}

/** A line for each row, with the digits that give each double back. */
function toCsv(values: Float64Array, dimension: number): string {
  if (dimension === 1) return `${values.join("\n")}\n`;
  let lines = "";
  for (let at = 0; at < values.length; at += dimension) lines += `${values.subarray(at, at + dimension).join()}\n`;
  return lines;
}

/** The ways to write rows of `dimension` numbers. */
export const ROW_FORMATS = { csv: toCsv, raw: rawBytes };

export function checkNotTerminal(out = "-"): void {
  if (out === "-" && process.stdout.isTTY) {
    throw usageError("Raw doubles would garble the terminal. Give --out, or pipe them to a program.");
  }
}
