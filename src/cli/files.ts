import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { ioFailure } from "../executors/io-failure.node.js";

/** The bytes of a file, or of standard input for `-`. */
export async function readInput(path: string): Promise<Uint8Array> {
  try {
    return await (path === "-" ? buffer(process.stdin) : readFile(path));
  } catch (cause) {
    throw ioFailure(`read ${path === "-" ? "standard input" : path}`, cause);
  }
}
