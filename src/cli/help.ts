import { wrapped } from "../samplers/codegen/text.js";
import type { FieldKind } from "../validation/fields.js";
import { type Command, type Flag, flagName, isSwitch } from "./command.js";

const WIDTH = 100;
const PLACEHOLDERS: Record<FieldKind, string> = {
  number: "X",
  integer: "N",
  boolean: "",
  choice: "NAME",
  text: "TEXT",
  list: "A,B",
  matrix: "JSON",
  object: "JSON",
};

function definitions(rows: [term: string, meaning: string][]): string {
  const indent = Math.max(...rows.map(([term]) => term.length)) + 4;
  return rows
    .map(
      ([term, meaning]) => `  ${term}`.padEnd(indent) + wrapped(meaning, WIDTH - indent).join("\n".padEnd(indent + 1)),
    )
    .join("\n");
}

function flagRow([name, flag]: [string, Flag]): [string, string] {
  const { kinds, choices } = flag.field.info;
  const placeholder = flag.placeholder ?? PLACEHOLDERS[kinds.find((kind) => kind !== "boolean") ?? "boolean"];
  // A switch takes a value only after "=", as the next argument may be an operand.
  const value = isSwitch(flag) ? placeholder && `[=${placeholder}]` : ` ${placeholder}`;
  const fallback = flag.default ?? flag.libraryDefault;
  const sentences = [
    flag.help,
    // Names that stand in for a number are not all that the flag takes.
    choices && !kinds.includes("number") && `Choices: ${choices.join(", ")}.`,
    fallback !== undefined && String(fallback) !== "" && fallback !== false && `Default: ${String(fallback)}.`,
    flag.required && "Required.",
  ];
  return [flagName(name) + value, sentences.filter(Boolean).join(" ")];
}

export function commandHelp(name: string, { summary, operands = [], flags, examples }: Command): string {
  const sections = [
    `Usage: ${["wasmonte", name, ...operands, "[options]"].join(" ")}`,
    wrapped(summary, WIDTH).join("\n"),
    `Options:\n${definitions([...Object.entries(flags).map(flagRow), ["--help", "Print this text."]])}`,
  ];
  if (examples) sections.push(`Examples:\n${examples.map((example) => `  ${example}`).join("\n")}`);
  return `${sections.join("\n\n")}\n`;
}

export function overview(commands: [name: string, command: Command][]): string {
  const sections = [
    "Usage: wasmonte COMMAND [options]",
    `Commands:\n${definitions(commands.map(([name, { summary }]) => [name, summary]))}`,
    "Use wasmonte COMMAND --help for a command's options, and wasmonte --version for the version.",
  ];
  return `${sections.join("\n\n")}\n`;
}
