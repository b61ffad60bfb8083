// Objects as a shell lets one type them: `x=normal, y=gamma(shape=2)`. Each may also be written as JSON.
import { invalid, show } from "../errors.js";
import { isRecord } from "../validation/fields.js";
import { fromText } from "../validation/from-text.js";
import { usageError } from "./command.js";

/** The name stops at an `=` that is no part of a comparison. */
const PAIR = /^([^=<>!()[\]{}]+)=(?!=)(.*)$/s;
const LAW = /^([\w-]+)\s*(?:\((.*)\))?$/s;

/** The parts between the commas that are outside all brackets. */
export function splitEntries(text: string): string[] {
  const entries = [""];
  let depth = 0;
  for (const character of text) {
    if ("([{".includes(character)) depth++;
    if (")]}".includes(character)) depth--;
    if (character === "," && depth === 0) entries.push("");
    else entries[entries.length - 1] += character;
  }
  return entries.map((entry) => entry.trim());
}

function readPlain(text: string): unknown {
  return fromText(text, { kinds: ["number", "boolean", "object"], expected: "" });
}

/** `a=…,b=…`, with each value read by `readValue`. Messages show `example`. */
export function readNamed(
  text: string,
  flag: string,
  example: string,
  readValue: (text: string, flag: string) => unknown,
): Record<string, unknown> {
  const json = readPlain(text.trim());
  if (isRecord(json)) return json;
  const named = new Map<string, unknown>();
  for (const entry of splitEntries(text)) {
    const [name, value] = (PAIR.exec(entry) ?? []).slice(1).map((part) => part.trim());
    if (!value) throw invalid(flag, text, `written as ${example}, or as a JSON object`);
    if (named.has(name)) throw usageError(`${flag} names ${show(name)} twice. Rename one, or leave it out.`);
    named.set(name, readValue(value, flag));
  }
  return Object.fromEntries(named);
}

/** `shape=2.5,method=polar`. */
export function readPairs(text: string, flag: string, example = "a=1,b=2"): Record<string, unknown> {
  return readNamed(text, flag, example, readPlain);
}

/** `x=[0,1],y=[0,2]`. */
export function readRanges(text: string, flag: string): Record<string, unknown> {
  // Not JSON's numbers, which would refuse .5.
  const readRange = (range: string): unknown =>
    /^\[.*\]$/s.test(range) ? splitEntries(range.slice(1, -1)).map(readPlain) : range;
  return readNamed(text, flag, "x=[0,1],y=[0,2]", readRange);
}

/** `normal`, or `gamma(shape=2)`. */
export function readLaw(text: string, flag: string): Record<string, unknown> {
  const json = readPlain(text.trim());
  if (isRecord(json)) return json;
  const [, type, options = ""] = LAW.exec(text.trim()) ?? [];
  if (type === undefined)
    throw invalid(flag, text, "a distribution written as gamma(shape=2,scale=1), or as a JSON object");
  if (options.trim() === "") return { type };
  return { ...readPairs(options, `The options of ${type} in ${flag}`, "name=value"), type };
}

/** `x=normal,y=gamma(shape=2)`. */
export function readLaws(text: string, flag: string): Record<string, unknown> {
  return readNamed(text, flag, "x=normal,y=gamma(shape=2)", readLaw);
}

/** One expression, or `sum=x+y,larger=max(x,y)`. */
export function readFormulas(text: string, flag: string): unknown {
  const isLone = splitEntries(text).length === 1 && !PAIR.test(text) && !text.trim().startsWith("{");
  return isLone ? text : readNamed(text, flag, "x+y, or sum=x+y,larger=max(x,y) for several", (formula) => formula);
}
