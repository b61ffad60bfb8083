import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const under = (...folders) => folders.map((folder) => `test/${folder}/**/*.test.js`);

/** Exact answers from one part, on this thread. */
const UNIT = [
  ...under("kernel", "validation", "numerics", "statistics", "expression", "sequences", "finance/book"),
  "test/*.test.js",
  "test/random/*.test.js",
  "test/project/{imports,type-names}.test.js",
];

/** The built package, with other processes, browsers, compilers or Redis. */
const INTEGRATION = [
  ...under("cli", "executors", "package", "playground", "compatibility", "samplers/codegen"),
  "test/project/{docs,guides}.test.js",
  "test/**/{workers,examples,*-examples}.test.js",
];

const project = (name, include, exclude = []) => ({ extends: true, test: { name, include, exclude } });

export default defineConfig(({ mode }) => ({
  resolve: { alias: { "#platform": fileURLToPath(new URL("src/executors/platform.node.ts", import.meta.url)) } },
  test: {
    projects:
      mode === "long"
        ? [project("long", ["test/long/*.long.js"])]
        : [
            project("unit", UNIT, INTEGRATION),
            // All the rest, so that no file can be left out: seeded simulations against known answers.
            project("statistical", ["test/**/*.test.js"], [...UNIT, ...INTEGRATION]),
            project("integration", INTEGRATION),
          ],
    // Loading the source once for each process, not once for each file, is most of a short run.
    isolate: false,
    // The default leaves a core idle, which is half of a small machine, and many tests only wait for another process.
    maxWorkers: "100%",
    // Only a hang should time out, however busy the machine.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
}));
