// What a pool and its workers say to each other.
import { type ErrorCode, WasmonteError } from "../errors.js";
import { KERNEL_ID } from "../generated/kernel-id.js";
import type { KernelCode } from "../kernel/module.js";
import type { Batch, SentExcerpt } from "./batch.js";
import { RESULTS_VERSION } from "./job.js";

/** A worker that is served as a file can be left over from another release. */
export function buildId(): string {
  return `${RESULTS_VERSION}.${KERNEL_ID}`;
}

export interface BatchMessage {
  jobId: number;
  /** Sent with a job's first batch on this worker. */
  task?: { kind: string; job: unknown };
  /** Sent with a round's first batch on this worker. */
  round?: { input: unknown };
  /** Sent with an excerpt's first batch on this worker. */
  excerpt?: SentExcerpt;
  first: number;
  count: number;
  timeLimit: number;
  spares: ArrayBuffer[];
}

/** Calls are answered in the order they were made. */
export interface WorkerApi {
  start(code: KernelCode, build: string): Promise<Reply<null>>;
  run(message: BatchMessage): Promise<Reply<Batch>>;
  forget(jobId: number): Promise<Reply<null>>;
  /** Takes buffers back, to fill them again or to free them. */
  takeBack(buffers: ArrayBuffer[]): void;
}

/** An error as plain data. Cloning would lose its class and code. */
export interface PlainError {
  name: string;
  message: string;
  stack?: string;
  code?: string;
  field?: string;
  cause?: PlainError;
}

export type Reply<T> = { value: T } | { error: PlainError };

const DEEPEST_CAUSE = 4;

export function describeError(thrown: unknown, depth = 0): PlainError {
  if (!(thrown instanceof Error)) return { name: "Error", message: String(thrown) };
  const { name, message, stack, code, field, cause } = thrown as Error & { code?: unknown; field?: unknown };
  return {
    name,
    message,
    stack,
    code: typeof code === "string" ? code : undefined,
    field: typeof field === "string" ? field : undefined,
    cause: cause === undefined || depth === DEEPEST_CAUSE ? undefined : describeError(cause, depth + 1),
  };
}

export function restoreError({ name, message, stack, code, field, cause: plainCause }: PlainError): Error {
  const cause = plainCause && restoreError(plainCause);
  const standard = [EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError];
  const Class = standard.find((type) => type.name === name) ?? Error;
  const error =
    name === "WasmonteError"
      ? new WasmonteError(code as ErrorCode, message, { field, cause })
      : Object.assign(new Class(message, cause && { cause }), { name }, code && { code });
  return Object.assign(error, stack && { stack });
}

export function unwrap<T>(reply: Reply<T>): T {
  if ("error" in reply) throw restoreError(reply.error);
  return reply.value;
}
