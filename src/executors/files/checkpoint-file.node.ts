import { constants } from "node:buffer";
import { readFile, stat } from "node:fs/promises";
import type { FileStore } from "../checkpoint-store.js";
import { AtomicFile } from "./atomic-file.node.js";
import { ioFailure } from "./io-failure.node.js";

/** A checkpoint in a file, which no other job can use until it is released. */
export async function fileStore(name: string): Promise<FileStore> {
  const failTo = (action: string) => (cause: unknown) =>
    Promise.reject(ioFailure(`${action} the checkpoint ${name}`, cause));
  const file = await AtomicFile.claim(name).catch(failTo("write"));

  async function read(): Promise<string> {
    const stats = await stat(file.path);
    if (!stats.isFile()) throw new Error("it is not a regular file");
    if (stats.size > constants.MAX_STRING_LENGTH) throw new Error("it is too large to be one");
    return readFile(file.path, "utf8");
  }

  async function replace(text: string): Promise<void> {
    const draft = await file.draft();
    try {
      await draft.write(text);
      await draft.commit();
    } finally {
      draft.discard();
    }
  }

  return {
    load: () => read().catch((cause) => (cause.code === "ENOENT" ? undefined : failTo("read")(cause))),
    save: (text) => replace(text).catch(failTo("write")),
    release: file.release,
  };
}
