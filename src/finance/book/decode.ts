import { invalid, WasmonteError } from "../../errors.js";

/** Half of the longest string that V8 holds. */
export const MAX_FILE_BYTES = 256 * 1024 * 1024;

export function oversizeError(what: string): WasmonteError {
  return new WasmonteError("limit-exceeded", `${what} is over the limit of 256 MB. Split it into several files.`);
}

/** The first bytes of files that are not text, and what to do about them. */
const BINARY_FORMATS: [signature: number[], complaint: string][] = [
  [
    [0x50, 0x4b, 0x03, 0x04],
    "a workbook or a zip archive, where text is needed. For a book, use openBook. Or save the sheet as CSV",
  ],
  [
    [0xd0, 0xcf, 0x11, 0xe0],
    "an old Excel workbook (.xls), or one with a password. Save it as .xlsx with none, or as CSV",
  ],
  [[0x1f, 0x8b], "compressed with gzip. Unpack it first"],
];

// UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
const BYTE_ORDER_MARKS: [mark: number[], encoding: string][] = [
  [[0xff, 0xfe, 0, 0], "utf-32le"],
  [[0, 0, 0xfe, 0xff], "utf-32be"],
  [[0xff, 0xfe], "utf-16le"],
  [[0xfe, 0xff], "utf-16be"],
  [[0xef, 0xbb, 0xbf], "utf-8"],
];

/** The names that Windows, Python and Java use, where `TextDecoder` has another. */
const ENCODING_NAMES: [pattern: RegExp, name: string][] = [
  [/^(cp|ms|windows)932$|^shiftjis$/, "shift_jis"],
  [/^(cp|ms|windows)936$/, "gbk"],
  [/^(cp|ms|windows)949$|^(uhc|euckr)$/, "euc-kr"],
  [/^(cp|ms|windows)950$/, "big5"],
  [/^(?:cp|windows)(874|125\d)$/, "windows-$1"],
  [/^latin(\d)$/, "latin$1"],
  [/^iso8859(\d+)$/, "iso-8859-$1"],
  [/^utf8(sig)?$/, "utf-8"],
  [/^utf(16|32)([lb]e)$/, "utf-$1$2"],
  [/^eucjp$/, "euc-jp"],
  [/^macroman$/, "macintosh"],
];

/**
 * Node's tables lack characters that browsers' have, such as the Hangul that Windows added to EUC-KR. It reads their
 * bytes as these, and reports no error. Found by comparing the two on every sequence of one or two bytes.
 */
const MISREADINGS: Record<string, RegExp | undefined> = {
  "euc-kr": /[\x80-\x9f\p{Co}]/u,
  "euc-jp": /[\x80-\x9f\p{Co}]/u,
  big5: /[\x80-\x9f\p{Co}]/u,
  gbk: /\p{Co}/u,
  "windows-874": /\p{Co}/u,
  "koi8-u": /[╝╬]/,
};

const SNIFFED_BYTES = 4096;
const NOT_ASCII = /\P{ASCII}+/gu;

function startsWith(bytes: Uint8Array, signature: number[]): boolean {
  return signature.every((byte, i) => bytes[i] === byte);
}

/** A book is mostly ASCII, so UTF-16 without a mark shows as a zero in every other byte. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const head = bytes.subarray(0, SNIFFED_BYTES);
  const zeros = [0, 0];
  head.forEach((byte, i) => (zeros[i % 2] += byte === 0 ? 1 : 0));
  if (Math.max(...zeros) <= head.length / 4) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

/** `TextDecoder` has no UTF-32. */
function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  let text = "";
  for (let at = 0; at < bytes.length; at += 4) text += String.fromCodePoint(view.getUint32(at, littleEndian));
  return text;
}

function standardName(encoding: string): string {
  const bare = encoding.toLowerCase().replace(/[\s_-]/g, "");
  const [pattern, name] = ENCODING_NAMES.find(([each]) => each.test(bare)) ?? [];
  return pattern ? bare.replace(pattern, name!) : encoding;
}

function decoderFor(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch {
    throw invalid("encoding", encoding, 'the name of an encoding, such as "windows-1250" or "shift_jis"');
  }
}

/** The text, unless the bytes break the encoding's rules. */
function decodeAs(bytes: Uint8Array, encoding: string): string | undefined {
  const decoder = /^utf-32[lb]e$/.test(encoding) ? undefined : decoderFor(encoding);
  try {
    // Unless it streams, Node reads Windows-1252 as Latin-1, and so loses the euro sign, dashes and curly quotes.
    if (!decoder) return decodeUtf32(bytes, encoding === "utf-32le");
    const text = decoder.decode(bytes, { stream: decoder.encoding !== "utf-8" }) + decoder.decode();
    // Node reads the Ctrl-Z that ends a DOS file as U+001C in Shift JIS and IBM866.
    // eslint-disable-next-line no-control-regex
    return MISREADINGS[decoder.encoding]?.test(text) ? undefined : text.replace(/\x1c$/, "\x1a");
  } catch {
    return undefined;
  }
}

/** Windows-1252, or UTF-8 into which an editor has put a few such bytes. */
function decodeLegacy(bytes: Uint8Array): string {
  const legacy = decodeAs(bytes, "windows-1252") ?? "";
  // The code page has one character for each byte, so a run of accents is at the same place in both.
  const asUtf8 = (run: string, at: number): string | undefined =>
    decodeAs(bytes.subarray(at, at + run.length), "utf-8");
  const runs = [...legacy.slice(0, SNIFFED_BYTES).matchAll(NOT_ASCII)];
  const mostlyUtf8 = 2 * runs.filter((run) => asUtf8(run[0], run.index)).length > runs.length;
  return mostlyUtf8 ? legacy.replace(NOT_ASCII, (run, at) => asUtf8(run, at) ?? run) : legacy;
}

/**
 * A file's text. A byte-order mark decides the encoding, then `encoding`, then the bytes themselves. A code page cannot
 * be told from its bytes, so the usual one is taken, and `assumed` names it. Messages call the file `what`.
 */
export function decodeText(
  bytes: Uint8Array,
  encoding?: string,
  what = "The book",
): { text: string; assumed?: string } {
  for (const [signature, complaint] of BINARY_FORMATS) {
    if (startsWith(bytes, signature)) throw new WasmonteError("invalid-book", `${what} is ${complaint}.`);
  }
  const known =
    BYTE_ORDER_MARKS.find(([mark]) => startsWith(bytes, mark))?.[1] ??
    (encoding && standardName(encoding)) ??
    unmarkedUtf16(bytes);
  const text = decodeAs(bytes, known ?? "utf-8");
  if (text !== undefined) return { text };
  if (known === undefined) return { text: decodeLegacy(bytes), assumed: "Windows-1252" };
  throw new WasmonteError(
    "invalid-book",
    `${what} is not valid ${known} text: it is damaged, in another encoding, or has characters that this runtime cannot decode. Save it as UTF-8.`,
  );
}

/** Text without the marks that editors put around it, and with one kind of line end. */
export function withPlainLines(text: string): string {
  return (
    text
      .replace(/^\ufeff+/, "")
      // DOS programs end a file with Ctrl-Z.
      // eslint-disable-next-line no-control-regex
      .replace(/\x1a$/, "")
      .replace(/\r{1,2}\n|\r/g, "\n")
      // Text that was copied from a chat or a wiki keeps its Markdown fence. The lines keep their numbers.
      .replace(/^```\w*(\n.*)\n```\s*$/s, "$1")
  );
}

/** How many lines end from `from` up to `to`. */
export function lineBreaks(text: string, from: number, to: number): number {
  // A slice keeps the search from running on to the end of a text that is all one line.
  const part = text.slice(from, to);
  let count = 0;
  for (let at = part.indexOf("\n"); at >= 0; at = part.indexOf("\n", at + 1)) count++;
  return count;
}
