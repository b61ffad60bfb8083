import { fileIdentity } from "../executors/files/same-file.node.js";
import { type Command, flagName, usageError } from "./command.js";

const [STANDARD_INPUT, STANDARD_OUTPUT] = [0, 1];

/** Refuses a command line on which a file that is written is also read, or is written twice. Every operand is an input. */
export function checkFiles(command: Command, values: Record<string, unknown>, operands: string[]): void {
  const named = (role: "input" | "output"): [name: string, path: string][] =>
    Object.entries(command.flags).flatMap(([name, { file }]) =>
      file === role ? [values[name] ?? []].flat().map((path): [string, string] => [flagName(name), String(path)]) : [],
    );
  const operandName = (i: number): string => `the ${command.operands![i].replace(/\W/g, "").toLowerCase()} itself`;
  const inputs = [
    ...operands.map((path, i) => [operandName(i), path]),
    ...named("input").map(([flag, path]) => [`the file of ${flag}`, path]),
  ];
  if (inputs.filter(([, path]) => path === "-").length > 1)
    throw usageError("Only one input can be standard input, -.");

  const uses = new Map(inputs.map(([name, path]) => [fileIdentity(path === "-" ? STANDARD_INPUT : path), name]));
  const outputs = named("output").filter(([flag, path]) => path !== "-" || !flag.endsWith("-out"));
  const printed = (values.out ?? "-") === "-" ? [["Standard output", STANDARD_OUTPUT] as const] : [];
  for (const [name, file] of [...outputs, ...printed]) {
    const identity = fileIdentity(file);
    if (identity !== undefined && uses.has(identity)) {
      throw usageError(`${name} names ${uses.get(identity)}, which it would overwrite. Choose another file.`);
    }
    uses.set(identity, `the file of ${name}`);
  }
}
