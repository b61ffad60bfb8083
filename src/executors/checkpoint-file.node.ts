// A checkpoint in a file that, whenever the program or the machine stops, holds one whole save.
import { open, readdir, readFile, realpath, rename, rm } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import type { CheckpointStore } from "./checkpoint-store.js";
import { ioFailure } from "./io-failure.node.js";

/** A process that is killed while it saves leaves its draft behind. */
async function removeDrafts(path: string): Promise<void> {
  for (const name of await readdir(dirname(path))) {
    if (/^(.*)\.\d+\.tmp$/.exec(name)?.[1] === basename(path)) await rm(join(dirname(path), name), { force: true });
  }
}

async function replace(path: string, text: string): Promise<void> {
  const draft = `${path}.${process.pid}.tmp`;
  const file = await open(draft, "w");
  try {
    await file.writeFile(text);
    await file.sync();
    await file.close();
    await rename(draft, path);
  } catch (error) {
    await Promise.allSettled([file.close(), rm(draft)]);
    throw error;
  }
}

export async function fileStore(name: string): Promise<CheckpointStore> {
  // Renaming onto a link would replace the link.
  const path = await realpath(name).catch(() => name);
  let tidied: Promise<void> | undefined;
  return {
    load: () =>
      readFile(path, "utf8").catch((cause) => {
        if (cause.code === "ENOENT") return undefined;
        throw ioFailure(`read the checkpoint ${name}`, cause);
      }),
    async save(text) {
      await (tidied ??= removeDrafts(path).catch(() => {}));
      await replace(path, text).catch((cause) => {
        throw ioFailure(`write the checkpoint ${name}`, cause);
      });
    },
  };
}
