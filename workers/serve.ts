// The start of an embedded worker, which is the same text in Node and in browsers.
import type { Endpoint } from "comlink";
import nodeEndpoint from "comlink/dist/esm/node-adapter.mjs";
import type { ChunkSource } from "../src/executors/batch.js";
import { serveOn } from "../src/executors/serve.js";

export function serve(definitions: readonly ChunkSource[]): void {
  // Node keeps a port's messages until it has a listener, so none is lost while the import resolves.
  if ("importScripts" in globalThis) serveOn(globalThis as unknown as Endpoint, definitions);
  else void import("node:worker_threads").then(({ parentPort }) => serveOn(nodeEndpoint(parentPort!), definitions));
}
