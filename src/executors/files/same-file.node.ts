// The one place that decides whether two paths are the same file.
import { type BigIntStats, fstatSync, lstatSync, readlinkSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";

/** Linux's own limit, past which it reports a loop. */
const MOST_LINKS = 40;
const IGNORES_CASE = process.platform === "darwin" || process.platform === "win32";

/** Where a write to `path` lands. Unlike `realpath`, it follows a link to a file that is not there yet. */
export function finalPath(path: string): string {
  let target = path;
  for (let links = 0; links <= MOST_LINKS; links++) {
    // The native form lets the system resolve "..", which after a link to a folder is not the folder written before it.
    const folder = realpathSync.native(dirname(target));
    target = join(folder, basename(target));
    if (!lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink()) return target;
    const next = readlinkSync(target);
    target = isAbsolute(next) ? next : folder + sep + next;
  }
  throw new Error("too many symbolic links encountered");
}

function inodeOf({ dev, ino }: BigIntStats): string {
  return `${dev}:${ino}`;
}

/** Identifies the name that a `finalPath` has in its folder, which stays the same when the file is replaced. */
export function entryIdentity(target: string): string {
  const name = IGNORES_CASE ? basename(target).normalize().toLowerCase() : basename(target);
  return `${inodeOf(statSync(dirname(target), { bigint: true }))}/${name}`;
}

/**
 * Equal for two paths or descriptors that reach one regular file, through links of either kind, even if the file is yet
 * to be made. A device, a pipe and a path that cannot be reached have none.
 */
export function fileIdentity(file: string | number): string | undefined {
  try {
    const stats =
      typeof file === "number"
        ? fstatSync(file, { bigint: true })
        : statSync(file, { bigint: true, throwIfNoEntry: false });
    if (stats && !stats.isFile()) return undefined;
    // Some network file systems give every file the inode 0.
    if (stats?.ino) return inodeOf(stats);
    return typeof file === "number" ? undefined : entryIdentity(finalPath(file));
  } catch {
    return undefined;
  }
}
