/** What went wrong, in a form that programs can rely on. */
export type ErrorCode =
  | "invalid-argument"
  | "unknown-field"
  | "limit-exceeded"
  | "invalid-state"
  | "invalid-expression"
  | "invalid-density"
  | "invalid-matrix"
  | "invalid-book"
  | "invalid-checkpoint"
  | "stream-exhausted"
  | "stuck-source"
  | "not-finite"
  | "not-serializable"
  | "unsupported"
  | "aborted"
  | "worker-failed"
  | "module-failed"
  | "queue-failed"
  | "io-failed";

const BRAND = /* @__PURE__ */ Symbol.for("wasmonte.error");

/** Every error that the library throws. The message names the field, the value it got and what would be accepted. */
export class WasmonteError extends Error {
  override readonly name = "WasmonteError";
  readonly code: ErrorCode;
  /** The path of the field at fault, such as `"model.volatility"`, where there is one. */
  readonly field: string | undefined;

  constructor(code: ErrorCode, message: string, details: { field?: string; cause?: unknown } = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.code = code;
    this.field = details.field;
    Object.defineProperty(this, BRAND, { value: true });
  }

  /** A worker holds a second copy of the library, and its errors are these errors too. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return typeof value === "object" && value !== null && BRAND in value;
  }
}

const LONGEST_SHOWN = 60;
/** A message gives only the length of a longer list. */
export const LONGEST_LIST_SHOWN = 6;

/** Text with the user and password of any URL in it hidden, as when one is typed in the wrong place. */
export function withoutPasswords(text: string): string {
  return text.replace(/(?<=:\/\/)(?!\[user:)[^\s/:]{0,99}:(?!\d+\/)\S{0,999}@/g, "…@");
}

/** A user's value as a message shows it: short, and on one line. */
export function show(value: unknown, depth = 0): string {
  if (typeof value === "string") {
    const text = withoutPasswords(value.slice(0, 20 * LONGEST_SHOWN));
    return JSON.stringify(text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text);
  }
  if (Array.isArray(value)) {
    if (value.length > LONGEST_LIST_SHOWN || depth > 1) return `a list of ${value.length}`;
    return `[${value.map((item) => show(item, depth + 1)).join(", ")}]`;
  }
  if (typeof value === "function") return "a function";
  if (ArrayBuffer.isView(value)) return `a ${value.constructor.name}`;
  if (typeof value === "object" && value !== null) return "an object";
  return typeof value === "bigint" ? `${value}n` : String(value);
}

/** The error for one bad value: "`field` must be `expected`, but got `value`." */
export function invalid(
  field: string,
  value: unknown,
  expected: string,
  code: ErrorCode = "invalid-argument",
): WasmonteError {
  return new WasmonteError(code, `${field} must be ${expected}, but got ${show(value)}.`, { field });
}
