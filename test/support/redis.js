import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { tmpdir } from "node:os";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Resolves once a child has written `words` to `stream`. */
export function untilSaid(child, stream, words) {
  return new Promise((resolve, reject) => {
    let said = "";
    stream.on("data", (data) => (said += data).includes(words) && resolve());
    child.on("error", reject).on("close", () => reject(new Error(`It ended without saying "${words}":\n${said}`)));
  });
}

/** A Redis on loopback, with a password, that keeps nothing: after `stop` and `start` it is empty. */
export async function startRedis(program = "redis-server") {
  const port = await freePort();
  const password = "open-sesame";
  let child;
  const redis = {
    password,
    url: `redis://:${password}@127.0.0.1:${port}`,
    start() {
      child = spawn(program, ["--bind", "127.0.0.1", "--port", port, "--requirepass", password, "--save", ""], {
        cwd: tmpdir(),
      });
      return untilSaid(child, child.stdout, "Ready to accept connections");
    },
    async stop() {
      if (child.kill("SIGKILL")) await once(child, "close");
    },
  };
  await redis.start();
  return redis;
}
