// The files that a command line names.
import { open } from "node:fs/promises";
import { WasmonteError } from "../errors.js";
import { ioFailure } from "../executors/files/io-failure.node.js";
import { conventionFields } from "../finance/book/book.js";
import { MAX_FILE_BYTES, oversizeError } from "../finance/book/decode.js";
import { type Field, text } from "../validation/fields.js";
import type { Flag } from "./command.js";
import { flagsOf } from "./schema-flags.js";

export function fileFlag(help: string): Omit<Flag, "field"> & { field: Field<string> } {
  return { field: text(), placeholder: "FILE", file: "input", help };
}

/** How a CSV file or a workbook writes its cells. */
export const conventionFlags = flagsOf(conventionFields, {
  dateOrder: "How to read 03/04/2027, which is otherwise refused.",
  decimal: "The file's decimal mark, where its numbers do not show it.",
  encoding: { placeholder: "NAME", help: "Such as windows-1250, for a file that is not Unicode or Windows-1252." },
  sheet: { placeholder: "NAME", help: "The sheet to read, if several of a workbook's could be meant." },
});

/** What messages call a file. */
export function inputName(path: string): string {
  return path === "-" ? "Standard input" : path;
}

async function readStream(stream: AsyncIterable<Buffer>, name: string): Promise<Uint8Array> {
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of stream) {
    if ((size += piece.length) > MAX_FILE_BYTES) throw oversizeError(name);
    pieces.push(piece);
  }
  return Buffer.concat(pieces);
}

async function readPath(path: string): Promise<Uint8Array> {
  const file = await open(path);
  try {
    const stats = await file.stat();
    if (stats.size > MAX_FILE_BYTES) throw oversizeError(path);
    // A pipe or a device does not know its size.
    return await (stats.isFile() ? file.readFile() : readStream(file.createReadStream({ autoClose: false }), path));
  } finally {
    await file.close();
  }
}

/** The bytes of a file, or of standard input for `-`. One past the limit is refused without being read whole. */
export async function readInput(path: string): Promise<Uint8Array> {
  try {
    return await (path === "-" ? readStream(process.stdin, inputName(path)) : readPath(path));
  } catch (cause) {
    if (cause instanceof WasmonteError) throw cause;
    throw ioFailure(`read ${path === "-" ? "standard input" : path}`, cause);
  }
}
