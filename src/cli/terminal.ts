// Text on its way to a person's terminal.
import { withoutPasswords } from "../errors.js";

/** Control characters, which a terminal obeys, and the marks that break a line or reorder its letters. */
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** A user's text with each such character as its escape, such as `\u001b`. Inside a JSON string that changes no meaning. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** `printable`, for text whose line breaks are the program's own. */
export function printableLines(text: string): string {
  return /[^\n -~]/.test(text) ? text.split("\n").map(printable).join("\n") : text;
}

/** Writes one line to standard error, where it stays out of the results. */
export function notify(message: string): void {
  console.error("%s", printable(withoutPasswords(message)));
}
