// The identity of a job: a hash of its options as the user gave them, so that no default has a part in it. The order of
// an object's fields, fields that are undefined, and the kind of array that holds a list make no difference.
//
// The text is hashed in pieces, as a tree (Merkle 1987). So a book is never one long string, and a model that many
// trades share is read once. The sizes below are part of the checkpoint's format.
import { platform } from "#platform";

/** A list or an object with a longer text is replaced by its hash. */
const LONGEST_INLINE = 1024;
const LONGEST_PIECE = 1 << 16;
/** Stands in a text for a hash that is on its way. */
const PLACEHOLDER = /* @__PURE__ */ "#".repeat(64);

/** Some text, and the hashes that its placeholders stand for. */
class Piece {
  text = "";
  hashes: Promise<string>[] = [];

  append(text: string, hashes?: readonly Promise<string>[]): void {
    this.text += text;
    if (hashes?.length) this.hashes.push(...hashes);
    if (this.text.length > LONGEST_PIECE) this.seal();
  }

  /** Replaces all so far by its hash, and returns that. */
  seal(): Promise<string> {
    const hash = Promise.all([platform.sha256(this.text), ...this.hashes]).then((all) => platform.sha256(all.join("")));
    [this.text, this.hashes] = [PLACEHOLDER, [hash]];
    return hash;
  }
}

/** An option may be inherited, or be a getter of its class. */
function fieldNames(object: object): string[] {
  let names = Object.keys(object);
  for (
    let owner = Object.getPrototypeOf(object);
    owner && Object.getPrototypeOf(owner);
    owner = Object.getPrototypeOf(owner)
  ) {
    names = [...new Set([...names, ...Object.getOwnPropertyNames(owner)])];
  }
  return names.sort();
}

export class Fingerprint {
  private readonly root = new Piece();
  private readonly sealed = new WeakMap<object, Piece>();
  /** The objects that are being written, which a circular one would come back to. */
  private readonly open: object[] = [];

  /** Reads `part` at once, so it may be changed afterwards. */
  add(part: unknown): void {
    this.write(this.root, part, "\n");
  }

  /** In hexadecimal. */
  digest(): Promise<string> {
    return this.root.seal();
  }

  private write(into: Piece, value: unknown, after: string): void {
    if (typeof value === "string") return into.append(JSON.stringify(value) + after);
    if (typeof value !== "object" || value === null)
      return into.append(`${typeof value === "function" ? null : String(value ?? null)}${after}`);
    if (this.open.includes(value)) return into.append(`circular${after}`);
    const piece = this.sealed.get(value) ?? this.pieceOf(value);
    into.append(piece.text + after, piece.hashes);
  }

  private pieceOf(object: object): Piece {
    const piece = new Piece();
    this.open.push(object);
    const { toJSON } = object as { toJSON?: unknown };
    if (Array.isArray(object) || (ArrayBuffer.isView(object) && Symbol.iterator in object)) {
      piece.append("[");
      for (const item of object as Iterable<unknown>) this.write(piece, item, ",");
      piece.append("]");
    } else if (typeof toJSON === "function") {
      this.write(piece, toJSON.call(object), "");
    } else {
      piece.append("{");
      for (const name of fieldNames(object)) {
        const value = (object as Record<string, unknown>)[name];
        if (value === undefined || typeof value === "function") continue;
        piece.append(`${JSON.stringify(name)}:`);
        this.write(piece, value, ",");
      }
      piece.append("}");
    }
    this.open.pop();
    if (piece.text.length > LONGEST_INLINE) void piece.seal();
    if (piece.hashes.length > 0) this.sealed.set(object, piece);
    return piece;
  }
}
