import * as v from "valibot";
import { platform } from "#platform";
import { either, field, whole } from "../validation/fields.js";
import { parseOptions } from "../validation/parse.js";
import type { Executor } from "./executor.js";
import { WorkerPool } from "./pool.js";
import type { TrustedScriptUrl } from "./worker-origin.js";

export const MAX_WORKERS = 1024;

/** Worker threads that jobs share. An idle pool never keeps the process alive, so closing it is optional. */
export interface Pool extends Executor {
  /** The most threads that it runs at once. */
  readonly workers: number;
}

export const urlField = /* @__PURE__ */ field<string | URL>(
  { kinds: ["text"], expected: "a URL or a path" },
  (url) => url instanceof URL || (typeof url === "string" && url !== "" && URL.canParse?.(url, "file:///") !== false),
);

const trustedUrlField = /* @__PURE__ */ field<TrustedScriptUrl>(
  { kinds: [], expected: "a TrustedScriptURL" },
  (url) => Object.prototype.toString.call(url) === "[object TrustedScriptURL]",
);

const schema = /* @__PURE__ */ v.strictObject({
  /** From 1 to 1024. Default: one for each core that the program may use. */
  workers: /* @__PURE__ */ v.optional(/* @__PURE__ */ whole({ min: 1, max: MAX_WORKERS })),
  /** Where the page serves `wasmonte/worker.js`, if its Content Security Policy forbids `blob:` workers or requires Trusted Types. */
  workerUrl: /* @__PURE__ */ v.optional(/* @__PURE__ */ either(urlField, trustedUrlField)),
});

export type PoolOptions = v.InferInput<typeof schema>;

/** A pool of worker threads, to pass to jobs as `{ executor }`. Its threads start with the first job. */
export function createPool(options: PoolOptions = {}): Pool {
  const { workers = Math.max(1, platform.cores()), workerUrl } = parseOptions(schema, options);
  return new WorkerPool(workers, workerUrl);
}
