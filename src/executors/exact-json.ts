// JSON that keeps every bit. What JSON would lose becomes a string that starts with a mark:
// "~NaN", "~-0", "~Infinity", "~:<base64 of a Float64Array>", and "~~..." for a string that had the mark already.
import { platform } from "#platform";
import { show, WasmonteError } from "../errors.js";

const MARK = "~";
const ARRAY = "~:";

function isPlain(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  return Array.isArray(value) || prototype === null || Object.getPrototypeOf(prototype) === null;
}

function toText(key: string, value: unknown): unknown {
  if (typeof value === "number") {
    return Object.is(value, -0) ? `${MARK}-0` : Number.isFinite(value) ? value : MARK + value;
  }
  if (typeof value === "string") return value.startsWith(MARK) ? MARK + value : value;
  if (value === undefined || value === null || typeof value === "boolean") return value;
  if (typeof value === "object" && isPlain(value)) return value;
  if (value instanceof Float64Array) {
    return ARRAY + platform.toBase64(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  }
  const what = typeof value === "object" ? `a ${value.constructor.name}` : show(value);
  const message = `${key ? show(key) : "The value"} is ${what}, but only numbers, strings, booleans, null, lists, plain objects and Float64Arrays can leave this thread.`;
  throw new WasmonteError("not-serializable", message);
}

function fromText(_key: string, value: unknown): unknown {
  if (typeof value !== "string" || !value.startsWith(MARK)) return value;
  if (value.startsWith(ARRAY)) return new Float64Array(platform.fromBase64(value.slice(ARRAY.length)).buffer);
  return value[1] === MARK ? value.slice(1) : Number(value.slice(1));
}

export function encode(data: unknown): string {
  return JSON.stringify(data ?? null, toText);
}

export function decode(text: string): unknown {
  return JSON.parse(text, fromText);
}
