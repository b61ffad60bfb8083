// Builds the playground as static files in --out (default: build/playground), and serves them on loopback unless given
// --build. Every address in them is relative, so the folder can stand anywhere on a site.
import { rmSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { context } from "esbuild";

const { values } = parseArgs({
  options: {
    build: { type: "boolean" },
    out: { type: "string" },
    port: { type: "string" },
  },
});
const root = fileURLToPath(new URL("..", import.meta.url));
const outdir = resolve(values.out ?? `${root}build/playground`);
// Chunks are named by their content, so an earlier build's would pile up.
rmSync(`${outdir}/playground-chunks`, { recursive: true, force: true });

const bundler = await context({
  absWorkingDir: root,
  entryPoints: ["playground/index.html", "playground/main.ts", "playground/style.css"],
  loader: { ".html": "copy", ".csv": "text", ".wm": "text" },
  outdir,
  bundle: true,
  splitting: true,
  chunkNames: "playground-chunks/[name]-[hash]",
  minify: true,
  format: "esm",
  target: "es2022",
  // Without the type-checker's paths, "wasmonte" is the built package, as it is for a user.
  tsconfigRaw: {},
  logLevel: "warning",
});
await bundler.rebuild();
if (values.build) {
  await bundler.dispose();
  console.log(`The playground is in ${outdir}`);
} else {
  const { port } = await bundler.serve({
    host: "127.0.0.1",
    port: values.port && Number(values.port),
    servedir: outdir,
  });
  console.log(`The playground is at http://127.0.0.1:${port}/`);
}
