// Builds what is out of date: `node scripts/build.js [kernel | worker | bundles | types]` stops after that step.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { buildBundles, buildWorker } from "./build-bundles.js";
import { buildKernel } from "./build-kernel.js";
import { filesUnder } from "./files.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

function buildTypes() {
  rmSync("dist/types", { recursive: true, force: true });
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.types.json"], {
    stdio: ["ignore", 2, 2],
  });
  // TypeScript takes the format of a declaration file from its folder.
  rmSync("dist/cjs/types", { recursive: true, force: true });
  cpSync("dist/types", "dist/cjs/types", { recursive: true });
}

const SOURCES = ["src", "workers", "package.json", "scripts/build-bundles.js", "scripts/kernel-parts.js"];
const WORKER = "src/generated/worker-source.ts";
const STEPS = [
  {
    name: "kernel",
    inputs: [
      "assembly",
      "asconfig.json",
      "scripts/build-kernel.js",
      "scripts/inline-tag.js",
      "scripts/kernel-layouts.js",
    ],
    output: "src/generated/kernel-binary.ts",
    run: buildKernel,
  },
  { name: "worker", inputs: SOURCES, output: WORKER, run: buildWorker },
  { name: "bundles", inputs: SOURCES, output: "dist/node/index.js", run: buildBundles },
  { name: "types", inputs: SOURCES, output: "dist/types/index.d.ts", run: buildTypes },
];

function fingerprint(inputs) {
  const hash = createHash("sha256");
  const files = inputs.filter(existsSync).flatMap((input) => (statSync(input).isFile() ? input : filesUnder(input)));
  for (const file of files) if (!file.endsWith("worker-source.ts")) hash.update(file).update(readFileSync(file));
  return hash.digest("hex");
}

mkdirSync("build", { recursive: true });
mkdirSync("src/generated", { recursive: true });
for (const { name, inputs, output, run } of STEPS) {
  const stamp = `build/${name}.stamp`;
  const current = fingerprint(inputs);
  if (!existsSync(output) || !existsSync(stamp) || readFileSync(stamp, "utf8") !== current) {
    console.error(`building ${name}`);
    rmSync(stamp, { force: true });
    await run();
    writeFileSync(stamp, current);
  }
  if (name === process.argv[2]) break;
}
