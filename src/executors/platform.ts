// What differs between Node and browsers. `#platform` resolves to the one that the bundle is for.
import type { Endpoint } from "comlink";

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
  /** Starts the worker in `file`, or the embedded one. `onEnd` hears why it died or did not load. */
  spawn(file: string | URL | undefined, onEnd: (reason: Error) => void): Thread;
  /** What to try when a worker does not start. */
  startAdvice: string;
  /** Resolves in a later turn of the event loop. A microtask would let no timer or message in. */
  nextTask(): Promise<void>;
  /** Calls `run` later, unless the program ends first. Returns the function that cancels it. */
  later(milliseconds: number, run: () => void): () => void;
}
