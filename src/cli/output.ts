// Where a command's results go: standard output, a device, or a file that appears whole or not at all.
import { open, stat } from "node:fs/promises";
import { extname } from "node:path";
import { isatty } from "node:tty";
import { AtomicFile, type Draft } from "../executors/files/atomic-file.node.js";
import { ioFailure } from "../executors/files/io-failure.node.js";
import { fileIdentity } from "../executors/files/same-file.node.js";
import { text } from "../validation/fields.js";
import { type Flag, usageError } from "./command.js";

/** Resolves once the data is written, so a slow reader slows the writer, and a buffer may then be reused. */
export type Write = (data: string | Uint8Array) => Promise<void>;

type Producer<T> = (write: Write, isTerminal: boolean) => Promise<T>;

/** Standard output was closed by a reader that has seen enough, such as `head`. The command ends quietly. */
export class ReaderLeft extends Error {}

export const outFlag = {
  field: text(),
  placeholder: "FILE",
  file: "output",
  help: "Write to this file, which is replaced only once the output is whole.",
} satisfies Flag;

const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const SPREADSHEET = /^\.(xls[xmb]?|ods|numbers)$/i;
const STANDARD_OUTPUT = 1;

function ignore(): void {}

/** Writes to standard output. */
export const print: Write = (data) =>
  new Promise((resolve, reject) => {
    // The callback hears of a failure. Unheard, the event that repeats it would end the process.
    process.stdout.off("error", ignore).on("error", ignore);
    process.stdout.write(data, (error?: NodeJS.ErrnoException | null) => {
      if (!error) return resolve();
      const left = error.code === "EPIPE" || error.code === "ECONNRESET";
      reject(left ? new ReaderLeft() : ioFailure("write to standard output", error));
    });
  });

/** Calls `tidy` if the process ends, or else when the function returned is called. */
function tidyOnEnd(tidy: () => void): () => void {
  const finish = (): void => {
    process.off("exit", tidy);
    for (const signal of ENDING_SIGNALS) process.off(signal, onSignal);
    tidy();
  };
  const onSignal = (signal: NodeJS.Signals): void => {
    finish();
    process.kill(process.pid, signal);
  };
  process.on("exit", tidy);
  for (const signal of ENDING_SIGNALS) process.on(signal, onSignal);
  return finish;
}

/** A device or a named pipe cannot be replaced. */
async function writeInPlace<T>(path: string, produce: Producer<T>, fail: (cause: unknown) => never): Promise<T> {
  const file = await open(path, "w").catch(fail);
  try {
    return await produce((data) => file.writeFile(data).catch(fail), isatty(file.fd));
  } finally {
    await file.close().catch(ignore);
  }
}

async function replaceFile<T>(path: string, produce: Producer<T>, fail: (cause: unknown) => never): Promise<T> {
  const file = await AtomicFile.claim(path).catch(fail);
  let draft: Draft | undefined;
  let finish = ignore;
  // The draft waits for the first write. Until then no handler stands between Ctrl-C and a busy thread.
  async function opened(): Promise<Draft> {
    if (!draft) finish = tidyOnEnd((draft = await file.draft().catch(fail)).discard);
    return draft;
  }
  try {
    (await file.draft().catch(fail)).discard();
    const result = await produce(async (data) => (await opened()).write(data).catch(fail), false);
    await (await opened()).commit().catch(fail);
    return result;
  } finally {
    finish();
    await file.release();
  }
}

/**
 * Runs `produce` with a way to write to `path`, or to standard output if there is none. Do the work inside `produce`,
 * so that a path that cannot be written is found before it and not after.
 */
export async function withOutput<T>(path = "-", produce: Producer<T>, { isWorkbook = false } = {}): Promise<T> {
  if (SPREADSHEET.test(extname(path)) && !(isWorkbook && /\.xlsx$/i.test(path))) {
    throw usageError(`${path} names a workbook of a kind that this output is not. Choose another ending.`);
  }
  // Replacing the file behind /dev/stdout would lose what the shell has put in it.
  const isRedirected = path !== "-" && (fileIdentity(path) ?? "") === fileIdentity(STANDARD_OUTPUT);
  if (path === "-" || isRedirected) return produce(print, isatty(STANDARD_OUTPUT));
  const fail = (cause: unknown): never => {
    throw ioFailure(`write ${path}`, cause);
  };
  const existing = await stat(path).catch(ignore);
  return (existing && !existing.isFile() ? writeInPlace : replaceFile)(path, produce, fail);
}
