import { type Token, tokenize } from "../expression/tokens.js";

/** The token that ends a statement. */
export const LINE_END = "\n";

/** A line that ends in one of these is complete. After any other symbol, such as `+` or `,`, it goes on. */
const CLOSERS = [")", "]", "}"];

/** Cuts a script into tokens, without its comments. With `hidden`, a name may start with `$`. */
export function tokenizeScript(source: string, hidden: boolean): Token[] {
  const plain = source.replace(/\/\/[^\r\n]*/g, (comment) => " ".repeat(comment.length));
  const tokens: Token[] = [];
  let depth = 0;
  for (const token of tokenize(hidden ? plain.replaceAll("$", "_") : plain)) {
    const last = tokens.at(-1);
    if (last && depth === 0 && (last.kind !== "symbol" || CLOSERS.includes(last.text))) {
      const gap = plain.slice(last.start, token.start).search(/[\r\n]/);
      if (gap >= 0) tokens.push({ kind: "symbol", text: LINE_END, start: last.start + gap });
    }
    if (token.text === "(" || token.text === "[") depth++;
    if (token.text === ")" || token.text === "]") depth = Math.max(depth - 1, 0);
    if (token.kind === "name") token.text = plain.slice(token.start, token.start + token.text.length);
    tokens.push(token);
  }
  return tokens;
}
