import { open, rename, rm } from "node:fs/promises";
import { WasmonteError } from "../errors.js";

/** Replaces a file so that, whenever the program or the machine stops, it holds all of the old text or all of the new. */
export async function writeAtomically(path: string, text: string): Promise<void> {
  const draft = `${path}.${process.pid}.tmp`;
  try {
    const file = await open(draft, "w");
    try {
      await file.writeFile(text);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(draft, path);
  } catch (cause) {
    await rm(draft, { force: true }).catch(() => {});
    const { code, message } = cause as NodeJS.ErrnoException;
    const reason = code === "ENOSPC" || code === "EDQUOT" ? "the disk is full" : message;
    throw new WasmonteError("io-failed", `Could not write ${path}: ${reason}. What it held is unchanged.`, { cause });
  }
}
