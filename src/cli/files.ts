// The files that a command line names.
import { open } from "node:fs/promises";
import { WasmonteError } from "../errors.js";
import { ioFailure } from "../executors/files/io-failure.node.js";
import { fileIdentity } from "../executors/files/same-file.node.js";
import { MAX_FILE_BYTES, oversizeError } from "../finance/book/decode.js";
import { type Command, flagName, usageError } from "./command.js";

const [STANDARD_INPUT, STANDARD_OUTPUT] = [0, 1];

/** What messages call a file. */
export function inputName(path: string): string {
  return path === "-" ? "Standard input" : path;
}

async function readStream(stream: AsyncIterable<Buffer>, name: string): Promise<Uint8Array> {
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of stream) {
    if ((size += piece.length) > MAX_FILE_BYTES) throw oversizeError(name);
    pieces.push(piece);
  }
  return Buffer.concat(pieces);
}

async function readPath(path: string): Promise<Uint8Array> {
  const file = await open(path);
  try {
    const stats = await file.stat();
    if (stats.size > MAX_FILE_BYTES) throw oversizeError(path);
    // A pipe or a device does not know its size.
    return await (stats.isFile() ? file.readFile() : readStream(file.createReadStream({ autoClose: false }), path));
  } finally {
    await file.close();
  }
}

/** The bytes of a file, or of standard input for `-`. One past the limit is refused without being read whole. */
export async function readInput(path: string): Promise<Uint8Array> {
  try {
    return await (path === "-" ? readStream(process.stdin, inputName(path)) : readPath(path));
  } catch (cause) {
    if (cause instanceof WasmonteError) throw cause;
    throw ioFailure(`read ${path === "-" ? "standard input" : path}`, cause);
  }
}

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
  const outputs = named("output").filter(([flag, path]) => flag !== "--out" || path !== "-");
  const printed = (values.out ?? "-") === "-" ? [["Standard output", STANDARD_OUTPUT] as const] : [];
  for (const [name, file] of [...outputs, ...printed]) {
    const identity = fileIdentity(file);
    if (identity !== undefined && uses.has(identity)) {
      throw usageError(`${name} names ${uses.get(identity)}, which it would overwrite. Choose another file.`);
    }
    uses.set(identity, `the file of ${name}`);
  }
}
