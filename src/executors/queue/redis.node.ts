// Loads the optional packages, and connects to Redis.
import type { Redis, RedisOptions } from "ioredis";
import { WasmonteError } from "../../errors.js";

const CONNECT_MILLISECONDS = 10_000;
const LONGEST_RETRY_MILLISECONDS = 1000;

export function queueError(message: string): WasmonteError {
  return new WasmonteError("queue-failed", message);
}

export function ignore(): void {}

async function optional<T>(loading: Promise<T>): Promise<T> {
  try {
    return await loading;
  } catch (cause) {
    if (!(cause as NodeJS.ErrnoException).code?.endsWith("MODULE_NOT_FOUND")) throw cause;
    throw new WasmonteError("unsupported", "A queue needs two more packages: npm install bullmq ioredis", { cause });
  }
}

export function loadBullMq(): Promise<typeof import("bullmq")> {
  return optional(import("bullmq"));
}

/** The server, without the password. */
export function addressOf({ options: { host, port, path } }: Redis): string {
  return path ?? `${host}:${port}`;
}

/** Resolves when `work` settles, or after `milliseconds` at the latest. Commands wait for ever while Redis is away. */
export function atMost(milliseconds: number, work: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds);
    void work.catch(ignore).then(() => resolve(clearTimeout(timer)));
  });
}

/** A client that must connect at the first try, and from then on reconnects for as long as it takes. */
export async function connect(given: RedisOptions): Promise<Redis> {
  // Before 5.3, ioredis has only a default export.
  const Client = (await optional(import("ioredis"))).default as unknown as typeof Redis;
  const client = new Client({
    ...given,
    lazyConnect: true,
    enableOfflineQueue: true,
    // BullMQ requires this of a connection that it blocks on.
    maxRetriesPerRequest: null,
    retryStrategy: (attempt: number) => Math.min(100 * attempt, LONGEST_RETRY_MILLISECONDS),
  });

  // Only the message is kept: the error of a refused login holds the password among its command's arguments.
  let reason: string | undefined;
  client.on("error", (error: NodeJS.ErrnoException) => (reason ??= error.message || error.code));
  await atMost(CONNECT_MILLISECONDS, client.connect());
  if (client.status === "ready" && reason === undefined) return client;
  client.disconnect();
  throw queueError(
    `Cannot use Redis at ${addressOf(client)}: ${reason ?? "it does not answer"}. Check that it is running, and the URL.`,
  );
}
