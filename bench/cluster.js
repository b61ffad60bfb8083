// A Redis on loopback, and queue workers of one thread each.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { Redis } from "ioredis";
import { createQueueExecutor } from "wasmonte/bullmq";
import { startRedis, untilSaid } from "../test/support/redis.js";

const CLI = fileURLToPath(new URL("../dist/node/cli.js", import.meta.url));

/** Resolves to nothing where redis-server is not installed. */
export async function startCluster(size) {
  const server = await startRedis().catch((error) => (error.code === "ENOENT" ? undefined : Promise.reject(error)));
  if (!server) return undefined;
  const workers = Array.from({ length: size }, () =>
    spawn(process.execPath, [CLI, "worker", "--redis", server.url, "--workers", "1"]),
  );
  await Promise.all(workers.map((worker) => untilSaid(worker, worker.stderr, "Serving")));
  const executor = createQueueExecutor({ connection: server.url });
  const redis = new Redis(server.url);
  return {
    executor,
    /** The batches submitted so far, and the nanoseconds that have passed for each party. */
    async usage() {
      const cpu = await redis.info("cpu");
      const seconds = (name) => Number(new RegExp(`used_cpu_${name}:(.*)`).exec(cpu)[1]);
      const { user, system } = process.cpuUsage();
      return {
        batches: Number(await redis.get("bull:wasmonte:id")),
        submitter: 1e3 * (user + system),
        redis: 1e9 * (seconds("user") + seconds("sys")),
        workers: 1e6 * size * performance.now(),
      };
    },
    async stop() {
      await executor.close();
      redis.disconnect();
      await Promise.all(workers.map((worker) => worker.kill() && once(worker, "close")));
      await server.stop();
    },
  };
}
