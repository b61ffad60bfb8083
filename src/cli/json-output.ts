// Indented JSON in pieces, so that a long list is never one string.
import { printableLines } from "./terminal.js";

/** `JSON.stringify` escapes only the first 32 of the characters that a terminal obeys. */
function whole(value: unknown, indent: string): string {
  return printableLines(JSON.stringify(value, null, 2) ?? "null").replaceAll("\n", indent);
}

function* pieces(value: unknown, indent: string): Generator<string> {
  if (typeof value !== "object" || value === null) return yield whole(value, indent);
  const inner = `${indent}  `;
  const [opener, closer] = Symbol.iterator in value ? "[]" : "{}";
  let before = opener;
  if (Symbol.iterator in value) {
    for (const item of value as Iterable<unknown>) {
      yield before + inner;
      // The items of a list that is made as it is read are many and small.
      if (Array.isArray(value)) yield* pieces(item, inner);
      else yield whole(item, inner);
      before = ",";
    }
  } else {
    for (const [name, field] of Object.entries(value)) {
      if (field === undefined) continue;
      yield `${before}${inner}${whole(name, "")}: `;
      yield* pieces(field, inner);
      before = ",";
    }
  }
  yield before === opener ? opener + closer : indent + closer;
}

/** What `JSON.stringify(result, null, 2)` gives, but a typed array or any other iterable is a list. */
export function* jsonPieces(result: object): Generator<string> {
  yield* pieces(result, "\n");
  yield "\n";
}
