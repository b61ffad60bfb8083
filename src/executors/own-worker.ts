// A `Worker` that the user starts, whose file calls `serveSimulation`.
import type { Endpoint } from "comlink";
import { invalid, WasmonteError } from "../errors.js";

/** What such a worker says first. Its file may await something beforehand, and a browser drops messages meanwhile. */
export const READY = "wasmonte-ready";

/** Calls the user's function, and checks what it gives. */
export function ownWorker<Worker>(start: () => unknown, Class: new (...args: never[]) => Worker): Worker {
  const worker = start();
  if (worker instanceof Class) return worker;
  throw invalid("worker", worker, "a function that returns a new Worker, which in Node is that of node:worker_threads");
}

/** An endpoint that holds its messages back until the worker is ready. */
export function onceReady(endpoint: Endpoint): Endpoint {
  let held: Parameters<Endpoint["postMessage"]>[] | undefined = [];
  endpoint.addEventListener("message", (event) => {
    if ((event as MessageEvent).data !== READY) return;
    for (const message of held ?? []) endpoint.postMessage(...message);
    held = undefined;
  });
  return {
    postMessage: (...message) => void (held ? held.push(message) : endpoint.postMessage(...message)),
    addEventListener: endpoint.addEventListener.bind(endpoint),
    removeEventListener: endpoint.removeEventListener.bind(endpoint),
  };
}

/** Why such a worker never answered. */
export function notServing(cause: Error): WasmonteError {
  if (cause instanceof WasmonteError && cause.field !== "workerUrl") return cause;
  const reason = cause instanceof WasmonteError ? "it gave no answer, or is of another release" : cause.message;
  const message = `The worker did not start: ${reason}. Its file must call serveSimulation, from this release of "wasmonte/serve", and a bundler must see new Worker(new URL("./model.ts", import.meta.url), { type: "module" }) written out in full.`;
  return new WasmonteError("module-failed", message, { field: "worker", cause });
}
