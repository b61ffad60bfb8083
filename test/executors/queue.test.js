import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { Queue } from "bullmq";
import { Redis } from "ioredis";
import { expect, onTestFinished, test } from "vitest";
import { createQueueExecutor } from "../../src/bullmq.js";
import { normal, price, priceBook, replicate, sample } from "../../src/index.js";
import { runCli, scratchFolder, startCli } from "../support/cli.js";
import { requireProgram } from "../support/programs.js";
import { startRedis, untilSaid } from "../support/redis.js";
import { refusal } from "../support/refusal.js";
import { ASIAN, BEHAVE, bookFile, ROOT, runScript, until } from "./support.js";

const small = { ...ASIAN, paths: 20_000, seed: 1 };
const behaving = (parameters, replications = 300) => ({
  module: BEHAVE,
  replications,
  parameters,
  seed: 1,
  keepValues: true,
});

/** A Redis of the test's own, and ways to start what talks to it. */
async function cluster(context) {
  const redis = await startRedis(requireProgram(context, "redis-server", "redis-server"));
  onTestFinished(() => redis.stop());
  const notices = [];
  return {
    redis,
    notices,
    executor(options) {
      const executor = createQueueExecutor({
        connection: redis.url,
        onNotice: (notice) => notices.push(notice),
        ...options,
      });
      onTestFinished(() => executor.close());
      return executor;
    },
    async worker(flags = ["--allow-modules", join(ROOT, "test/executors/modules")]) {
      const child = startCli(["worker", "--workers", 1, ...flags], { env: { WASMONTE_REDIS_URL: redis.url } });
      child.said = "";
      child.stderr.on("data", (data) => (child.said += data));
      await untilSaid(child, child.stderr, "Serving");
      return child;
    },
    client() {
      const client = new Redis(redis.url, { maxRetriesPerRequest: null }).on("error", () => {});
      onTestFinished(() => client.disconnect());
      return client;
    },
  };
}

/** Options that call `act` at a job's first progress. */
function midway(act) {
  let acted;
  return { onProgress: () => (acted ??= act()) };
}

test("every kind of job has the same bits as on one thread, and leaves nothing in Redis", async (context) => {
  const { executor: connect, worker, client, redis } = await cluster(context);
  const child = await worker();
  const executor = connect();
  const bytes = ({ values }) => Buffer.from(values.buffer).toString("base64");
  const jobs = [
    (run) => price({ ...ASIAN, controlVariate: true, tolerance: 1e-3, seed: 1 }, run),
    (run) => sample({ from: normal(), size: 500_000, seed: 1 }, run).then(bytes),
    (run) => replicate(behaving({}), run),
  ];
  const results = await Promise.all(jobs.map((job) => job({ executor })));
  for (const [i, job] of jobs.entries()) expect(results[i]).toStrictEqual(await job({ workers: 0 }));
  await expect(replicate(behaving({ fault: "throw", at: 7 }), { executor })).rejects.toThrow(
    refusal("module-failed", "Replication 7 threw: out of stock"),
  );

  // Nothing is closed, and the script still ends.
  const script = await runScript(`
    import { price } from "wasmonte";
    import { createQueueExecutor } from "wasmonte/bullmq";
    const executor = createQueueExecutor({ connection: { url: "${redis.url}" } });
    console.log((await price(${JSON.stringify(small)}, { executor })).value);
  `);
  expect(script).toEqual({ status: 0, stdout: `${(await price(small)).value}\n`, stderr: "" });

  child.kill("SIGTERM");
  expect(await once(child, "close")).toEqual([0, null]);
  expect(child.said).not.toContain(redis.password);
  await executor.close();
  expect((await client().keys("*")).filter((key) => /[\da-f]{8}-/.test(key))).toEqual([]);
  await expect(price(small, { executor })).rejects.toThrow(refusal("aborted", "closed"));
});

test("a job survives a worker that is killed and one that is added", async (context) => {
  const { executor, worker } = await cluster(context);
  const first = await worker();
  const mark = join(scratchFolder(), "stuck");
  // The first worker is sure to die with a batch in hand.
  const running = replicate(behaving({ fault: "loop", at: 100, once: true, mark }), { executor: executor() });
  await until(() => existsSync(mark));
  await worker();
  first.kill("SIGKILL");
  expect(await running).toStrictEqual(await replicate(behaving({}), { workers: 0 }));
});

test("a job survives a Redis that restarts and remembers nothing", async (context) => {
  const { executor, worker, redis, notices } = await cluster(context);
  const child = await worker();
  async function restart() {
    await redis.stop();
    await until(() => notices.length > 0);
    await redis.start();
  }
  const result = await replicate(behaving({ sleep: 4 }), { executor: executor(), ...midway(restart) });
  expect(result).toStrictEqual(await replicate(behaving({}), { workers: 0 }));
  expect(notices[0]).toContain("does not answer");
  expect(child.said).toMatch(/Lost Redis[^]*is back/);
});

test("a book's excerpts and its large model are stored again for a Redis that has lost them", async (context) => {
  const { executor, worker, client } = await cluster(context);
  await worker();
  const spots = Array.from({ length: 100 }, (_, i) => 50 + i);
  const volatility = { times: [0], spots, values: [spots.map((spot) => 20 / spot)] };
  const model = { type: "local-volatility", spot: 100, rate: 0.05, volatility };
  const product = (i) => ({ type: "european", right: "call", strike: 100, maturity: 1 + i / 10 });
  const job = {
    trades: Array.from({ length: 40 }, (_, i) => ({ model, product: product(i) })),
    paths: 40_000,
    seed: 1,
  };
  const redis = client();
  let fields;
  async function forget() {
    const [key] = await redis.keys("wasmonte:*:job:*");
    fields = await redis.hkeys(key);
    await redis.del(key);
  }
  const result = await priceBook(job, { executor: executor(), ...midway(forget) });
  expect(result).toStrictEqual(await priceBook(job, { workers: 0 }));
  expect(fields.filter((field) => field.startsWith("attachment:"))).toHaveLength(1);
});

test("a batch that is delivered twice counts once", async (context) => {
  const { executor, worker, client, notices } = await cluster(context);
  const running = replicate(behaving({ sleep: 1 }), { executor: executor() });
  const queue = new Queue("wasmonte", { connection: client() });
  await until(() => notices.length > 0);
  expect(notices[0]).toContain('No worker is listening to the queue "wasmonte"');

  const [{ id, name, data }] = await queue.getWaiting();
  await worker();
  await until(async () => (await queue.getJobState(id)) === "unknown");
  await queue.add(name, data, { jobId: id, lifo: true });
  expect(await running).toStrictEqual(await replicate(behaving({}), { workers: 0 }));
});

test("a submitter that is killed goes on from its checkpoint", async (context) => {
  const { worker, redis } = await cluster(context);
  await worker(["--queue", "risk"]);
  const checkpoint = join(scratchFolder(), "run.json");
  const job = ["price", bookFile(), "--paths", 4e6, "--seed", 1, "--format", "json"];
  const command = [...job, "--redis", redis.url, "--queue", "risk", "--checkpoint", checkpoint];
  const child = startCli(command);
  await until(() => existsSync(checkpoint) && JSON.parse(readFileSync(checkpoint, "utf8")).state.done > 0);
  child.kill("SIGKILL");
  const [resumed, local] = await Promise.all([runCli(command), runCli([...job, "--workers", 0])]);
  expect(resumed).toMatchObject({ status: 0, stdout: local.stdout });
});

test("an abort frees a queue worker from an endless loop", async (context) => {
  const { executor: connect, worker } = await cluster(context);
  await worker();
  const executor = connect();
  const mark = join(scratchFolder(), "looping");
  const controller = new AbortController();
  const endless = replicate(behaving({ fault: "loop", mark }), { executor, signal: controller.signal });
  await until(() => existsSync(mark));
  controller.abort();
  await expect(endless).rejects.toThrow(refusal("aborted"));
  expect(await price(small, { executor })).toStrictEqual(await price(small));
});

test("a worker loads modules only from the folder allowed, and only the submitter's version", async (context) => {
  const { executor: connect, worker } = await cluster(context);
  const folder = scratchFolder();
  const [allowed, beside] = ["models", "models-other"].map((name) => join(folder, name));
  for (const path of [allowed, beside]) mkdirSync(path);
  writeFileSync(join(beside, "one.mjs"), "export default () => 1;");
  symlinkSync(join(beside, "one.mjs"), join(allowed, "link.mjs"));
  const executor = connect();
  const run = (module, options) => replicate({ module, replications: 2 }, { executor, ...options });

  await Promise.all([worker(["--allow-modules", allowed]), worker(["--queue", "strict"])]);
  for (const module of [
    join(beside, "one.mjs"),
    join(allowed, "link.mjs"),
    "data:text/javascript,export default () => 1",
  ]) {
    await expect(run(module)).rejects.toThrow(refusal("module-failed", "loads modules only from"));
  }
  const module = join(allowed, "edited.mjs");
  for (const value of [2, 3]) {
    writeFileSync(module, `export default () => ${value};`);
    expect((await run(module)).value).toBe(value);
  }
  await expect(run(module, { executor: connect({ queue: "strict" }) })).rejects.toThrow(
    refusal("module-failed", "--allow-modules"),
  );
  // A job reads its module before it opens its checkpoint.
  const checkpoint = { load: () => writeFileSync(module, "export default () => 4;"), save() {} };
  await expect(run(module, { checkpoint })).rejects.toThrow(refusal("module-failed", "another version"));
});

test("a worker refuses another resultsVersion and damaged entries, and goes on serving", async (context) => {
  const { executor: connect, worker, client } = await cluster(context);
  const redis = client();
  const queue = new Queue("wasmonte", { connection: redis });
  const executor = connect();
  const spoilers = [
    [(entry) => entry.updateData({ ...entry.data, resultsVersion: 0 }), refusal("queue-failed", "resultsVersion 0")],
    [(entry) => entry.updateData({ ...entry.data, count: -1 }), refusal("invalid-argument", "ticket.count")],
    [(entry) => entry.updateData("nonsense"), refusal("queue-failed", "not a batch from wasmonte")],
    [
      (entry) => redis.hset(`wasmonte:wasmonte:job:${entry.data.job}`, "task", "{}"),
      refusal("queue-failed", "damaged"),
    ],
  ];
  const outcomes = [];
  for (const [spoil] of spoilers) {
    outcomes.push(price({ ...small, paths: 100 }, { executor }).catch((error) => error));
    await until(async () => (await queue.getWaitingCount()) === outcomes.length);
    await spoil((await queue.getWaiting()).at(-1));
  }
  await worker();
  expect(await Promise.all(outcomes)).toEqual(spoilers.map(([, expected]) => expected));
  expect(await price(small, { executor })).toStrictEqual(await price(small));
});

test("with no worker, a wrong password or no Redis the user is told, and no password is shown", async (context) => {
  const { executor, redis } = await cluster(context);
  const unserved = price(small, { executor: executor({ patience: 3 }) }).catch((error) => error);

  async function expectRefusal(url, words) {
    for (const command of [["worker"], ["price", bookFile()]]) {
      const { status, stderr } = await runCli([...command, "--redis", url]);
      expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining(words) });
      expect(stderr).not.toContain("sesame");
    }
  }
  await expectRefusal(redis.url.replace("open", "shut"), "WRONGPASS");
  await expectRefusal(redis.url.replace("redis:", "http:"), "--redis must be a URL");
  expect(await unserved).toEqual(refusal("queue-failed", "wasmonte worker --redis"));
  await redis.stop();
  await expectRefusal(redis.url, "ECONNREFUSED");
  expect(() => createQueueExecutor(redis.url)).toThrow(refusal("invalid-argument", /got a string\.$/));
});

test("without BullMQ the error says what to install", async (context) => {
  const { redis } = await cluster(context);
  const folder = scratchFolder();
  for (const name of ["dist/node", "package.json"]) cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  for (const name of Object.keys(JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).dependencies)) {
    mkdirSync(dirname(join(folder, "node_modules", name)), { recursive: true });
    symlinkSync(join(ROOT, "node_modules", name), join(folder, "node_modules", name));
  }
  const { stdout } = await runScript(`
    import { price } from "${pathToFileURL(folder)}/dist/node/index.js";
    import { createQueueExecutor } from "${pathToFileURL(folder)}/dist/node/bullmq.js";
    const executor = createQueueExecutor({ connection: "${redis.url}" });
    await price(${JSON.stringify(small)}, { executor }).catch((error) => console.log(error.code, error.message));
  `);
  expect(stdout).toMatch(/^unsupported .*npm install bullmq ioredis/);
});

test("a client's timeouts and reply settings are not copied, so a job runs after an idle spell", async (context) => {
  const { executor: connect, worker, redis } = await cluster(context);
  await worker();
  const options = { lazyConnect: true, commandTimeout: 100, socketTimeout: 100, stringNumbers: true };
  const executor = connect({ connection: new Redis(redis.url, options) });
  const expected = await price(small);
  expect(await price(small, { executor })).toStrictEqual(expected);
  await sleep(700);
  expect(await price(small, { executor })).toStrictEqual(expected);
});

test("the URL that is checked is the one used", async (context) => {
  const { executor, worker, client, redis } = await cluster(context);
  await client().call("ACL", "SETUSER", "desk", "on", ">50%off", "allkeys", "allchannels", "allcommands");
  await worker();
  const connection = ` ${redis.url.replace(/redis:.*@/, "REDIS://desk:50%off@")}?maxRetriesPerRequest=1\n`;
  expect(await price(small, { executor: executor({ connection }) })).toStrictEqual(await price(small));
});

test("what a killed submitter leaves for a worker expires, and a worker passes over what is left", async (context) => {
  const { executor, worker, client, redis } = await cluster(context);
  const server = client();
  const child = startCli(["price", bookFile(), "--redis", redis.url]);
  await untilSaid(child, child.stderr, "No worker is listening");
  child.kill("SIGKILL");
  await once(child, "close");
  const left = (await server.keys("*")).filter((key) => !/:(meta|id|events|marker)$/.test(key));
  expect(left.length).toBeGreaterThan(2);
  for (const key of left) expect(await server.ttl(key), key).toSatisfy((ttl) => ttl > 0 && ttl <= 60);

  // Another submitter would have kept the list alive.
  await server.del(left.filter((key) => !key.endsWith(":wait")));
  const serving = await worker();
  expect(await price(small, { executor: executor() })).toStrictEqual(await price(small));
  await until(async () => (await server.keys("bull:*_*")).length === 0);
  expect(serving.said).not.toContain("Refused");
});
