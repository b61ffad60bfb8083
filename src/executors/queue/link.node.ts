// A submitter's connections: one for commands and BullMQ, and one that waits for answers.
import { randomUUID } from "node:crypto";
import type { Queue } from "bullmq";
import type { Redis, RedisOptions } from "ioredis";
import { decode } from "../exact-json.js";
import { type Answer, Keys, LEASE_SECONDS, type Ticket } from "./messages.node.js";
import { atMost, connect, ignore, loadBullMq } from "./redis.node.js";

const FAREWELL_MILLISECONDS = 1000;
/** A bounded wait lets a connection that has died in silence be noticed. */
const WAIT_SECONDS = 5;

export class Link {
  readonly submitter = randomUUID();
  private isClosed = false;
  private readonly chores = new Set<Promise<unknown>>();

  private constructor(
    readonly redis: Redis,
    private readonly listener: Redis,
    readonly queue: Queue<Ticket>,
    readonly keys: Keys,
  ) {}

  static async open(connection: RedisOptions, name: string, onAnswer: (answer: Answer) => void): Promise<Link> {
    const { Queue } = await loadBullMq();
    const redis = await connect(connection);
    const listener = redis.duplicate().on("error", ignore);
    const queue = new Queue<Ticket>(name, {
      connection: redis,
      streams: { events: { maxLen: 100 } },
      defaultJobOptions: {
        attempts: 5,
        backoff: { type: "exponential", delay: 250 },
        removeOnComplete: true,
        // Long enough for the submitter to read why.
        removeOnFail: { age: 600 },
      },
    }).on("error", ignore);
    // The executor's timer holds the process while there are jobs. With none, it need not be closed.
    redis.stream.unref();
    for (const client of [redis, listener]) client.on("connect", () => client.stream.unref());

    const link = new Link(redis, listener, queue, new Keys(name));
    void link.listen(onAnswer);
    return link;
  }

  /** BullMQ keeps a ticket for ever if no worker takes it. This leases it, and the list that it waits in. */
  async lease(ticketId: string): Promise<void> {
    await Promise.all([ticketId, "wait"].map((name) => this.redis.expire(this.queue.toKey(name), LEASE_SECONDS)));
  }

  /** Work that nothing waits for but `close`. If it fails, the leases run out and do the same. */
  tidy(work: Promise<unknown>): void {
    const chore: Promise<unknown> = work.catch(ignore).then(() => this.chores.delete(chore));
    this.chores.add(chore);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.listener.disconnect();
    this.tidy(this.redis.del(this.keys.answers(this.submitter)));
    if (this.redis.status === "ready") await atMost(FAREWELL_MILLISECONDS, Promise.all(this.chores));
    this.queue.close().catch(ignore);
    this.redis.disconnect();
  }

  private async listen(onAnswer: (answer: Answer) => void): Promise<void> {
    while (!this.isClosed) {
      try {
        const popped = await this.listener.blpop(this.keys.answers(this.submitter), WAIT_SECONDS);
        if (popped) onAnswer(decode(popped[1]) as Answer);
      } catch {
        // An answer that is lost or damaged is asked for again. The pause keeps a lasting failure from spinning.
        await new Promise((resolve) => setTimeout(resolve, 100).unref());
      }
    }
  }
}
