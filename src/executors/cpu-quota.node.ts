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

/** How many cores' worth of time Linux's control groups allow this process, or Infinity. */
export function cpuQuota(read = readIfPresent): number {
  const quotas = read("/proc/self/cgroup")
    .split("\n")
    .flatMap((line) => {
      const [, controllers, group] = /^\d+:([^:]*):(.*)$/.exec(line) ?? [];
      if (controllers === "") return lineage(group).map((path) => read(`/sys/fs/cgroup${path}/cpu.max`).split(" "));
      if (!controllers?.split(",").includes("cpu")) return [];
      return lineage(group).map((path) =>
        ["quota", "period"].map((name) => read(`/sys/fs/cgroup/${controllers}${path}/cpu.cfs_${name}_us`)),
      );
    })
    .map(([quota, period]) => Number(quota) / Number(period));
  // No limit is written "max" in version 2, and -1 in version 1.
  return Math.min(...quotas.filter((cores) => cores > 0));
}
