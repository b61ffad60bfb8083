// JSON text, cut into values without parsing them, so that a large book is never all objects at once.
import { show, WasmonteError } from "../../errors.js";
import { lineBreaks } from "./decode.js";

/** A stretch of the text, from `start` up to `end`. */
export interface JsonSpan {
  start: number;
  end: number;
}

// eslint-disable-next-line no-control-regex
const STRING = /"[^"\\\0-\x1f]*(?:\\(?:["\\/bfnrt]|u[\da-fA-F]{4})[^"\\\0-\x1f]*)*"/.source;
const SCALAR = /(?:-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null)(?![\w.])/.source;
const TOKEN = new RegExp(`${STRING}|${SCALAR}|[[\\]{}:,]`, "y");
const NOT_SPACE = /[^ \t\n\r]|$/g;
/** Everything up to the next bracket that is outside a string. The bound keeps the engine's stack small. */
const TO_BRACKET = /[^"[\]{}]*(?:"[^"\\]*(?:\\.[^"\\]*)*"[^"[\]{}]*){0,1000}/y;
/** A double would round these digits, which name something and count nothing. */
const LONG_NAME = /(?<!\\)("[\w ]*(?:id|seed)"\s*:\s*)(\d{16,})(?=\s*[,}])/gi;

/** What may come next, as the first characters of tokens. "0" stands for any scalar. */
const EXPECTED = {
  value: ['"0[{', "a value"],
  firstItem: ['"0[{]', 'a value or "]"'],
  key: ['"', "a name in double quotes"],
  firstKey: ['"}', 'a name in double quotes or "}"'],
  colon: [":", '":"'],
  "[": [",]", '"," or "]"'],
  "{": [",}", '"," or "}"'],
} as const;

export class JsonText {
  private readonly counted = { offset: 0, line: 1 };

  /** Messages call the text `name`. */
  constructor(
    private readonly text: string,
    private readonly name: string,
  ) {}

  /** The values at the top: one, or with JSON Lines several. */
  *roots(): Generator<JsonSpan> {
    for (let at = this.skipSpace(0); at < this.text.length;) {
      const span = this.valueAt(at);
      yield span;
      at = this.skipSpace(span.end);
    }
  }

  /** The first character of a value, which tells its type. */
  opener({ start }: JsonSpan): string {
    return this.text[start];
  }

  /** The items of a list, or the names and values of an object in turn. */
  *parts(span: JsonSpan): Generator<JsonSpan> {
    const isObject = this.opener(span) === "{";
    const last = span.end - 1;
    if (this.text[last] !== (isObject ? "}" : "]")) throw this.syntaxError();
    let at = this.skipSpace(span.start + 1);
    for (let isName = isObject, more = at < last; more; isName = isObject && !isName) {
      if (isName && this.text[at] !== '"') throw this.syntaxError();
      const part = this.valueAt(at);
      yield part;
      at = this.skipSpace(part.end);
      more = at < last || isName;
      if (more && this.text[at] !== (isName ? ":" : ",")) throw this.syntaxError();
      at = this.skipSpace(at + 1);
    }
  }

  /** Parses one value, or all the text, with null in place of `skipped`. A long id or seed becomes a string of its digits. */
  parse({ start, end }: JsonSpan = { start: 0, end: this.text.length }, skipped?: JsonSpan): unknown {
    const { text } = this;
    const source = skipped
      ? `${text.slice(start, skipped.start)}null${text.slice(skipped.end, end)}`
      : text.slice(start, end);
    const keepDigits = (whole: string, name: string, digits: string): string =>
      Number.isSafeInteger(Number(digits)) ? whole : `${name}"${digits}"`;
    try {
      return JSON.parse(/:\s*\d{16}/.test(source) ? source.replace(LONG_NAME, keepDigits) : source);
    } catch {
      throw this.syntaxError(start);
    }
  }

  /** The line of an offset, from 1. It is quick for offsets that rise. */
  lineAt(offset: number): number {
    const { counted } = this;
    if (offset < counted.offset) Object.assign(counted, { offset: 0, line: 1 });
    counted.line += lineBreaks(this.text, counted.offset, offset);
    counted.offset = offset;
    return counted.line;
  }

  private skipSpace(from: number): number {
    NOT_SPACE.lastIndex = from;
    return NOT_SPACE.exec(this.text)?.index ?? this.text.length;
  }

  private tokenAt(at: number): string | undefined {
    TOKEN.lastIndex = at;
    return TOKEN.exec(this.text)?.[0];
  }

  /** Matches brackets, and leaves what is between them for `parse` to check. */
  private valueAt(start: number): JsonSpan {
    const { text } = this;
    const token = this.tokenAt(start);
    if (token === undefined || "]}:,".includes(token)) throw this.syntaxError();
    let end = start + token.length;
    for (let depth = "[{".includes(token) ? 1 : 0; depth > 0;) {
      TO_BRACKET.lastIndex = end;
      TO_BRACKET.test(text);
      const next = text[TO_BRACKET.lastIndex];
      if (next === undefined || (next === '"' && TO_BRACKET.lastIndex === end)) throw this.syntaxError();
      end = TO_BRACKET.lastIndex + (next === '"' ? 0 : 1);
      if (next !== '"') depth += next === "[" || next === "{" ? 1 : -1;
    }
    return { start, end };
  }

  /** Finds the first mistake from a value's start on. Some engines give no position with theirs. */
  private syntaxError(from?: number): WasmonteError {
    const open: ("[" | "{")[] = [];
    let state: keyof typeof EXPECTED = "value";
    let at = this.skipSpace(from ?? 0);
    for (let token; (token = this.tokenAt(at));) {
      const first = /["[\]{}:,]/.test(token[0]) ? token[0] : "0";
      if (!EXPECTED[state][0].includes(first)) break;
      at = this.skipSpace(at + token.length);
      if (first === "]" || first === "}") open.pop();
      if (first === "[" || first === "{") state = (open.push(first), first === "[" ? "firstItem" : "firstKey");
      else if (first === ":") state = "value";
      else if (first === ",") state = open.at(-1) === "[" ? "value" : "key";
      else if (first === '"' && (state === "key" || state === "firstKey")) state = "colon";
      else if (open.length > 0 || from === undefined) state = open.at(-1) ?? "value";
      else return this.mistake(at, "the end");
    }
    return this.mistake(at, EXPECTED[state][1]);
  }

  private mistake(at: number, expected: string): WasmonteError {
    const found = /^(?:[-\w.]+|"[^\n]*|.)/.exec(this.text.slice(at, at + 40))?.[0];
    const place = `line ${this.lineAt(at)}, column ${at - this.text.lastIndexOf("\n", at - 1)}`;
    const what = found === undefined ? `it ends at ${place}` : `${place} has ${show(found)}`;
    return new WasmonteError("invalid-book", `${this.name} is not valid JSON: ${what}, where ${expected} should be.`);
  }
}
