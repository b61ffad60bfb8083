import { availableParallelism } from "node:os";
import { pathToFileURL } from "node:url";
import { parentPort, Worker } from "node:worker_threads";
import nodeEndpoint from "comlink/dist/esm/node-adapter.mjs";
import { cpuQuota } from "./cpu-quota.node.js";
import { ownWorker } from "./own-worker.js";
import type { Platform } from "./platform.js";

/** V8 would let each thread's young generation grow to 48 MB, which is more than all the rest of a worker. */
const resourceLimits = { maxYoungGenerationSizeMb: 12 };

let cores: number | undefined;

export const platform: Platform = {
  cores: () => (cores ??= Math.min(availableParallelism(), Math.ceil(cpuQuota()))),

  spawn(file, { source }, onEnd) {
    // Workers inherit Node's flags, so under --input-type=module the source is run as a module. It works as either.
    const worker =
      file === undefined
        ? new Worker(source!, { eval: true, resourceLimits })
        : typeof file === "function"
          ? ownWorker(file, Worker)
          : new Worker(new URL(this.absoluteUrl(String(file))), { resourceLimits });
    worker.on("error", (error) => onEnd(error instanceof Error ? error : new Error(String(error))));
    worker.on("exit", (code) => onEnd(new Error(`it exited with code ${code}`)));
    return {
      endpoint: nodeEndpoint(worker),
      hold: (held) => (held ? worker.ref() : worker.unref()),
      terminate: () => worker.terminate(),
    };
  },

  parent: () => (parentPort ? nodeEndpoint(parentPort) : undefined),

  returnsBuffers: false,

  startAdvice: "Check that this process may start threads, or run the job with { workers: 0 }.",

  nextTask: () => new Promise((resolve) => setImmediate(resolve)),

  later(milliseconds, run) {
    const timer = setTimeout(run, milliseconds).unref();
    return () => clearTimeout(timer);
  },

  // One letter and a colon is a drive on Windows.
  absoluteUrl: (location) => (/^[a-z][a-z\d+.-]+:/i.test(location) ? location : pathToFileURL(location).href),

  // Few jobs need these modules, and each adds to the start-up of all.
  async readLocalFile(url) {
    const { readFile } = await import("node:fs/promises");
    return url.startsWith("file:") ? readFile(new URL(url), "utf8").catch(() => undefined) : undefined;
  },
  fileStore: async (path) => (await import("./files/checkpoint-file.node.js")).fileStore(path),
  sha256: async (text) => (await import("node:crypto")).createHash("sha256").update(text).digest("hex"),

  toBase64: (bytes) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString("base64"),
  fromBase64: (text) => new Uint8Array(Buffer.from(text, "base64")),
};
