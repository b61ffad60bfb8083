import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { filesUnder } from "./files.js";

/** The compiler's declarations, with every `usize` as an `Address`. Their comments have the AssemblyScript types. */
function signaturesOf(declarations) {
  return [...declarations.matchAll(/\/\*\*((?:[^*]|\*(?!\/))*)\*\/\s*export function (\w+\(.*;)$/gm)].map(
    ([, comment, signature]) => {
      const typed = signature.replace(/(\w+): number/g, (plain, name) =>
        comment.includes(`@param ${name} \`usize\``) ? `${name}: Address` : plain,
      );
      return `  ${comment.includes("@returns `usize`") ? typed.replace(/number;$/, "Address;") : typed}`;
    },
  );
}

/** Of two kernels that `export *` gives one name, the compiler keeps one without a word. */
function checkNames(kernels) {
  const texts = filesUnder("assembly").map((file) => [file, readFileSync(file, "utf8")]);
  for (const { name } of kernels) {
    const files = texts.filter(([, text]) => text.includes(`export function ${name}(`)).map(([file]) => file);
    if (files.length > 1) throw new Error(`The kernel ${name} is declared in ${files.join(" and ")}.`);
  }
}

/** Compiles `assembly/` and embeds the module, with its exports' types and its shared layouts, in `src/generated/`. */
export async function buildKernel() {
  const { default: asc } = await import("assemblyscript/asc");
  const { default: InlineTag } = await import("./inline-tag.js");
  const { layoutCollector } = await import("./kernel-layouts.js");
  const layouts = [];
  const { default: ExportTables } = await import("./kernel-tables.js");
  // The "profile" target keeps function names, for perf and the inspector.
  const target = process.env.WASMONTE_TARGET ?? "release";
  const { error } = await asc.main(["--config", "asconfig.json", "--target", target], {
    stderr: process.stderr,
    transforms: [InlineTag, ExportTables, layoutCollector(layouts)],
  });
  if (error) process.exit(1);

  const binary = readFileSync("build/kernel.wasm");
  checkNames(WebAssembly.Module.exports(new WebAssembly.Module(binary)));
  const id = createHash("sha256").update(binary).digest("hex").slice(0, 16);
  const [, pages] = readFileSync("build/kernel.wat", "utf8").match(/\(memory \S+ (\d+)/);
  const signatures = signaturesOf(readFileSync("build/kernel.d.ts", "utf8")).join("\n");
  const write = (name, code) => writeFileSync(`src/generated/${name}.ts`, `// Generated from assembly/.\n${code}\n`);
  write("kernel-id", `export const KERNEL_ID: string = "${id}";\nexport const INITIAL_PAGES = ${pages};`);
  // Not WebAssembly.Memory, which only the DOM library declares.
  const memory = "memory: { readonly buffer: ArrayBuffer; grow(pages: number): number }";
  write("kernel-exports", `export interface KernelExports<Address> {\n  ${memory};\n${signatures}\n}`);
  write("kernel-layouts", layouts.join("\n"));
  write(
    "kernel-binary",
    `export const KERNEL_HEX: string = "${binary.toString("hex")}";\nexport const IS_WHOLE: boolean = true;`,
  );
}
