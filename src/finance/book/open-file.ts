// A file's bytes to text or to a table, whatever it is to hold.
import { invalid, WasmonteError } from "../../errors.js";
import { decodeText, MAX_FILE_BYTES, oversizeError, withPlainLines } from "./decode.js";
import type { TableKind, TextTable } from "./table.js";

/** A file's bytes, or its text. */
export type FileContent = Uint8Array | ArrayBuffer | string;

const ZIP_SIGNATURE = [0x50, 0x4b, 0x03, 0x04];

/** By their tags, since `instanceof` fails for bytes from another realm, such as a frame's or a test runner's. */
function bytesOf(file: unknown, name: string): Uint8Array {
  const tag = Object.prototype.toString.call(file);
  if (!/^\[object (Uint8Array|ArrayBuffer)]$/.test(tag)) throw invalid(name, file, "a file's bytes, or its text");
  const bytes = ArrayBuffer.isView(file)
    ? new Uint8Array(file.buffer, file.byteOffset, file.byteLength)
    : new Uint8Array(file as ArrayBuffer);
  if (bytes.length > MAX_FILE_BYTES) throw oversizeError(name);
  return bytes;
}

export function isWorkbook(file: FileContent): boolean {
  const bytes = typeof file === "string" ? [] : bytesOf(file, "The file");
  return ZIP_SIGNATURE.every((byte, i) => bytes[i] === byte);
}

/** A file's text with "\n" for its line ends, and a notice if its encoding had to be assumed. */
export function textOf(file: FileContent, name: string, encoding?: string): { text: string; notices: string[] } {
  if (typeof file === "string" && file.length > MAX_FILE_BYTES) throw oversizeError(name);
  const decoded = typeof file === "string" ? { text: file } : decodeText(bytesOf(file, name), encoding, name);
  const text = withPlainLines(decoded.text);
  if (!/\S/.test(text)) throw new WasmonteError("invalid-book", `${name} is empty.`);
  const remedy = "If the ids look wrong, set encoding (--encoding).";
  const { assumed } = decoded as { assumed?: string };
  return { text, notices: assumed ? [`The file is not Unicode, so it was read as ${assumed}. ${remedy}`] : [] };
}

/** The table on the sheet that is named, or else on the one sheet that has such a table. */
export async function openSheet(file: FileContent, kind: TableKind, sheet?: string): Promise<TextTable> {
  const { readWorkbook } = await import("./workbook/read-workbook.js");
  return readWorkbook(bytesOf(file, kind.name), kind, sheet);
}
