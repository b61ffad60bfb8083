// Which modules a queue worker may load. Whoever can write to Redis chooses the job, but only the operator the code.
import { readFile, realpath } from "node:fs/promises";
import { hostname } from "node:os";
import { isAbsolute, relative, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { platform } from "#platform";
import { show, WasmonteError } from "../errors.js";
import { ioFailure } from "../executors/files/io-failure.node.js";
import type { Admit } from "../executors/queue/served-job.node.js";
import { replicateDefinition } from "../simulation/replicate/replicate-job.js";

function refusal(problem: string): WasmonteError {
  return new WasmonteError("module-failed", `The worker on ${hostname()} ${problem}`, { field: "module" });
}

/** The file's real path, links followed, if it is there and lies inside `folder`. */
async function fileInside(folder: string, url: unknown): Promise<string | undefined> {
  try {
    const path = await realpath(fileURLToPath(url as string));
    const route = relative(folder, path);
    return route.split(sep)[0] === ".." || isAbsolute(route) ? undefined : path;
  } catch {
    return undefined;
  }
}

/** Admits `replicate` jobs whose module is inside `allowed`, and every other kind. */
export async function allowModules(allowed: string | undefined): Promise<Admit> {
  const folder =
    allowed && (await realpath(allowed).catch((cause) => Promise.reject(ioFailure(`read ${allowed}`, cause))));
  return async (kind, job) => {
    if (kind !== replicateDefinition.name) return job;
    if (!folder) throw refusal("loads no modules. Start it with --allow-modules FOLDER.");
    const path = await fileInside(folder, job.module);
    const name = typeof job.module === "string" && job.module.startsWith("file:") ? job.module : show(job.module);
    if (!path) throw refusal(`loads modules only from ${folder}, and ${name} is not a file there.`);
    const digest = await platform.sha256(await readFile(path, "utf8"));
    if (digest !== job.moduleDigest)
      throw refusal(`has another version of ${path}. Copy the same file to every machine.`);
    // A thread keeps each URL's module for good, and the file may have been edited since an earlier job.
    return { ...job, module: `${pathToFileURL(path)}?${digest}` };
  };
}
