// The embedded module. Node has all of it. For browsers the build cuts it into a base and parts, of which each file
// brings those that it calls (`scripts/kernel-parts.js`).
import { WasmonteError } from "../errors.js";
import { IS_WHOLE, KERNEL_HEX } from "../generated/kernel-binary.js";
import { functionBodies, itemAt, withFunctionBodies } from "./code-section.js";

/** A compiled module, which can be sent to a worker, and the parts that are in it. */
export interface KernelCode {
  /** A `WebAssembly.Module`, whose type only the DOM's library has. */
  module: object;
  parts: readonly string[] | "all";
}

const ownParts = /* @__PURE__ */ new Set<string>();
let onNewParts: (() => void) | undefined;

/**
 * The build makes each of the browser's files call this as it loads. That may be after the kernel has started.
 * @public
 */
export function addKernelParts(...parts: string[]): void {
  for (const part of parts) ownParts.add(part);
  onNewParts?.();
}

export function watchKernelParts(listener: () => void): void {
  onNewParts = listener;
}

/** A part is a run of function bodies, each after its index in two bytes. */
function withParts(base: Uint8Array, parts: readonly string[]): Uint8Array<ArrayBuffer> {
  const bodies = functionBodies(base);
  for (const part of parts.map(decode)) {
    for (let at = 0; at < part.length;) {
      const body = (bodies[part[at] | (part[at + 1] << 8)] = itemAt(part, at + 2));
      at += 2 + body.length;
    }
  }
  return withFunctionBodies(base, bodies);
}

/** `code`, if it has all that this copy of the library calls, or else new code with that and all that it had. */
export function sufficientCode(code: KernelCode | undefined): KernelCode {
  if (code?.parts === "all") return code;
  if (IS_WHOLE) return { module: compile(decode(KERNEL_HEX)), parts: "all" };
  const parts = [...new Set([...(code?.parts ?? []), ...ownParts])];
  return code?.parts.length === parts.length ? code : { module: compile(withParts(decode(KERNEL_HEX), parts)), parts };
}

/** Hexadecimal gzips a sixth smaller than base 64, which hides a repeat unless it is aligned to three bytes. */
function decode(hex: string): Uint8Array<ArrayBuffer> {
  // The loop below runs once, in the interpreter, and takes milliseconds.
  if (globalThis.Buffer) return globalThis.Buffer.from(hex, "hex");
  const digit = (code: number): number => (code < 97 ? code - 48 : code - 87);
  const bytes = new Uint8Array(hex.length / 2);
  for (let i = 0; i < bytes.length; i++)
    bytes[i] = (digit(hex.charCodeAt(2 * i)) << 4) | digit(hex.charCodeAt(2 * i + 1));
  return bytes;
}

/** Compiles a module, or says what the platform lacks. */
function compile(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module {
  if (typeof WebAssembly === "undefined") {
    throw new WasmonteError("unsupported", "wasmonte needs WebAssembly, which this runtime lacks or has turned off.");
  }
  try {
    return new WebAssembly.Module(bytes);
  } catch (cause) {
    // Validation is allowed where compilation is forbidden, which tells the two causes apart.
    const message = WebAssembly.validate(bytes)
      ? "WebAssembly may not be compiled here. Add 'wasm-unsafe-eval' to the script-src directive of the Content Security Policy."
      : "wasmonte needs WebAssembly SIMD: Node 20, Chrome 115, Firefox 115, Safari 16.4, or later.";
    throw new WasmonteError("unsupported", message, { cause });
  }
}

/** Runs a step that asks the system for WASM memory, and explains a refusal. */
export function allocating<T>(step: () => T): T {
  try {
    return step();
  } catch (cause) {
    if (!(cause instanceof RangeError) || /call stack/i.test(cause.message)) throw cause;
    const message =
      "The system refused WebAssembly memory. Node reserves 10 GB of address space for each thread: under a limit such as ulimit -v, set NODE_OPTIONS=--disable-wasm-trap-handler (Node 20.15 or later). Otherwise use fewer workers, or a smaller job.";
    throw new WasmonteError("limit-exceeded", message, { cause });
  }
}
