// The oldest browsers that the package supports follow from what its browser files use, by MDN's data.
import { existsSync, readFileSync } from "node:fs";
import binaryen from "assemblyscript/binaryen";
import { build } from "esbuild";
import ts from "typescript";
import { beforeAll, expect, test } from "vitest";
import { filesUnder } from "../../scripts/files.js";
import { firstVersion, platformFeatures } from "../support/browser-features.js";

const BROWSERS = ["Chrome", "Firefox", "Safari"];

/** The extensions of WebAssembly that the kernel may use: Binaryen's name, and MDN's. */
const EXTENSIONS = {
  SIMD128: "webassembly.fixed-width-SIMD",
  BulkMemory: "webassembly.bulk-memory-operations",
  BulkMemoryOpt: "webassembly.bulk-memory-operations",
  NontrappingFPToInt: "webassembly.non-trapping-float-to-int-conversions",
  SignExt: "webassembly.sign-extension-operations",
};

/** What no name in the source shows: 64-bit arguments to a kernel, a worker's `import()` of a user's module, and `\p{…}`. */
const UNNAMED = [
  "webassembly.BigInt-to-i64-integration",
  "javascript.operators.import.worker_support",
  "javascript.regular_expressions.unicode_character_class_escape",
];

/** Not in MDN's data: before version 115, Chrome compiled at most 4 kB synchronously on a page's thread. It now takes 8 MB. */
const SYNCHRONOUS_COMPILATION = { Chrome: 115, bytes: 8e6 };

const kernel = readFileSync("build/kernel.wasm");
let features;
let oldest;

beforeAll(() => {
  const built = filesUnder("dist/web").map((file) => file.replace(/^dist\/web(.*)\.js$/, "src$1.ts"));
  const sources = [...built.filter(existsSync), ...filesUnder("workers")];
  const { options } = ts.convertCompilerOptionsFromJson(JSON.parse(readFileSync("tsconfig.json")).compilerOptions, ".");
  // With Node's types loaded, globals such as URL would not count as the browser's.
  const used = platformFeatures(sources, {
    ...options,
    types: [],
    paths: undefined,
    lib: undefined,
    target: ts.ScriptTarget.ESNext,
  });
  features = [...used, ...Object.values(EXTENSIONS), ...UNNAMED];
  oldest = BROWSERS.map((name) => {
    const versions = features.map((path) => firstVersion(path, name.toLowerCase()));
    return { name, version: Math.max(...versions, SYNCHRONOUS_COMPILATION[name] ?? 0) };
  });
});

test("the search finds globals, static members and methods", () => {
  expect(features).toEqual(
    expect.arrayContaining([
      "api.Worker",
      "api.URL.createObjectURL_static",
      "api.SubtleCrypto.digest",
      "javascript.builtins.Object.hasOwn",
      "javascript.builtins.TypedArray.subarray",
      "webassembly.api.validate_static",
    ]),
  );
});

test("the manual and the error message give the versions that follow", () => {
  const newest = BROWSERS.map((name) => {
    const version = (path) => firstVersion(path, name.toLowerCase());
    const paths = features.toSorted((a, b) => version(b) - version(a)).slice(0, 4);
    return `${name}: ${paths.map((path) => `${path} (${version(path)})`).join(", ")}`;
  });
  const why = `The newest features in use are:\n${newest.join("\n")}\n`;
  const rows = [...readFileSync("docs/browser.md", "utf8").matchAll(/^\| (Chrome|Firefox|Safari)[^|]*\| ([\d.]+) /gm)];
  expect(
    rows.map(([, name, version]) => ({ name, version: Number(version) })),
    why,
  ).toEqual(oldest);
  const list = oldest.map(({ name, version }) => `${name} ${version}`).join(", ");
  expect(readFileSync("src/kernel/module.ts", "utf8")).toContain(`${list}, or later`);
});

test("the kernel needs no other extension of WebAssembly, and is small enough to compile synchronously", () => {
  const module = binaryen.readBinary(kernel);
  // Mutable globals are older than all of these.
  const allowed = ["MutableGlobals", ...Object.keys(EXTENSIONS)];
  module.setFeatures(allowed.reduce((flags, name) => flags | binaryen.Features[name], 0));
  expect(module.validate()).toBeTruthy();
  module.dispose();
  expect(kernel.length).toBeLessThan(SYNCHRONOUS_COMPILATION.bytes);
});

test("those versions read all the syntax of the browser's files and of their dependencies", async () => {
  const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
  const entryPoints = [...Object.values(exports).flatMap((entry) => entry.default?.default ?? []), "dist/worker.js"];
  const options = { entryPoints, bundle: true, format: "esm", outdir: "unused", write: false, tsconfigRaw: {} };
  // esbuild counts `\p{…}` as missing wherever the newest Unicode scripts are, so MDN's data judge that one.
  const supported = { "regexp-unicode-property-escapes": true };
  const hashesFor = async (target) =>
    (await build({ ...options, target, supported, external: ["node:*"] })).outputFiles.map(({ hash }) => hash);
  // esbuild rewrites whatever a target lacks.
  const asWritten = await hashesFor("esnext");
  expect(await hashesFor(oldest.map(({ name, version }) => `${name.toLowerCase()}${version}`))).toEqual(asWritten);
  expect(await hashesFor("firefox78")).not.toEqual(asWritten);
});
