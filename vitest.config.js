import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig(({ mode }) => ({
  resolve: { alias: { "#platform": fileURLToPath(new URL("src/executors/platform.node.ts", import.meta.url)) } },
  test: {
    include: [mode === "long" ? "test/long/*.long.js" : "test/**/*.test.js"],
    // Loading the source once for each process, not once for each file, is most of a short run.
    isolate: false,
    // The default leaves a core idle, which is half of a small machine, and many tests only wait for another process.
    maxWorkers: "100%",
    // Only a hang should time out, however busy the machine.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
}));
