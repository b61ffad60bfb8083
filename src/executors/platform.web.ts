import type { Endpoint } from "comlink";
import { WasmonteError } from "../errors.js";
import { ownWorker } from "./own-worker.js";
import type { Platform } from "./platform.js";
import type { WorkerProgram } from "./programs.js";

/** A call takes only so many arguments. */
const CHARACTERS_PER_CALL = 8192;

const embeddedUrls = /* @__PURE__ */ new Map<WorkerProgram, string>();

function urlOf(program: WorkerProgram): string {
  const url =
    embeddedUrls.get(program) ?? URL.createObjectURL(new Blob([program.source!], { type: "text/javascript" }));
  embeddedUrls.set(program, url);
  return url;
}

export const platform: Platform = {
  cores: () => (typeof Worker === "undefined" ? 0 : (globalThis.navigator?.hardwareConcurrency ?? 2)),

  spawn(file, program, onEnd) {
    const url = file ?? urlOf(program);
    const worker = typeof url === "function" ? ownWorker(url, Worker) : new Worker(url as string, { name: "wasmonte" });
    worker.addEventListener("error", (event) => {
      event.preventDefault();
      onEnd(
        new Error(
          event.message || `${typeof file === "function" ? "its file" : (file ?? "its blob: URL")} did not load`,
        ),
      );
    });
    worker.addEventListener("messageerror", () => onEnd(new Error("its message could not be read")));
    return { endpoint: worker, hold() {}, terminate: async () => worker.terminate() };
  },

  parent: () => ("importScripts" in globalThis ? (globalThis as unknown as Endpoint) : undefined),

  // Chromium frees transferred buffers on the thread that received them, hundreds of megabytes in one task that was
  // seen to pass 100 ms. It frees the page's own arrays in the background.
  returnsBuffers: true,

  startAdvice:
    "Under a Content Security Policy, add blob: to the worker-src directive, or serve wasmonte/worker.js from the page's origin and use createPool({ workerUrl }). Under Trusted Types, give workerUrl as a TrustedScriptURL.",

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

  absoluteUrl: (location) => new URL(location, globalThis.document?.baseURI ?? globalThis.location?.href).href,
  readLocalFile: async () => undefined,

  async fileStore() {
    const message = "options.checkpoint can be a file's path only in Node. Give a store with load and save.";
    throw new WasmonteError("unsupported", message, { field: "options.checkpoint" });
  },

  async sha256(text) {
    if (!crypto.subtle) throw new WasmonteError("unsupported", "Checkpoints need a page on HTTPS or on localhost.");
    const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
    return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, "0")).join("");
  },

  toBase64(bytes) {
    let text = "";
    for (let i = 0; i < bytes.length; i += CHARACTERS_PER_CALL) {
      text += String.fromCharCode(...bytes.subarray(i, i + CHARACTERS_PER_CALL));
    }
    return btoa(text);
  },
  fromBase64: (text) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0)),
};
