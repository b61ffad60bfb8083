import { platform } from "#platform";
import { MAX_WORKERS } from "../../executors/create-pool.js";
import { DEFAULT_QUEUE, queueField } from "../../executors/queue/options.js";
import { serveQueue } from "../../executors/queue/server.node.js";
import { text, whole } from "../../validation/fields.js";
import { allowModules } from "../allowed-modules.js";
import { defineCommand } from "../command.js";
import { withInterrupt } from "../interrupt.js";
import { redisConnection, URL_VARIABLE } from "../long-run.js";
import { notify } from "../terminal.js";

export const command = defineCommand({
  summary: "Run the jobs of a BullMQ queue on this machine, until Ctrl-C.",
  flags: {
    redis: { field: text(), placeholder: "URL", help: `Where Redis is. Default: ${URL_VARIABLE}.` },
    queue: { field: queueField, placeholder: "NAME", default: DEFAULT_QUEUE, help: "The queue to serve." },
    workers: { field: whole({ min: 1, max: MAX_WORKERS }), help: "Threads to use. Default: one for each core." },
    allowModules: {
      field: text(),
      placeholder: "FOLDER",
      help: "Load the modules of replicate jobs from this folder. Without it, such jobs are refused.",
    },
  },
  examples: ["wasmonte worker --redis redis://127.0.0.1:6379", "wasmonte worker --queue risk --allow-modules ./models"],

  async run({ redis, queue, workers, allowModules: folder }) {
    const connection = redisConnection(redis);
    const admit = await allowModules(folder);
    const threads = workers ?? platform.cores();
    await withInterrupt((signal, listen) => {
      listen();
      return serveQueue({ connection, queue, threads, admit, notify, signal });
    });
  },
});
