// A container's CPU limit, which `availableParallelism` ignores before Node 22.12.
import { readFileSync } from "node:fs";

function readIfPresent(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/** The group itself and each one above it: any of them may hold the limit. */
function lineage(group: string): string[] {
  const names = group.split("/").filter(Boolean);
  return ["", ...names.map((_, i) => `/${names.slice(0, i + 1).join("/")}`)];
}

/**
 * The folders of a group and its ancestors. The name of a mount need not list the controllers in the order of
 * /proc/self/cgroup, so it is looked up. The usual places are tried too, for a sandbox that hides its mounts.
 */
function foldersOf(group: string, version: 1 | 2, mountInfo: string): string[] {
  const mounts = mountInfo.split("\n").flatMap((line) => {
    const [, root, point, type, options] = /^(?:\S+ ){3}(\S+) (\S+) .*? - (\S+) \S+ (\S+)/.exec(line) ?? [];
    const isCpu = version === 2 ? type === "cgroup2" : type === "cgroup" && options.split(",").includes("cpu");
    return isCpu ? [{ point, path: `${group}/`.startsWith(`${root}/`) ? group.slice(root.length) : group }] : [];
  });
  const usual = (version === 2 ? [""] : ["/cpu", "/cpu,cpuacct"]).map((name) => ({
    point: `/sys/fs/cgroup${name}`,
    path: group,
  }));
  return (mounts.length > 0 ? mounts : usual).flatMap(({ point, path }) => lineage(path).map((each) => point + each));
}

/** How many cores' worth of time Linux's control groups allow this process, or Infinity. */
export function cpuQuota(read = readIfPresent): number {
  const mountInfo = read("/proc/self/mountinfo");
  const quotas = read("/proc/self/cgroup")
    .split("\n")
    .flatMap((line) => {
      const [, controllers, group] = /^\d+:([^:]*):(.*)$/.exec(line) ?? [];
      if (controllers === "") return foldersOf(group, 2, mountInfo).map((path) => read(`${path}/cpu.max`).split(" "));
      if (!controllers?.split(",").includes("cpu")) return [];
      return foldersOf(group, 1, mountInfo).map((path) =>
        ["quota", "period"].map((name) => read(`${path}/cpu.cfs_${name}_us`)),
      );
    })
    .map(([quota, period]) => Number(quota) / Number(period));
  // No limit is written "max" in version 2, and -1 in version 1.
  return Math.min(...quotas.filter((cores) => cores > 0));
}
