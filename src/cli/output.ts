import { rmSync } from "node:fs";
import { open, realpath, rename, stat } from "node:fs/promises";
import { ioFailure } from "../executors/io-failure.node.js";
import { text } from "../validation/fields.js";
import type { Flag } from "./command.js";

/** Resolves once the data is written, so a slow reader slows the writer, and a buffer may then be reused. */
export type Write = (data: string | Uint8Array) => Promise<void>;

/** Standard output was closed by a reader that has seen enough, such as `head`. The command ends quietly. */
export class ReaderLeft extends Error {}

export const outFlag = {
  field: text(),
  placeholder: "FILE",
  help: "Write to this file, which is replaced only once the output is whole.",
} satisfies Flag;

const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const PERMISSION_BITS = 0o777;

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

/** A user's text without the control characters that a terminal would obey. */
export function printable(line: string): string {
  return line.replace(/\p{Cc}/gu, " ");
}

/** Writes a message to standard error, where it stays out of the results. */
export function notify(message: string): void {
  console.error("%s", message.split("\n").map(printable).join("\n"));
}

/** Removes a file if the process ends, until the function returned is called. */
function removeOnEnd(path: string): () => void {
  const remove = (): void => rmSync(path, { force: true });
  const release = (): void => {
    process.off("exit", remove);
    for (const signal of ENDING_SIGNALS) process.off(signal, onSignal);
    remove();
  };
  const onSignal = (signal: NodeJS.Signals): void => {
    // Another listener has its own way to stop.
    if (process.listenerCount(signal) > 1) return;
    release();
    process.kill(process.pid, signal);
  };
  process.on("exit", remove);
  for (const signal of ENDING_SIGNALS) process.prependListener(signal, onSignal);
  return release;
}

async function writeFile<T>(path: string, produce: (write: Write) => Promise<T>): Promise<T> {
  const fail = (cause: unknown): never => {
    throw ioFailure(`write ${path}`, cause);
  };
  const existing = await stat(path).catch(() => undefined);
  // A device or a named pipe cannot be replaced, and a link is followed.
  const inPlace = existing !== undefined && !existing.isFile();
  const target = existing?.isFile() ? await realpath(path).catch(fail) : path;
  const draft = inPlace ? path : `${target}.${process.pid}.tmp`;

  const file = await open(draft, "w", existing && existing.mode & PERMISSION_BITS).catch(fail);
  const release = inPlace ? ignore : removeOnEnd(draft);
  try {
    const result = await produce((data) => file.writeFile(data).catch(fail));
    if (!inPlace) {
      await file.sync().catch(fail);
      await file.close().catch(fail);
      await rename(draft, target).catch(fail);
    }
    return result;
  } finally {
    await file.close().catch(ignore);
    release();
  }
}

/**
 * Runs `produce` with a way to write to `path`, or to standard output if there is none. The file appears whole or not
 * at all. Do the work inside `produce`, so that a path that cannot be written is found before it and not after.
 */
export function withOutput<T>(path: string | undefined, produce: (write: Write) => Promise<T>): Promise<T> {
  return path === undefined || path === "-" ? produce(print) : writeFile(path, produce);
}
