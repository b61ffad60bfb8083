// A file that one run has to itself, and that holds a whole version whenever the program or the machine stops.
import { randomInt } from "node:crypto";
import { constants, rmSync, type Stats } from "node:fs";
import { access, type FileHandle, open, readdir, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { tryLock } from "./lock.node.js";
import { entryIdentity, finalPath } from "./same-file.node.js";

const PERMISSION_BITS = 0o777;
const WRITE_BITS = 0o222;

function ignore(): void {}

/** The next version of a file, written beside it. */
export interface Draft {
  write(data: string | Uint8Array): Promise<void>;
  /** Puts it on disk, and then in the file's place. */
  commit(): Promise<void>;
  /** Removes it, unless it was committed. It is gone when this returns, so a process that is ending can call it. */
  discard(): void;
}

/** A rename is lost in a power cut until its folder is on disk too. Windows cannot open a folder, and needs no such step. */
async function syncFolder(folder: string): Promise<void> {
  const handle = await open(folder, "r").catch(ignore);
  await handle?.sync().catch(ignore);
  await handle?.close();
}

async function copyPermissions({ mode, uid, gid }: Stats, file: FileHandle): Promise<void> {
  // Only root may give a file away, but its owner may choose among their own groups.
  await file.chown(uid, gid).catch(() => file.chown(-1, gid).catch(ignore));
  await file.chmod(mode & PERMISSION_BITS).catch(ignore);
}

/** Its methods throw plain errors, for the caller to name the file in. */
export class AtomicFile {
  private constructor(
    /** With links followed: renaming onto a link would replace the link. */
    readonly path: string,
    readonly release: () => Promise<void>,
  ) {}

  /** Takes the file until `release`, and clears the drafts of runs that were killed. */
  static async claim(name: string): Promise<AtomicFile> {
    if (/[/\\]$/.test(name)) throw new Error("it names a folder");
    const path = finalPath(name);
    const release = await tryLock(entryIdentity(path));
    if (!release) throw new Error("it is in use by another run. Wait for that to end, or choose another file");
    for (const entry of await readdir(dirname(path)).catch(() => [])) {
      if (/^(.*)\.\d+\.tmp$/s.exec(entry)?.[1] === basename(path)) await rm(join(dirname(path), entry)).catch(ignore);
    }
    return new AtomicFile(path, release);
  }

  async draft(): Promise<Draft> {
    const { path } = this;
    const existing = await stat(path).catch(ignore);
    if (existing) {
      if (!existing.isFile()) throw new Error("it is not a regular file");
      // A rename needs no right to the file itself, and root passes every check of access.
      if ((existing.mode & WRITE_BITS) === 0) throw new Error("it is read-only");
      await access(path, constants.W_OK);
    }
    // Processes in two containers can have one id.
    const draftPath = `${path}.${randomInt(1e9)}.tmp`;
    const file = await open(draftPath, "wx", existing ? existing.mode & PERMISSION_BITS : undefined);
    if (existing) await copyPermissions(existing, file);
    return {
      write: (data) => file.writeFile(data),
      async commit() {
        await file.sync();
        await file.close();
        await rename(draftPath, path);
        await syncFolder(dirname(path));
      },
      discard() {
        void file.close().catch(ignore);
        rmSync(draftPath, { force: true });
      },
    };
  }
}
