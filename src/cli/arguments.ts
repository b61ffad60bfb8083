import { parseArgs } from "node:util";
import { show, WasmonteError } from "../errors.js";
import type { Field } from "../validation/fields.js";
import { fromText } from "../validation/from-text.js";
import { parseValue } from "../validation/parse.js";
import { nearestName } from "../validation/suggest.js";
import { type Command, flagName, type Flags, isSwitch, usageError } from "./command.js";
import { splitEntries } from "./notation.js";

function unknownFlag(typed: string, flags: Flags): WasmonteError {
  const known = Object.keys(flags).map((name) => flagName(name).slice(2));
  const nearest = nearestName(typed.replace(/^-+/, ""), known);
  const remedy = nearest === undefined ? "Use --help to list the options." : `Did you mean --${nearest}?`;
  return new WasmonteError("unknown-field", `${show(typed)} is not an option. ${remedy}`);
}

/** The value that a flag's text stands for, before the field's check. */
export function flagValue(field: Field<unknown>, text: string): unknown {
  const value = fromText(text, field.info);
  if (field.accepts(value)) return value;
  // Digits may be meant as text, as in a seed past 2^53.
  if (/^\d+$/.test(text) && field.accepts(text)) return text;
  if (typeof value === "object" || !field.info.kinds.includes("list")) return value;
  // A shell makes JSON awkward, so a list may also be written with bare commas.
  const items = splitEntries(text).map((item) => fromText(item, { ...field.info, kinds: ["number"] }));
  return typeof value === "string" || field.accepts(items) ? items : value;
}

function checkOperands(operands: string[], names: readonly string[]): void {
  const missing = names[operands.length];
  if (missing !== undefined && !missing.startsWith("[")) throw usageError(`${missing} is missing. See --help.`);
  if (operands.length > names.length) throw usageError(`Did not expect ${show(operands[names.length])}. See --help.`);
}

/** Reads and checks a command's arguments. */
export function parseArguments(
  { flags, operands: operandNames = [] }: Command,
  args: string[],
): { values: Record<string, unknown>; operands: string[] } {
  const apiNames = new Map(Object.keys(flags).map((name) => [flagName(name), name]));
  const options = Object.fromEntries(
    [...apiNames].map(([typed, name]) => [
      typed.slice(2),
      { type: isSwitch(flags[name]) ? "boolean" : "string" } as const,
    ]),
  );
  // Strict parsing would refuse a negative value, and suggests nothing for a misspelt flag.
  const { tokens, positionals } = parseArgs({ args, options, strict: false, tokens: true });

  const values: Record<string, unknown> = {};
  const entries: Record<string, string[]> = {};
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const name = apiNames.get(token.rawName);
    if (name === undefined) throw unknownFlag(token.rawName, flags);
    const flag = flags[name];
    const text = token.value ?? (isSwitch(flag) ? "true" : undefined);
    if (text === undefined || (!token.inlineValue && text.startsWith("--"))) {
      throw usageError(`${token.rawName} needs a value: ${flag.field.info.expected}.`);
    }
    // Named entries add up. Any other flag that is given again replaces its earlier value.
    entries[name] = flag.field.info.kinds.includes("object") ? [...(entries[name] ?? []), text] : [text];
    const value = flag.read ? flag.read(entries[name].join(), token.rawName) : flagValue(flag.field, text);
    values[name] = parseValue(flag.field, value, token.rawName);
  }
  for (const [name, flag] of Object.entries(flags)) {
    if (name in values) continue;
    if (flag.required || flag.default !== undefined)
      values[name] = parseValue(flag.field, flag.default, flagName(name));
  }
  checkOperands(positionals, operandNames);
  return { values, operands: positionals };
}
