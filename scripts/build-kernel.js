import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";

/** Compiles `assembly/` and embeds the module, with the types of its exports, in `src/generated/`. */
export async function buildKernel() {
  const { default: asc } = await import("assemblyscript/asc");
  const { default: InlineTag } = await import("./inline-tag.js");
  // The "profile" target keeps function names, for perf and the inspector.
  const target = process.env.WASMONTE_TARGET ?? "release";
  const { error } = await asc.main(["--config", "asconfig.json", "--target", target], {
    stderr: process.stderr,
    transforms: [InlineTag],
  });
  if (error) process.exit(1);

  const binary = readFileSync("build/kernel.wasm");
  const id = createHash("sha256").update(binary).digest("hex").slice(0, 16);
  const signatures = [...readFileSync("build/kernel.d.ts", "utf8").matchAll(/^\s*export function (\w+\(.*;)$/gm)]
    .map(([, signature]) => `  ${signature}`)
    .join("\n");
  const write = (name, code) => writeFileSync(`src/generated/${name}.ts`, `// Generated from assembly/.\n${code}\n`);
  write("kernel-id", `export const KERNEL_ID: string = "${id}";`);
  write("kernel-exports", `export interface KernelExports {\n  memory: WebAssembly.Memory;\n${signatures}\n}`);
  write("kernel-binary", `export const KERNEL_BASE64: string = "${binary.toString("base64")}";`);
}
