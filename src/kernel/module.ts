import { WasmonteError } from "../errors.js";
import { KERNEL_BASE64 } from "../generated/kernel-binary.js";

function decode(base64: string): Uint8Array<ArrayBuffer> {
  // The loop below runs once, in the interpreter, and takes milliseconds.
  if (globalThis.Buffer) return globalThis.Buffer.from(base64, "base64");
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** Compiles the embedded module, or says what the platform lacks. */
export function compileModule(): WebAssembly.Module {
  if (typeof WebAssembly === "undefined") {
    throw new WasmonteError("unsupported", "wasmonte needs WebAssembly, which this runtime lacks or has turned off.");
  }
  const bytes = decode(KERNEL_BASE64);
  try {
    return new WebAssembly.Module(bytes);
  } catch (cause) {
    // Validation is allowed where compilation is forbidden, which tells the two causes apart.
    const message = WebAssembly.validate(bytes)
      ? "WebAssembly may not be compiled here. Add 'wasm-unsafe-eval' to the script-src directive of the Content Security Policy."
      : "wasmonte needs WebAssembly SIMD: Node 20, Chrome 115, Firefox 89, Safari 16.4, or later.";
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
