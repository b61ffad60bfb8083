import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { expect, test } from "vitest";

/** The source files that a bundle of one factory keeps. */
async function filesOf(name) {
  const resolveDir = fileURLToPath(new URL("../../../src/samplers/distributions", import.meta.url));
  const stdin = { contents: `export { ${name} } from "./index.ts";`, resolveDir };
  const { metafile } = await build({ stdin, bundle: true, format: "esm", write: false, metafile: true });
  const [{ inputs }] = Object.values(metafile.outputs);
  return Object.keys(inputs)
    .filter((file) => inputs[file].bytesInOutput > 0)
    .join(" ");
}

test.each(["normal", "exponential", "weibull"])(
  "%s brings in no other distribution, nor numerical inversion",
  async (name) => {
    const files = await filesOf(name);
    expect(files).toContain(`distributions/${name}.ts`);
    expect(files).not.toMatch(/density\/|expression\/|distributions\/(gamma|table)\.ts/);
  },
);
