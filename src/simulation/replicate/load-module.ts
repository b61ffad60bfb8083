// Loads the simulation of `replicate({ module })`, on whichever thread runs it.
import { show, WasmonteError } from "../../errors.js";
import type { AnySimulation } from "./simulation.js";

const BUNDLER_ADVICE =
  'A worker loads that file as it is. If it needs a bundler, give worker: () => new Worker(new URL("./model.ts", import.meta.url), { type: "module" }) in place of module, and call serveSimulation there.';

/** The digest of each module's text when this thread first loaded it. */
const firstDigests = /* @__PURE__ */ new Map<string, string | undefined>();
let tsxHooks: Promise<void> | undefined;

/** An import that bundlers leave alone. */
function importAsIs<Module>(url: string): Promise<Module> {
  return import(/* @vite-ignore */ /* webpackIgnore: true */ url);
}

/** On many versions of Node, tsx loads TypeScript on the main thread only, although workers inherit its flags. */
async function registerTsx(): Promise<void> {
  const { execArgv = [], env = {}, cwd } = (globalThis.process ?? {}) as Partial<NodeJS.Process>;
  const flags = [...execArgv, ...(env.NODE_OPTIONS?.split(" ") ?? [])].map((flag) => flag.replace(/^--import=/, ""));
  const loader = flags.find((flag) => /^tsx(\/esm)?$|^file:.*\/tsx\/dist\/loader\.mjs$/.test(flag));
  if (!loader) return;
  if ((await importAsIs<{ isMainThread: boolean }>("node:worker_threads")).isMainThread) return;
  const { createRequire } = await importAsIs<typeof import("node:module")>("node:module");
  const requireTsx = createRequire(loader.startsWith("file:") ? loader : `${cwd!()}/`);
  requireTsx("tsx/cjs/api").register();
  // The CommonJS build of this one cannot find its own hooks.
  const { pathToFileURL } = await importAsIs<typeof import("node:url")>("node:url");
  const hooks = pathToFileURL(requireTsx.resolve("tsx/esm/api").replace(/\.cjs$/, ".mjs"));
  (await importAsIs<{ register(): void }>(hooks.href)).register();
}

/** A thread keeps a URL's module for good, so a file that has been edited since is loaded under another URL. */
function currentUrl(url: string, digest: string | undefined): string {
  if (!firstDigests.has(url)) firstDigests.set(url, digest);
  if (firstDigests.get(url) === digest) return url;
  const edited = new URL(url);
  edited.searchParams.append("edit", String(digest));
  return edited.href;
}

/** The default export of the module at an absolute URL. `digest` is of its text, if it is a file. */
export async function loadModule(url: string, digest: string | undefined): Promise<AnySimulation> {
  // A bundler may have put the whole file into the URL.
  const name = url.startsWith("data:") ? show(url) : url;
  let exported: unknown;
  try {
    await (tsxHooks ??= registerTsx());
    exported = (await importAsIs<{ default: unknown }>(currentUrl(url, digest))).default;
  } catch (cause) {
    const reason = String((cause as Error | undefined)?.message ?? show(cause)).replaceAll(url, name);
    const advice =
      url.startsWith("file:") && /\.[cm]?ts$/.test(url) ? "Run the program with tsx, or compile the file. " : "";
    const message = `The module ${name} did not load: ${reason.replace(/\.?$/, ".")} ${advice}${BUNDLER_ADVICE}`;
    throw new WasmonteError("module-failed", message, { field: "module", cause });
  }
  // A file that was compiled to CommonJS has its default export one level down.
  const simulate = (exported as { default?: unknown } | undefined)?.default ?? exported;
  if (typeof simulate === "function") return simulate as AnySimulation;
  const message = `The default export of ${name} must be a function, but it is ${show(exported)}.`;
  throw new WasmonteError("module-failed", message, { field: "module" });
}
