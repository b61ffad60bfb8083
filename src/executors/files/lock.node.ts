// A lock that the system frees when its process ends, however it ends: a local socket that only one can listen on.
import { createHash } from "node:crypto";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { connect, createServer, type Server } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Linux and Windows have socket names that leave no file behind. */
const PREFIXES: Partial<Record<NodeJS.Platform, string>> = { linux: "\0", win32: "\\\\.\\pipe\\" };

async function listen(path: string): Promise<Server | NodeJS.ErrnoException> {
  const server = createServer((socket) => socket.destroy()).unref();
  try {
    // Without `exclusive`, the workers of a Node cluster would share one socket.
    await once(server.listen({ path, exclusive: true }), "listening");
    return server;
  } catch (error) {
    return error as NodeJS.ErrnoException;
  }
}

async function isAbandoned(path: string): Promise<boolean> {
  const socket = connect(path);
  const refused = await once(socket, "connect").then(
    () => false,
    (error) => error.code === "ECONNREFUSED",
  );
  socket.destroy();
  return refused;
}

const isTaken = (outcome: Server | NodeJS.ErrnoException): boolean =>
  "code" in outcome && outcome.code === "EADDRINUSE";

/**
 * Takes the lock of this name on this machine, and gives the function that frees it, or nothing if it is held. Where
 * sockets are forbidden the work goes on unlocked.
 */
export async function tryLock(name: string, platform = process.platform): Promise<(() => Promise<void>) | undefined> {
  const socketName = `wasmonte-${createHash("sha256").update(name).digest("hex").slice(0, 32)}`;
  const prefix = PREFIXES[platform];
  const path = prefix === undefined ? join(tmpdir(), socketName) : prefix + socketName;
  let outcome = await listen(path);
  if (isTaken(outcome) && prefix === undefined && (await isAbandoned(path))) {
    rmSync(path, { force: true });
    outcome = await listen(path);
  }
  if (isTaken(outcome)) return undefined;
  return () => new Promise((resolve) => ("close" in outcome ? outcome.close(() => resolve()) : resolve()));
}
