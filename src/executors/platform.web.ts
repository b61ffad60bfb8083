import { WORKER_SOURCE } from "../generated/worker-source.js";
import type { Platform } from "./platform.js";

let embeddedUrl: string | undefined;

export const platform: Platform = {
  cores: () => (typeof Worker === "undefined" ? 0 : (globalThis.navigator?.hardwareConcurrency ?? 2)),

  spawn(file, onEnd) {
    const url = file ?? (embeddedUrl ??= URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" })));
    const worker = new Worker(url, { name: "wasmonte" });
    worker.addEventListener("error", (event) => {
      event.preventDefault();
      onEnd(new Error(event.message || `${file ?? "its blob: URL"} did not load`));
    });
    worker.addEventListener("messageerror", () => onEnd(new Error("its message could not be read")));
    return { endpoint: worker, hold() {}, terminate: async () => worker.terminate() };
  },

  startAdvice:
    "Under a Content Security Policy, add blob: to the worker-src directive, or serve wasmonte/worker.js from the page's origin and use createPool({ workerUrl }).",

  // Timers are held to 4 ms, and to a second in a hidden tab. Messages are not.
  nextTask: () =>
    new Promise((resolve) => {
      if (typeof MessageChannel === "undefined") return void setTimeout(resolve);
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => resolve(port1.close());
      port2.postMessage(null);
    }),

  later(milliseconds, run) {
    const timer = setTimeout(run, milliseconds);
    return () => clearTimeout(timer);
  },
};
