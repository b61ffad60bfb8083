import { show, WasmonteError } from "../errors.js";

export interface Token {
  kind: "number" | "name" | "symbol" | "end";
  /** In its standard spelling. */
  text: string;
  /** Its index in the source. */
  start: number;
}

const NAME = "[\\p{L}_][\\p{L}\\d_]*";
/** The point of `1..40` is not the first number's. */
const NUMBER = "(?:\\d+(?:\\.(?!\\.)\\d*)?|\\.\\d+)(?:[eE][-+−]?\\d+)?";
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
/** Word processors leave zero-width spaces behind. */
const BLANKS = "[\\s\\u200b]*";
const TOKEN = /* @__PURE__ */ new RegExp(
  `(${BLANKS})(?:(${NUMBER})|(${NAME})|(⁻?[${SUPERSCRIPTS}]+)|(\\*\\*|\\.\\.|[<>=!]=|&&|\\|\\||.)|$)`,
  "suy",
);
const WHOLE_NAME = /* @__PURE__ */ new RegExp(`^${NAME}$`, "u");
const WORD_OPERATORS = ["and", "or", "not"];

/** What other languages and typeset text write for our symbols. */
const SPELLINGS: Readonly<Record<string, string>> = {
  "**": "^",
  "&&": "and",
  "||": "or",
  "−": "-",
  "–": "-",
  "×": "*",
  "·": "*",
  "⋅": "*",
  "∗": "*",
  "÷": "/",
  "≤": "<=",
  "≥": ">=",
  "≠": "!=",
};

/** Whether an expression can refer to something by this name. */
export function isName(text: string): boolean {
  return WHOLE_NAME.test(text) && !WORD_OPERATORS.includes(text);
}

/** The error for a mistake at index `start` of `source`. Positions in messages count from 1. */
export function mistake(source: string, start: number, field: string, problem: string, remedy = ""): WasmonteError {
  const place = start < source.length ? `at position ${start + 1}` : "at the end";
  const near =
    source.length > 60 ? `, near ${show(source.slice(Math.max(0, start - 20), start + 20))}` : ` of ${show(source)}`;
  return new WasmonteError("invalid-expression", `${field}: ${problem} ${place}${near}.${remedy}`, { field });
}

/** Cuts text into tokens. Any stray character is a symbol, which the parser then refuses. */
export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  for (TOKEN.lastIndex = 0; ;) {
    const match = TOKEN.exec(source) as RegExpExecArray;
    const [, blanks, numeral, name, superscript, symbol] = match;
    const start = match.index + blanks.length;
    if (numeral) tokens.push({ kind: "number", text: numeral.replace("−", "-"), start });
    else if (name) tokens.push({ kind: WORD_OPERATORS.includes(name) ? "symbol" : "name", text: name, start });
    else if (symbol) tokens.push({ kind: "symbol", text: SPELLINGS[symbol] ?? symbol, start });
    else if (superscript) {
      const text = [...superscript].map((digit) => (digit === "⁻" ? "-" : SUPERSCRIPTS.indexOf(digit))).join("");
      tokens.push({ kind: "symbol", text: "^", start }, { kind: "number", text, start });
    } else return [...tokens, { kind: "end", text: "", start }];
  }
}
