// Builds the playground as static files in build/playground, and serves them on loopback unless given --build.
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
const outdir = values.out ?? `${root}build/playground`;

const bundler = await context({
  absWorkingDir: root,
  entryPoints: ["playground/index.html", "playground/main.ts", "playground/style.css"],
  loader: { ".html": "copy", ".csv": "text" },
  outdir,
  bundle: true,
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
