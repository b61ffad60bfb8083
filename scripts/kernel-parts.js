// Cuts the kernel for browsers, so that a page loads only what it can call. Each file of `assembly/` becomes a part that
// holds its functions' bodies, and the base is the same module with a trap in the place of each. The functions keep their
// indices, so `src/kernel/module.ts` has only to put bodies back.
import { readFileSync } from "node:fs";
import { transformSync } from "esbuild";

// The library's own reader of binaries, which is TypeScript.
const { code } = transformSync(readFileSync(new URL("../src/kernel/code-section.ts", import.meta.url)), {
  loader: "ts",
});
const { functionBodies, withFunctionBodies } = await import(`data:text/javascript,${encodeURIComponent(code)}`);

/** The size, no locals, `unreachable` and `end`. */
const TRAP = Uint8Array.of(3, 0, 0x00, 0x0b);
const NAME = String.raw`\$("[^"]*"|[^\s()]+)`;

const matches = (text, pattern) => [...text.matchAll(new RegExp(pattern, "gm"))].map(([, ...groups]) => groups);

/** The functions in the order of their bodies, each with all that it may call, from the module's text. */
function readFunctions(text) {
  const types = new Map(matches(text, String.raw`^ \(type (\S+) \(func ?(.*)\)\)$`));
  const inTable = new Set(matches(text.match(/^ \(elem .*$/m)[0], NAME).flat());
  const functions = text
    .split(/^(?= \(func )/m)
    .slice(1)
    .map((source, index) => {
      const [[name, header]] = matches(source, String.raw`^ \(func ${NAME}(.*)$`);
      const parameters = matches(header, String.raw`\(param \S+ (\w+)\)`)
        .flat()
        .join(" ");
      const signature = [parameters && `(param ${parameters})`, header.match(/\(result .*?\)/)?.[0]]
        .filter(Boolean)
        .join(" ");
      return { index, name, source, signature, file: name.replace(/^"|^start:|\/[^/<]*(<.*)?$/g, "") };
    });
  for (const each of functions) {
    const direct = matches(each.source, String.raw`\bcall ${NAME}`).flat();
    const indirect = matches(each.source, String.raw`call_indirect.*?\(type (\S+?)\)`).map(([type]) => types.get(type));
    each.callees = functions.filter(
      ({ name, signature }) => direct.includes(name) || (inTable.has(name) && indirect.includes(signature)),
    );
  }
  return functions;
}

function filesReachedFrom(roots) {
  const reached = new Set(roots);
  for (const { callees } of reached) callees.forEach((callee) => reached.add(callee));
  return [...new Set([...reached].map(({ file }) => file))];
}

/** Returns the base and the parts in hexadecimal, and the function that gives the parts that a source file's kernels need. */
export function splitKernel() {
  const [binary, text] = [readFileSync("build/kernel.wasm"), readFileSync("build/kernel.wat", "utf8")];
  const [functions, bodies] = [readFunctions(text), functionBodies(binary)];
  if (functions.length !== bodies.length) throw new Error("The kernel's text and its binary have different functions.");
  const named = (name) => functions.find((each) => each.name === name);
  const exported = new Map(
    matches(text, String.raw`^ \(export "(\w+)" \(func ${NAME}`).map(([name, target]) => [name, named(target)]),
  );

  const atStart = filesReachedFrom([
    named(matches(text, String.raw`^ \(start ${NAME}`)[0][0]),
    exported.get("heapBase"),
  ]);
  const files = [...new Set(functions.map(({ file }) => file))].filter((file) => !atStart.includes(file));
  const base = withFunctionBodies(
    binary,
    functions.map(({ file, index }) => (atStart.includes(file) ? bodies[index] : TRAP)),
  );
  const entry = ({ index }) => [Uint8Array.of(index & 0xff, index >> 8), bodies[index]];
  const parts = files.map((file) => Buffer.concat(functions.filter((each) => each.file === file).flatMap(entry)));
  return {
    base: Buffer.from(base).toString("hex"),
    parts: parts.map((part) => part.toString("hex")),
    partsNeededBy(source) {
      // A kernel is called as a property, taken out of `wasm`, or named in a string. Comments are gone by now.
      const words = [
        ...matches(source, String.raw`(?:\.|")(\w+)`),
        ...matches(source, String.raw`\{([^{}]*)\} = [\w.()]*wasm\b`),
      ];
      const roots = words.flatMap(([found]) => found.match(/\w+/g) ?? []).flatMap((word) => exported.get(word) ?? []);
      return filesReachedFrom(roots)
        .map((file) => files.indexOf(file))
        .filter((part) => part >= 0);
    },
  };
}
