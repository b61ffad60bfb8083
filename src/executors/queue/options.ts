// The options of both ends of a queue. Their types name no package that a user may lack.
import * as v from "valibot";
import { field, isRecord, real } from "../../validation/fields.js";
import { callbackField } from "../run-options.js";

/** A `redis://` or `rediss://` URL, the options of an ioredis client, or a client to copy them from. */
export type RedisConnection = string | object;

export const DEFAULT_QUEUE = "wasmonte";

export const queueField = field<string>(
  { kinds: ["text"], expected: "a name of 1 to 100 letters, digits, dots, hyphens and underscores" },
  (name) => typeof name === "string" && /^[\w.-]{1,100}$/.test(name),
);

export const queueSchema = v.strictObject({
  /** Where Redis is. */
  connection: field<RedisConnection>(
    { kinds: ["text", "object"], expected: "a redis:// URL, or the options of an ioredis client" },
    (connection) => typeof connection === "string" || isRecord(connection),
  ),
  /** The name that `wasmonte worker --queue` was given. Default: `"wasmonte"`. */
  queue: v.optional(queueField, DEFAULT_QUEUE),
  /** How many seconds a job waits for Redis to come back, or for a worker to listen, before it fails: 3 or more. Default: 60. */
  patience: v.optional(real({ min: 3, max: 1e7 }), 60),
  /** Hears that jobs are waiting for Redis or for a worker, and that they go on. Default: `console.warn`. */
  onNotice: v.optional(callbackField<string>()),
});

export type QueueOptions = v.InferInput<typeof queueSchema>;
