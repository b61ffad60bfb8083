// Builds the manual, the API reference and the playground as static files in build/site, and checks their links.
// Every address in them is relative, so the folder can stand anywhere on a site. --serve then serves it on loopback.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { context } from "esbuild";
import { brokenLinks } from "./site/links.js";
import { writePages } from "./site/pages.js";
import { writeSearchIndex } from "./site/search-index.js";

const SITE = "build/site";

const { values } = parseArgs({ options: { serve: { type: "boolean" }, port: { type: "string" } } });
process.chdir(fileURLToPath(new URL("..", import.meta.url)));

await writePages(SITE);
await writeSearchIndex(SITE);
execFileSync(process.execPath, ["scripts/playground.js", "--build", "--out", `${SITE}/playground`]);

const broken = brokenLinks(SITE);
if (broken.length > 0) {
  console.error(`Broken links:\n${broken.join("\n")}`);
  process.exitCode = 1;
} else if (values.serve) {
  const server = await context({});
  const { port } = await server.serve({ host: "127.0.0.1", port: values.port && Number(values.port), servedir: SITE });
  console.log(`The manual is at http://127.0.0.1:${port}/`);
} else {
  console.log(`The manual is in ${SITE}. To read it: npm run docs -- --serve`);
}
