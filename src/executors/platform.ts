// What differs between Node and browsers. `#platform` resolves to the one that the bundle is for.
import type { Endpoint } from "comlink";
import type { FileStore } from "./checkpoint-store.js";
import type { WorkerProgram } from "./programs.js";
import type { WorkerOrigin } from "./worker-origin.js";

/** A running worker thread. */
export interface Thread {
  endpoint: Endpoint;
  /** Whether it keeps the process alive. */
  hold(held: boolean): void;
  terminate(): Promise<unknown>;
}

export interface Platform {
  /** The cores that this program may use, or 0 where it cannot start threads. */
  cores(): number;
  /** Starts the worker in `file`, or else the embedded `program`. `onEnd` hears why it died or did not load. */
  spawn(file: WorkerOrigin | undefined, program: WorkerProgram, onEnd: (reason: Error) => void): Thread;
  /** The way to the thread that started this one, if it is a worker. */
  parent(): Endpoint | undefined;
  /** Whether large buffers from a worker are copied and sent back, rather than kept. */
  returnsBuffers: boolean;
  /** What to try when a worker does not start. */
  startAdvice: string;
  /** Resolves in a later turn of the event loop. A microtask would let no timer or message in. */
  nextTask(): Promise<void>;
  /** Calls `run` later, unless the program ends first. Returns the function that cancels it. */
  later(milliseconds: number, run: () => void): () => void;
  /** Takes a path, or a relative URL, from the working folder or the page. */
  absoluteUrl(location: string): string;
  /** The text at a `file:` URL, or nothing if it cannot be read. */
  readLocalFile(url: string): Promise<string | undefined>;
  fileStore(path: string): Promise<FileStore>;
  /** In hexadecimal. */
  sha256(text: string): Promise<string>;
  toBase64(bytes: Uint8Array): string;
  /** The bytes have a buffer to themselves. */
  fromBase64(text: string): Uint8Array<ArrayBuffer>;
}
