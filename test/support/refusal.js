import { expect } from "vitest";
import { WasmonteError } from "../../src/errors.js";

/** Matches a `WasmonteError` with this code, and this text in its message: `expect(f).toThrow(refusal(...))`. */
export function refusal(code, message = "") {
  return expect.toSatisfy(
    (error) =>
      error instanceof WasmonteError &&
      error.code === code &&
      (typeof message === "string" ? error.message.includes(message) : message.test(error.message)),
    `a WasmonteError "${code}" that says ${message}`,
  );
}
