import { Cluster, Redis } from "ioredis";
import { expect, test } from "vitest";
import { createQueueExecutor } from "../../src/bullmq.js";
import { redisOptions } from "../../src/executors/queue/connection.node.js";
import { runCli } from "../support/cli.js";
import { refusal } from "../support/refusal.js";

// Nothing here connects.
const host = "127.0.0.1";

test.each([
  [" redis://:secret@127.0.0.1:7000/2\n", { host, port: 7000, db: 2, username: "", password: "secret" }],
  ["REDISS://127.0.0.1", { host, tls: {} }],
  ["rediss://127.0.0.1?tls=false", { host, tls: {} }],
  ["redis://u:50%off^@127.0.0.1", { host, username: "u", password: "50%off^" }],
  ["redis://u:50%25%2F%C3%A9@127.0.0.1", { host, username: "u", password: "50%/é" }],
  ["redis://[::1]?family=6&password=007&commandTimeout=5", { host: "::1", family: 6, password: "007" }],
  [new URL("redis://127.0.0.1:7000"), { host, port: 7000 }],
  [
    { url: "rediss://127.0.0.1", tls: { ca: "x" }, password: "p" },
    { host, tls: { ca: "x" }, password: "p" },
  ],
])("reads %j", (connection, options) => expect(redisOptions(connection, "connection")).toEqual(options));

test.each([
  ["a prefix", () => new Redis({ host, keyPrefix: "a:", lazyConnect: true }), "unsupported", "keyPrefix"],
  ["a prefix in a URL", () => "redis://:secret@127.0.0.1?keyPrefix=a", "unsupported", "keyPrefix"],
  ["a cluster", () => new Cluster([{ host, port: 7000 }], { lazyConnect: true }), "unsupported", "Redis Cluster"],
  ["node-redis's options", () => ({ socket: { host } }), "invalid-argument", "not in the form of ioredis"],
  ["a URL for a host", () => ({ host: "redis://:secret@127.0.0.1" }), "invalid-argument", "URL as its host"],
])("refuses %s at once", (_, connection, code, words) => {
  const create = () => createQueueExecutor({ connection: connection() });
  expect(create).toThrow(refusal(code, words));
  expect(create).not.toThrow(/secret/);
});

test.each([["worker"], ["worker", "--queue"], ["price"]])(
  "a URL misplaced after %s %s shows no password",
  async (...args) => {
    const { status, stderr } = await runCli([...args, `redis://:${"secret".repeat(20)}@127.0.0.1`]);
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining("redis://…@127.0.0.1") });
  },
);
