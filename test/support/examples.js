import { expect } from "vitest";
import { runScript } from "../executors/support.js";

/** What a program of `examples/` prints, given these arguments. */
export async function runExample(name, ...sizes) {
  const script = `process.argv.splice(1, Infinity, "", ${sizes}); await import("./examples/${name}.js")`;
  const { status, stdout, stderr } = await runScript(script);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return stdout;
}
