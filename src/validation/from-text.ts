import type { FieldInfo } from "./fields.js";

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const TRUTHS = /* @__PURE__ */ new Map(Object.entries({ true: true, yes: true, false: false, no: false }));

/** The number that a programmer means by `0.05`, `1e6` or `1_000`. `Number` would also take `""` and `0x10`. */
export function plainNumber(text: string): number | undefined {
  const digits = text.replace(/(?<=\d)_(?=\d)/g, "");
  return DECIMAL.test(digits) ? Number(digits) : undefined;
}

/** A name without its letter case, spaces and punctuation: "Down And Out" and "down-and-out" are one name. */
export function bareName(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_'’\-‐-―]/g, "");
}

/** Whether the text starts as a JSON list or object does. */
export function opensJson(text: string): boolean {
  return /^[[{]/.test(text);
}

function json(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/**
 * The value that typed text stands for in a field. Text that fits none of the field's forms comes back as it is, for
 * the field's own check to refuse.
 */
export function fromText(
  text: string,
  { kinds, choices }: FieldInfo,
  readNumber: (text: string) => unknown = plainNumber,
): unknown {
  if (choices) {
    if (choices.includes(text)) return text;
    const name = bareName(text);
    const choice = choices.find((candidate) => bareName(candidate) === name);
    if (choice !== undefined) return choice;
  }
  if (kinds.includes("boolean") && TRUTHS.has(text.toLowerCase())) return TRUTHS.get(text.toLowerCase());
  if (kinds.some((kind) => kind === "list" || kind === "matrix" || kind === "object") && opensJson(text)) {
    return json(text) ?? text;
  }
  return (kinds.includes("number") || kinds.includes("integer") ? readNumber(text) : undefined) ?? text;
}
