import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, relative } from "node:path";
import { build } from "esbuild";
import { filesUnder } from "./files.js";
import { splitKernel } from "./kernel-parts.js";

const COMMON = { bundle: true, target: "es2022", logLevel: "warning" };

const FOR_NODE = {
  ...COMMON,
  outdir: "dist/node",
  outbase: "src",
  platform: "node",
  format: "esm",
  splitting: true,
  // The others are bundled. Minifying would drop the comments that tell a user's bundler to leave an `import()` alone.
  external: ["bullmq", "ioredis", "papaparse", "saxen", "@zip.js/zip.js"],
};

const partialKernel = (base) => `export const KERNEL_HEX = "${base}", IS_WHOLE = false;\n`;

/** A worker is sent the compiled kernel, so its bundle carries no second copy. */
const withoutKernel = {
  name: "without-kernel",
  setup(bundler) {
    bundler.onLoad({ filter: /kernel-binary\.ts$/ }, () => ({ contents: partialKernel("") }));
  },
};

/** Leaves every import as it is, but for `#platform`, which becomes the browser's. */
const moduleForModule = {
  name: "module-for-module",
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, ({ kind, path, importer }) => {
      if (kind === "entry-point") return undefined;
      if (path !== "#platform") return { path, external: true };
      const platform = relative(dirname(importer), "src/executors/platform.web.js").replaceAll("\\", "/");
      return { path: `./${platform}`, external: true };
    });
  },
};

/** Jest runs CommonJS where `import()` throws, so Node's own modules are required. A user's module is still imported. */
const requireBuiltIns = {
  name: "require-built-ins",
  setup(bundler) {
    bundler.onLoad({ filter: /\.node\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace(/await import\(("node:[^"]+")\)/g, "require($1)"),
      loader: "ts",
    }));
  },
};

async function bundleWorker(name = "worker") {
  const { outputFiles } = await build({
    ...COMMON,
    entryPoints: [`workers/${name}.ts`],
    format: "iife",
    minify: true,
    external: ["node:worker_threads"],
    write: false,
    plugins: [withoutKernel],
  });
  return outputFiles[0].text;
}

/** Embeds each worker as text, so that no bundler has to be told about them. */
export async function buildWorker() {
  for (const name of ["worker", "pricing-worker", "estimate-worker", "sample-worker"]) {
    const source = JSON.stringify(await bundleWorker(name));
    writeFileSync(
      `src/generated/${name}-source.ts`,
      `// Generated from workers/.\nexport const SOURCE: string = ${source};\n`,
    );
  }
}

/** Has each of the browser's files bring the parts of the kernel that it calls. A bundler drops both together. */
function linkKernelParts() {
  const { base, parts, partsNeededBy } = splitKernel();
  for (const file of filesUnder("dist/web").filter((each) => !each.includes("/generated/"))) {
    const source = readFileSync(file, "utf8");
    const names = partsNeededBy(source)
      .map((part) => `KERNEL_PART_${part}`)
      .join(", ");
    if (names === "") continue;
    const from = (path) => `"./${relative(dirname(file), `dist/web/${path}.js`).replaceAll("\\", "/")}"`;
    const imports = `import { ${names} } from ${from("generated/kernel-parts")};\nimport { addKernelParts } from ${from("kernel/module")};`;
    writeFileSync(file, `${imports}\naddKernelParts(${names});\n${source}`);
  }
  writeFileSync("dist/web/generated/kernel-binary.js", partialKernel(base));
  writeFileSync(
    "dist/web/generated/kernel-parts.js",
    parts.map((part, i) => `export const KERNEL_PART_${i} = "${part}";\n`).join(""),
  );
}

/**
 * esbuild escapes strings, but not comments or regular expressions. One wide character there makes V8 hold the whole
 * file at two bytes a character, which slows the start.
 */
function escapeWideCharacters(file) {
  const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  writeFileSync(file, readFileSync(file, "utf8").replace(/[\u0080-\uffff]/g, escape));
}

/** For `require` where Node cannot load an ES module by it. The entries share one file, and so one copy of each class. */
async function buildCommonJs(names) {
  const contents = names.map((name, i) => `export * as entry${i} from "./src/${name}.ts";`).join("\n");
  await build({
    ...COMMON,
    stdin: { contents, resolveDir: "." },
    outfile: "dist/cjs/library.js",
    platform: "node",
    format: "cjs",
    // saxen has no CommonJS build.
    external: FOR_NODE.external.filter((name) => name !== "saxen"),
    plugins: [requireBuiltIns],
  });
  escapeWideCharacters("dist/cjs/library.js");
  writeFileSync("dist/cjs/package.json", '{ "type": "commonjs" }\n');
  names.forEach((name, i) =>
    writeFileSync(`dist/cjs/${name}.js`, `module.exports = { ...require("./library.js").entry${i} };\n`),
  );
}

/** Node gets a few large files, which start quickly. Bundlers get one file for each module, which tree-shakes. */
export async function buildBundles() {
  for (const folder of ["dist/node", "dist/web"]) rmSync(folder, { recursive: true, force: true });
  const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
  const names = Object.keys(exports)
    .filter((entry) => exports[entry].node)
    .map((entry) => (entry === "." ? "index" : entry.slice("./".length)));
  const entryPoints = names.map((name) => `src/${name}.ts`);

  // Each file and each package that Node resolves adds to start-up. Built with the library, the command's lazy imports
  // would cut it into dozens of files.
  await build({ ...FOR_NODE, entryPoints, chunkNames: "library/[name]-[hash]" });
  await build({ ...FOR_NODE, entryPoints: ["src/cli.ts"], chunkNames: "cli/[name]-[hash]" });
  filesUnder("dist/node").forEach(escapeWideCharacters);
  chmodSync("dist/node/cli.js", 0o755);
  await buildCommonJs(names);

  await build({
    ...COMMON,
    entryPoints: filesUnder("src").filter((file) => !/^src\/(cli|bullmq)\b|\.node\.ts$|\.d\.ts$/.test(file)),
    outdir: "dist/web",
    outbase: "src",
    format: "esm",
    plugins: [moduleForModule],
  });
  linkKernelParts();
  // The same worker as a file, for pages that may not run one from a blob: URL.
  writeFileSync("dist/worker.js", await bundleWorker());
}
